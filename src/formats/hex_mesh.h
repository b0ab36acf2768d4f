/* Cells as a file or a program lists them: in any order and orientation, of any kind, and not yet
 * checked. A cell's nodes are places of a 3x3x3 lattice, numbered x + 3y + 9z. */
#ifndef OCTAFLOW_FORMATS_HEX_MESH_H
#define OCTAFLOW_FORMATS_HEX_MESH_H

#include "base/error.h"
#include "base/list.h"
#include "base/rotation.h"
#include "formats/cell_kind.h"

enum {
  NO_NODE = -1,
  NO_GROUP = -1,
  MAX_TREES = 4000000,
  MAX_NODES = 40000000,
  MAX_FACETS = 24000000,
  MAX_GROUPS = 1000000,
  MAX_TRANSLATIONS = 32,
  NAME_SIZE = 256
};

#define MAX_COORDINATE 1e30

/* The lattice place of each corner. */
extern const int CORNER_PLACES[8];

typedef struct {
  Vector3 point; /* NaN until the file defines the node */
  int64_t label;
  bool periodic;
  bool is_middle; /* of an edge, a face or a cell that was split */
} Node;

/* How a file lists an element: its node n goes to places[n] in the lattice of its order. */
typedef struct {
  CellKind kind;
  int order, node_count;
  uint8_t places[MAX_PLACES];
} ElementType;

typedef struct {
  uint8_t kind, order;
  int8_t hand;     /* of a tetrahedron that this is a piece of: 1 for right, -1 for left; else 0 */
  int32_t lattice; /* above second order, where it starts in the mesh's `lattices` */
} ElementForm;

typedef struct {
  int64_t label;
  int32_t nodes[27]; /* NO_NODE where the cell has none; above second order, its corners alone */
  ElementForm form;
} Cell;

/* A face with its nodes at x + 3y, or a line with its ends at 0 and 2. It is a cell of a 2D mesh,
 * or it gives the face that it covers to a group. */
typedef struct {
  int64_t label;
  int32_t nodes[9];
  ElementForm form;
  int32_t group;
  bool never_periodic;
} Facet;

/* A face in several groups belongs to the one of the earliest kind, then to the smallest. */
typedef enum { GROUP_SURFACE, GROUP_SET, GROUP_AUTOMATIC, GROUP_NODE_SET } GroupKind;

/* Groups with one name make one boundary. */
typedef struct {
  char name[NAME_SIZE];
  GroupKind kind;
} Group;

typedef struct {
  int32_t group, node;
} GroupNode;

typedef struct {
  List nodes, cells;
  List faces, lines; /* of Facet */
  List lattices;     /* of int32_t */
  List groups;
  List group_nodes;  /* a group also has the boundary faces whose corners are all listed */
  List translations; /* of Vector3; they take faces of periodic nodes onto their twins */
  List rotations;    /* of Rotation; likewise */
} HexMesh;

void hex_mesh_init(HexMesh *cells);

void hex_mesh_reset(HexMesh *cells);

/* Returns the node's index. */
int32_t hex_mesh_add_node(HexMesh *cells, const double point[3]);

PetscErrorCode hex_mesh_add_element(HexMesh *cells, const ElementType *type, int64_t label,
                                    const int32_t *nodes, int32_t group);

/* All places of the Cell or Facet that has this form and these nodes. */
static inline const int32_t *hex_mesh_lattice(const HexMesh *cells, ElementForm form,
                                              const int32_t *nodes) {
  return form.order > 2 ? ITEMS(int32_t, cells->lattices) + form.lattice : nodes;
}

static inline int element_place_count(ElementForm form) {
  const int side = lattice_intervals(form.order) + 1, dimension = CELL_KINDS[form.kind].dimension;
  return side * (dimension > 1 ? side : 1) * (dimension > 2 ? side : 1);
}

static inline List *hex_mesh_facets(HexMesh *cells, int dimension) {
  return dimension == 2 ? &cells->faces : &cells->lines;
}

/* A hexahedron. Takes 8 nodes, numbered x + 2y + 4z, or 27. The label is the cell's count, from 1.
 */
Cell *hex_mesh_add_cell(HexMesh *cells, int node_count, const int32_t *nodes);

/* Returns the group's index. */
int32_t hex_mesh_add_group(HexMesh *cells, const char *name, GroupKind kind);

/* Gives a group the face with these corners, in any order. */
Facet *hex_mesh_add_face(HexMesh *cells, int32_t group, const int32_t corners[4]);

/* Ignores a translation that it has already, or whose opposite it has. */
PetscErrorCode hex_mesh_add_translation(HexMesh *cells, const double translation[3]);

/* Likewise. */
PetscErrorCode hex_mesh_add_rotation(HexMesh *cells, const Rotation *rotation);

/* Multiplies all lengths. */
PetscErrorCode hex_mesh_scale(HexMesh *cells, double factor);

/* An ERROR_INPUT if the mesh would pass a limit with these counts. */
PetscErrorCode hex_mesh_check_counts(size_t nodes, size_t cells, size_t facets, size_t groups);

#endif
