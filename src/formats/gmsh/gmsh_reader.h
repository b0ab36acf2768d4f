/* The state that the sections of a Gmsh file share. Private to the gmsh_ files. */
#ifndef OCTAFLOW_FORMATS_GMSH_GMSH_READER_H
#define OCTAFLOW_FORMATS_GMSH_GMSH_READER_H

#include "formats/gmsh/gmsh_scanner.h"
#include "formats/reading.h"

enum { MAX_ENTITY_GROUPS = 32 };

typedef enum { VERSION_NONE, VERSION_2, VERSION_4_0, VERSION_4_1 } GmshVersion;

/* A curve or a surface of the model. */
typedef struct {
  int64_t tag;
  int32_t whole;                    /* the entity that this is a partition of, or itself */
  int32_t first_group, group_count; /* in entity_groups */
  int32_t automatic_group;
  bool periodic;
} Entity;

/* Of periodic curves [0] and surfaces [1]. */
typedef struct {
  bool lacks_nodes;
  const char *fault; /* of a link that is neither of the two kinds below, or NULL */
  int64_t faulty_tag;
  List translations, rotations;
} PeriodicLinks;

typedef struct {
  Scanner scanner;
  GmshVersion version;
  HexMesh *cells; /* NULL in a trial reading of the nodes */
  NumberMap nodes;
  NumberMap entity_indices[2], group_indices[2]; /* by dimension - 1 */
  List entities, entity_groups;
  List facet_entities[2]; /* of each line and face */
  PeriodicLinks links[2];
  int64_t type_number; /* that was read last */
  ElementType type;    /* the same; a point has no nodes here */
} GmshReader;

static inline Entity *gmsh_facet_entity(GmshReader *reader, int dimension, size_t facet) {
  Entity *entities = ITEMS(Entity, reader->entities);
  return &entities[entities[ITEMS(int32_t, reader->facet_entities[dimension - 1])[facet]].whole];
}

/* Repeats a statement as often as the file says, but not past a fault. */
#define REPEAT(reader, count)                                                                      \
  for (int64_t left = (count); left > 0 && !(reader)->scanner.code; left--)

#endif
