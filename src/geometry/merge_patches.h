/* A file of any shape may be structured: made of patches whose cells form grids. Cubes of those
 * cells are merged into trees, which allow larger blocks. The cells stay the same. */
#ifndef OCTAFLOW_GEOMETRY_MERGE_PATCHES_H
#define OCTAFLOW_GEOMETRY_MERGE_PATCHES_H

#include "geometry/coarse_mesh.h"

/* Makes the mesh as much deeper as its cells allow, up to `depth`, but leaves it `fewest_trees`.
 * All cells must go into cubes of one size, and each side of a cube must be of one piece. */
PetscErrorCode merge_patches(CoarseMesh *mesh, int depth, int32_t fewest_trees);

#endif
