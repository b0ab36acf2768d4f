/* The numbering of the nodes of all blocks, from p4est. */
#ifndef OCTAFLOW_FOREST_FOREST_NODES_H
#define OCTAFLOW_FOREST_FOREST_NODES_H

#include "base/list.h"
#include "forest/forest.h"

/* Which faces and edges of a leaf lie on a coarser neighbour. All of them touch the corner that the
 * leaf shares with its parent. Each member has one bit for each axis. */
typedef struct {
  uint8_t corner;
  uint8_t faces; /* normal to the axis */
  uint8_t edges; /* along the axis */
} Hanging;

/* The nodes that this rank shares with another, in the same order on both. */
typedef struct {
  int rank;
  int32_t count;
  int32_t *nodes;
} SharedNodes;

/* A node that has a second number on this rank, for the other side of a sector. */
typedef struct {
  int32_t second, first;
} Twin;

typedef struct {
  int32_t node_count;
  /* (block + 1)^DIM for each leaf. A hanging face or edge lists the nodes of the parent's instead.
   */
  int32_t *leaf_nodes;
  Hanging *hanging;
  int neighbour_count;
  SharedNodes *neighbours; /* by rising rank */
  List twins;              /* of Twin; the neighbours list their first numbers */
  int64_t global_node_count;
  void *lnodes; /* p4est's, which holds the arrays */
} ForestNodes;

/* Collective. */
PetscErrorCode forest_nodes_create(const Forest *forest, ForestNodes *nodes);
void forest_nodes_destroy(ForestNodes *nodes);

static inline bool hanging_covers(Hanging hanging, int block, const int node[3]) {
  int touching = 0;
  for (int axis = 0; axis < DIM; axis++)
    touching |= (node[axis] == (hanging.corner >> axis & 1) * block) << axis;
  bool covers = touching & hanging.faces;
  for (int axis = 0; DIM == 3 && axis < 3; axis++)
    covers |= (hanging.edges >> axis & 1) && (touching | 1 << axis) == 7;
  return covers;
}

#endif
