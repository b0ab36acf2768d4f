/* A hierarchy of boxes around triangles, which finds the nearest and those on a line. */
#ifndef OCTAFLOW_GEOMETRY_BODIES_TRIANGLE_TREE_H
#define OCTAFLOW_GEOMETRY_BODIES_TRIANGLE_TREE_H

#include "geometry/bodies/triangles.h"

typedef struct TriangleBranch TriangleBranch;

/* {0} is an empty one. */
typedef struct {
  Vector3 *points; /* borrowed */
  int32_t count;
  Triangle *triangles; /* its own copy, in its own order */
  TriangleBranch *branches;
} TriangleTree;

/* A triangle may have no area. */
PetscErrorCode triangle_tree_create(Vector3 *points, size_t count, const Triangle *triangles,
                                    TriangleTree *tree);
void triangle_tree_destroy(TriangleTree *tree);

/* The distance to the nearest triangle, or `most` if that is less. What exceeds `exact_within` may
 * be 2% too large, which spares searching the many triangles that are about as far. */
double triangle_tree_distance(const TriangleTree *tree, const double point[3], double most,
                              double exact_within);

/* For the two rays from the point against and along an axis: how many more triangles each leaves
 * through than it enters through. Within a closed surface both are 1. */
void triangle_tree_crossings(const TriangleTree *tree, const double point[3], int axis,
                             int crossings[2]);

#endif
