/* Where open faces meet other cells in space, though they share no nodes. */
#ifndef OCTAFLOW_GEOMETRY_CELLS_CONTACT_H
#define OCTAFLOW_GEOMETRY_CELLS_CONTACT_H

#include "geometry/cells/tree_faces.h"

/* Joins periodic faces, and unnamed faces that coincide. Refuses cells that overlap, and unnamed
 * faces that lie against other cells without a match. Skips the sides of the given group. */
PetscErrorCode contact_resolve(TreeFaces *faces, int32_t skipped_group);

/* The refusals alone. They wait for this call if the trees had tangles. */
PetscErrorCode contact_check(TreeFaces *faces, int32_t skipped_group);

#endif
