/* A file often holds a grid of boxes cell by cell. As trees of their own they allow only small
 * blocks, which are slow, so cubes of them are merged into graded trees. The cells stay the same.
 */
#ifndef OCTAFLOW_GEOMETRY_MERGE_BOXES_H
#define OCTAFLOW_GEOMETRY_MERGE_BOXES_H

#include "geometry/coarse_mesh.h"

/* Replaces the mesh by one that is as much deeper as its cells allow, up to `depth`. All cells must
 * be boxes between the same planes, and each side of a cube must be of one piece. */
PetscErrorCode merge_boxes(CoarseMesh **mesh, int depth);

#endif
