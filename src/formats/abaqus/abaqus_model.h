/* An Abaqus model before its instances are put together. Private to the abaqus_ files. */
#ifndef OCTAFLOW_FORMATS_ABAQUS_ABAQUS_MODEL_H
#define OCTAFLOW_FORMATS_ABAQUS_ABAQUS_MODEL_H

#include "formats/abaqus/abaqus_frame.h"
#include "formats/abaqus/abaqus_lines.h"
#include "formats/reading.h"

enum { TOP_SCOPE = 0, NO_SCOPE = -1, MAX_SCOPES = 100000, ALL_FACES = -1 };

/* What has numbers of its own: a part, an instance, or the rest of the file. */
typedef struct {
  char name[NAME_SIZE];
  bool is_part;
  int32_t part;                          /* of an instance, or NO_SCOPE */
  int32_t first_instance, next_instance; /* chain the instances of a part */
  Frame frame;
  HexMesh mesh;
  NumberMap nodes;
  NumberMap elements; /* to 4 * index + dimension */
  int32_t first_node; /* of an instance, in the whole mesh */
} Scope;

typedef enum { NAME_PART, NAME_INSTANCE, NAME_NODE_SET, NAME_ELEMENT_SET, NAME_SURFACE } NameKind;

/* Nodes or elements. In a part's set, the part's own scope stands for each of its instances. */
typedef struct {
  int64_t first, last, step;
  int32_t scope;
  int face; /* counted from 0, in a surface */
} Range;

typedef struct {
  char name[NAME_SIZE];
  NameKind kind;
  int32_t scope;
  bool of_nodes, names_boundary;
  GroupKind rank;
  List ranges;
} Set;

/* A name that a surface or a tie uses; the set may come later in the file. */
typedef struct {
  char name[NAME_SIZE];
  int32_t surface, scope; /* no surface for a tie */
  int face;
} Reference;

typedef struct {
  AbaqusLines lines;
  List scopes, sets, references;
  NumberMap names;
  int32_t scope; /* the one being read */
  Frame system;
  int64_t copies_left; /* of ranges from set to set */
  bool in_assembly, ends_in_elements;
  char axisymmetric_type[16]; /* of any such elements, which can serve only as faces */
} AbaqusModel;

static inline Scope *abaqus_scope(const AbaqusModel *model, int32_t scope) {
  return &ITEMS(Scope, model->scopes)[scope];
}

static inline Set *abaqus_set(const AbaqusModel *model, int32_t set) {
  return &ITEMS(Set, model->sets)[set];
}

#endif
