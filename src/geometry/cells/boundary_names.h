/* From the sides' groups to the mesh's boundaries. */
#ifndef OCTAFLOW_GEOMETRY_CELLS_BOUNDARY_NAMES_H
#define OCTAFLOW_GEOMETRY_CELLS_BOUNDARY_NAMES_H

#include "geometry/cells/tree_faces.h"

/* Makes the boundaries from the sides that are still open, in the order of their names. Sides in
 * no group make the boundary "unnamed". */
PetscErrorCode boundary_names_create(const TreeFaces *faces);

#endif
