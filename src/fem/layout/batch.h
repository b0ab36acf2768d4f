/* A batch is LANES leaves of one kind that the kernels work on together. */
#ifndef OCTAFLOW_FEM_LAYOUT_BATCH_H
#define OCTAFLOW_FEM_LAYOUT_BATCH_H

#include "fem/lanes.h"
#include "forest/forest_nodes.h"

enum { MAX_LEVELS = 5, NO_LEAF = -1, STENCIL_EDGES = IN_BLOCK(3) / 2 };

/* A node's row of a curved leaf's stiffness matrix, for the multigrid alone. The matrix is
 * symmetric and its rows sum to zero, so the neighbours that follow the node are enough. */
typedef struct {
  FloatLanes edges[STENCIL_EDGES];
} StencilRow;

/* Above degree 1, a curved element keeps this at each of its nodes instead: the weight times the
 * products of the reference axes' gradients. */
typedef struct {
  FloatLanes entries[DIM * (DIM + 1) / 2];
} NodeMetric;

typedef struct Prism Prism;
typedef struct LineNode LineNode;

/* A lane without a leaf has the shape of the first lane, and only zeros as values. */
typedef struct {
  Lanes size[3];        /* of a box leaf; in 2D the third is 1 */
  Lanes conductance[3]; /* of a box leaf: the area across an axis over the length along it */
  Lanes origin[3];      /* of a box leaf */
  Lanes *points;        /* of a curved leaf: for each axis, the block's nodes */
  Prism *prism;         /* if the curved leaves are extruded */
  /* Graded leaves count as curved. They have points, but these lines for a metric or stencil. */
  LineNode *spacing, *lines[MAX_LEVELS][3]; /* the second point into the first */
  NodeMetric *metric[MAX_LEVELS];
  StencilRow *stencil[MAX_LEVELS];
  FloatLanes *bound[MAX_LEVELS]; /* a diagonal matrix no smaller than the stencil's */
  int32_t leaves[LANES];
  bool is_curved, is_graded, is_shared; /* shared: with another rank */
  bool is_extruded;                     /* above degree 1, in place of a prism */
} Batch;

typedef struct {
  int32_t count, shared_count; /* the shared batches come first */
  Batch *items;
  int32_t *slot_of_leaf; /* batch * LANES + lane */
  Hanging *hanging;      /* of each leaf */
} Batches;

/* Groups the leaves. The shapes are filled in by geometry_build. */
PetscErrorCode batches_create(const Forest *forest, const ForestNodes *nodes, Batches *batches);
void batches_destroy(Batches *batches);

/* One where a lane has a leaf, and zero where it has none. */
KERNEL_INLINE Lanes batch_filled_lanes(const Batch *batch) {
  Lanes filled;
  for (int lane = 0; lane < LANES; lane++)
    filled[lane] = batch->leaves[lane] != NO_LEAF;
  return filled;
}

/* One coordinate of a curved batch's nodes, from plane z of the finest level on. */
KERNEL_INLINE const Lanes *batch_points(const Batch *batch, ptrdiff_t side, int axis, int z) {
  return batch->points + (axis * ALONG_Z(side) + z) * side * side;
}

/* The offset of a stencil's edge along an axis: the edges are the upper half of 3 x 3 x 3. */
static inline int stencil_offset(int edge, int axis) {
  const int position = STENCIL_EDGES + 1 + edge;
  return axis < DIM ? (axis == 0   ? position % 3
                       : axis == 1 ? position / 3 % 3
                                   : position / 9) -
                          1
                    : 0;
}

#endif
