/* Finds the trees near a point, through bounding boxes of the runs that tree_order.h makes. */
#ifndef OCTAFLOW_GEOMETRY_CELLS_TREE_SEARCH_H
#define OCTAFLOW_GEOMETRY_CELLS_TREE_SEARCH_H

#include "geometry/coarse_mesh.h"
#include "geometry/tree_map.h"

typedef struct {
  Vector3 min, max;
} Bounds;

typedef struct {
  int32_t tree_count;
  Bounds *trees;
  Bounds *runs; /* run r has the halves 2r and 2r + 1; run 1 is the whole mesh */
} TreeSearch;

typedef bool (*TreeTest)(int32_t tree, const double point[3], void *context);

PetscErrorCode tree_search_init(TreeSearch *search, const CoarseMesh *mesh);

void tree_search_reset(TreeSearch *search);

/* The first tree that may hold the point and passes the test, or -1. */
int32_t tree_search_find(const TreeSearch *search, const double point[3], TreeTest test,
                         void *context);

#endif
