/* From a file's groups to the mesh's boundaries. */
#ifndef OCTAFLOW_MESH_BOUNDARIES_H
#define OCTAFLOW_MESH_BOUNDARIES_H

#include "mesh/faces.h"

/* Gives each open side the group that claims it, if any. */
PetscErrorCode boundaries_assign_groups(Faces *faces);

/* Makes the boundaries from the sides that are still open, in the order of their names. Sides in
 * no group make the boundary "unnamed". */
PetscErrorCode boundaries_create(const Faces *faces);

#endif
