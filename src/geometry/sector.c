#include "geometry/sector.h"

#include "geometry/cube.h"

static void face_centre(const CoarseMesh *mesh, int32_t side, double centre[3]) {
  Vector3 point = {0.5, 0.5, 0.5};
  point[side % 6 / 2] = side % 2;
  coarse_mesh_map(mesh, side / 6, 1, &point, &point);
  memcpy(centre, point, sizeof point);
}

static double tree_diagonal(const CoarseMesh *mesh, int32_t tree) {
  Vector3 ends[2] = {{0, 0, 0}, {1, 1, 1}};
  coarse_mesh_map(mesh, tree, 2, ends, ends);
  return point_distance(ends[0], ends[1]);
}

static int32_t side_across(const CoarseMesh *mesh, int32_t side) {
  return 6 * mesh->connectivity.tree_to_tree[side] + mesh->connectivity.tree_to_face[side] % 6;
}

/* With the part along the axis left out. */
static double distance_across(const Axis *axis, const double a[3], const double b[3]) {
  Vector3 offsets[2];
  axis_offset(axis, a, offsets[0]);
  axis_offset(axis, b, offsets[1]);
  return point_distance(offsets[0], offsets[1]);
}

PetscErrorCode sector_add_rotation(CoarseMesh *mesh, const Rotation *rotation) {
  Sector *sector = &mesh->sector;
  if (sector->angle_count == 0)
    sector->axis = rotation->axis;
  Vector3 across;
  vector3_cross(sector->axis.direction, rotation->axis.direction, across);
  if (vector3_norm(across) > 1e-6 ||
      axis_offset(&sector->axis, rotation->axis.centre, across) > 1e-4 * tree_diagonal(mesh, 0))
    return error_raise(ERROR_INPUT,
                       "the mesh is periodic by rotations about two different axes, "
                       "and Octaflow takes only one. Mesh a whole turn about the other");
  if (sector->angle_count == MAX_SECTOR_ANGLES)
    return error_raise(ERROR_INPUT, "the mesh has more than %d periodic rotations, the limit",
                       MAX_SECTOR_ANGLES);
  sector->angles[sector->angle_count++] = rotation->angle;
  return 0;
}

double sector_nearest_angle(const Sector *sector, double angle) {
  double nearest = 0;
  for (int i = 0; i < 2 * sector->angle_count; i++) {
    const double candidate = i % 2 ? -sector->angles[i / 2] : sector->angles[i / 2];
    if (fabs(remainder(angle - candidate, 2 * PETSC_PI)) <
        fabs(remainder(angle - nearest, 2 * PETSC_PI)))
      nearest = candidate;
  }
  return nearest;
}

Rotation sector_rotation_between(const Sector *sector, const double from[3], const double to[3]) {
  const Axis *axis = &sector->axis;
  if (sector->angle_count == 0)
    return (Rotation){.angle = 0};
  return (Rotation){
      *axis, sector_nearest_angle(sector, axis_azimuth(axis, to) - axis_azimuth(axis, from))};
}

Rotation sector_rotation_across(const CoarseMesh *mesh, int32_t side) {
  Vector3 here, there;
  if (mesh->sector.angle_count == 0 || side % 6 >= 2 * mesh->dimensions)
    return (Rotation){.angle = 0};
  face_centre(mesh, side, here);
  face_centre(mesh, side_across(mesh, side), there);
  if (distance_across(&mesh->sector.axis, here, there) < 1e-9 * tree_diagonal(mesh, side / 6))
    return (Rotation){.angle = 0};
  return sector_rotation_between(&mesh->sector, here, there);
}

PetscErrorCode sector_check_periods(const CoarseMesh *mesh) {
  const Axis *axis = &mesh->sector.axis;
  if (mesh->sector.angle_count == 0)
    return 0;
  if (mesh->dimensions == 2 && hypot(axis->direction[0], axis->direction[1]) > 1e-6)
    return error_raise(ERROR_INPUT, "in 2D, a periodic rotation must be about an axis along z");
  for (int32_t side = 0; side < 6 * mesh->tree_count; side++) {
    Vector3 here, there;
    const Rotation rotation = sector_rotation_across(mesh, side);
    face_centre(mesh, side, here);
    face_centre(mesh, side_across(mesh, side), there);
    rotation_move(&rotation, here);
    if (distance_across(axis, here, there) > 1e-2 * tree_diagonal(mesh, side / 6))
      return error_raise(ERROR_INPUT,
                         "the mesh is periodic by a rotation, and at element %" PRId64
                         " also by a translation that is not along its axis. Remove one of the two",
                         coarse_mesh_tree_label(mesh, side / 6));
  }
  return 0;
}

PetscErrorCode sector_find_seam_trees(const CoarseMesh *mesh, bool **is_at_seam) {
  const int count = mesh->dimensions == 2 ? 2 : 4;
  const Joints *joints = &(mesh->dimensions == 2 ? &mesh->in_plane : &mesh->connectivity)->corners;
  PetscCall(PetscCalloc1(mesh->tree_count, is_at_seam));
  for (int32_t side = 0; side < 6 * mesh->tree_count; side++) {
    if (sector_rotation_across(mesh, side).angle == 0)
      continue;
    (*is_at_seam)[side / 6] = true;
    for (int i = 0; i < count; i++) {
      const int32_t joint =
          joints->of_tree[joints->per_tree * (side / 6) + FACE_CORNERS[side % 6][i]];
      if (joint == NO_JOINT)
        continue;
      for (int32_t at = joints->first_member[joint]; at < joints->first_member[joint + 1]; at++)
        (*is_at_seam)[joints->member_trees[at]] = true;
    }
  }
  return 0;
}
