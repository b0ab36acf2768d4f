/* Finds the cubes of 2 x 2 x 2 cells, or in 2D the squares, that a mesh is made of. It goes by the
 * neighbours alone. Private to this folder. */
#ifndef OCTAFLOW_GEOMETRY_CUBES_H
#define OCTAFLOW_GEOMETRY_CUBES_H

#include "geometry/connectivity.h"
#include "geometry/members.h"

typedef struct {
  int dimensions;
  const Connectivity *links;
  /* For each side: 0 if it may lie inside a cube. Those on one side of a cube must be equal. */
  const int32_t *kinds;
} CubeSearch;

/* If all cells form cubes, gives their children, x running fastest, to be released with PetscFree;
 * and their links, without joints. Else the children are NULL. The cubes keep the cells' order. */
PetscErrorCode cubes_find(const CubeSearch *search, Member **children, Connectivity *links);

#endif
