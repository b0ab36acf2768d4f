/* The 2:1 balanced forest of leaves, each of which carries a block of cells. A cell is an element,
 * and has `degree` intervals between the nodes along each edge. */
#ifndef OCTAFLOW_FOREST_FOREST_H
#define OCTAFLOW_FOREST_FOREST_H

#include "forest/leaf.h"
#include "geometry/coarse_mesh.h"

enum { MAX_BLOCK = 16 };

typedef struct {
  MPI_Comm comm;
  const CoarseMesh *mesh; /* borrowed */
  int degree;
  int block;      /* intervals along the edge of a leaf */
  int base_level; /* of the leaves that no region or adaptation has refined */
  bool is_adaptive;
  int32_t leaf_count;
  Leaf *leaves; /* this rank's, in the order of the space-filling curve */
  int64_t first_leaf, global_leaf_count;
#if DIM == 3
  struct p8est *p4est;
  struct p8est_connectivity *connectivity; /* its arrays are the mesh's */
#else
  struct p4est *p4est;
  struct p4est_connectivity *connectivity;
#endif
} Forest;

void forest_destroy(Forest **forest);

/* Along the edge of a leaf. */
static inline int forest_leaf_cells(const Forest *forest) {
  return forest->block / forest->degree;
}

int64_t forest_cell_count(const Forest *forest);

/* The mesh boundary on which a face of the leaf lies, or NO_BOUNDARY. */
int forest_leaf_boundary(const Forest *forest, const Leaf *leaf, int face);

/* Takes points of the leaf's unit cube into space, in place. */
void forest_map_leaf(const Forest *forest, const Leaf *leaf, size_t count, Vector3 *points);

/* The centres of the leaf's cells, x running fastest. */
void forest_cell_centres(const Forest *forest, const Leaf *leaf, Vector3 *centres);

/* Orders leaves along the curve, with a parent before its children. */
int forest_compare_leaves(const Leaf *a, const Leaf *b);

/* The leaf's index on this rank, or -1. */
int32_t forest_find_leaf(const Forest *forest, const Leaf *leaf);

#endif
