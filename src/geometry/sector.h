/* A mesh that is periodic by rotation is a sector. All its rotations are about one axis, and all
 * its periodic translations are along that. The faces that a rotation joins are the seam. */
#ifndef OCTAFLOW_GEOMETRY_SECTOR_H
#define OCTAFLOW_GEOMETRY_SECTOR_H

#include "geometry/coarse_mesh.h"

/* Call before the faces are joined. A second axis is an ERROR_INPUT. */
PetscErrorCode sector_add_rotation(CoarseMesh *mesh, const Rotation *rotation);

/* Call after the last join. An ERROR_INPUT if a period does not keep to the axis. */
PetscErrorCode sector_check_periods(const CoarseMesh *mesh);

/* The nearest to the angle among zero, the mesh's angles and their opposites. */
double sector_nearest_angle(const Sector *sector, double angle);

/* The rotation that takes a point to its periodic image, but for a shift along the axis. */
Rotation sector_rotation_between(const Sector *sector, const double from[3], const double to[3]);

/* The same for a side, 6 * tree + face, and its neighbour. The angle is zero off the seam. */
Rotation sector_rotation_across(const CoarseMesh *mesh, int32_t side);

/* For each tree, whether it has a corner on the seam. To be released with PetscFree. */
PetscErrorCode sector_find_seam_trees(const CoarseMesh *mesh, bool **is_at_seam);

#endif
