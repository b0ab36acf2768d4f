/* Mends the worst trees of a mesh that was split. Tetrahedra come with a few slivers, and those at
 * a wall fold over when it is curved. One such cell would stop the run, or set its step. */
#ifndef OCTAFLOW_GEOMETRY_RELAX_H
#define OCTAFLOW_GEOMETRY_RELAX_H

#include "geometry/coarse_mesh.h"

/* Moves the corners of those trees, and leaves the boundary as it is. Needs the connectivity's
 * joints. `tangled` is a tree that is still tangled, or -1. */
PetscErrorCode relax_trees(CoarseMesh *mesh, int32_t *tangled);

#endif
