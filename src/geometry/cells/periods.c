#include "geometry/cells/periods.h"

#include "base/log.h"
#include "geometry/cells/boundary_names.h"

#define REMEDY "Mesh both alike: in Gmsh, with Periodic Surface or Periodic Curve"

/* The open sides with one name. */
typedef struct {
  int32_t count;
  Vector3 min, max, sum; /* of their centres */
  Vector3 outward;       /* the sum of their normals */
} Outline;

static PetscErrorCode find_outline(const TreeFaces *faces, const char *name, const char *place,
                                   Outline *outline) {
  *outline =
      (Outline){.min = {INFINITY, INFINITY, INFINITY}, .max = {-INFINITY, -INFINITY, -INFINITY}};
  bool is_joined = false;
  for (int32_t side = 0; side < 6 * faces->mesh->tree_count; side++) {
    if (!tree_faces_is_open(faces, side)) {
      is_joined |= faces->groups[side] != NO_GROUP && tree_faces_has_name(faces, side, name);
    } else if (tree_faces_has_name(faces, side, name)) {
      Vector3 centre, normal;
      tree_face_point(tree_faces_tree(faces, side), side % 6, 0.5, 0.5, centre);
      tree_face_normal(tree_faces_tree(faces, side), side % 6, 0.5, 0.5, normal);
      point_move(outline->sum, 1, centre);
      point_move(outline->outward, 1, normal);
      for (int axis = 0; axis < 3; axis++) {
        outline->min[axis] = fmin(outline->min[axis], centre[axis]);
        outline->max[axis] = fmax(outline->max[axis], centre[axis]);
      }
      outline->count++;
    }
  }
  if (outline->count > 0 || is_joined)
    return 0;
  int boundary;
  PetscCall(boundary_names_create(faces)); /* for the message, which lists them */
  return coarse_mesh_find_boundary(faces->mesh, name, place, &boundary);
}

static bool are_joined(const TreeFaces *faces, const CasePeriod *period) {
  const Connectivity *links = &faces->mesh->connectivity;
  for (int32_t side = 0; side < 6 * faces->mesh->tree_count; side++)
    if (faces->groups[side] != NO_GROUP && tree_faces_has_name(faces, side, period->from) &&
        !tree_faces_has_name(faces, 6 * links->tree_to_tree[side] + links->tree_to_face[side] % 6,
                             period->to))
      return false;
  return true;
}

static double mean_azimuth(const Axis *axis, const Outline *outline) {
  Vector3 mean = {0, 0, 0};
  point_move(mean, 1.0 / outline->count, outline->sum);
  return axis_azimuth(axis, mean);
}

static PeriodMotion motion_between(const CasePeriod *period, const Outline *from,
                                   const Outline *to) {
  PeriodMotion motion = {0};
  if (period->is_turned) {
    Axis *axis = &motion.rotation.axis;
    memcpy(axis->centre, period->centre, sizeof(Vector3));
    memcpy(axis->direction, period->axis, sizeof(Vector3));
    motion.rotation.angle =
        remainder(mean_azimuth(axis, to) - mean_azimuth(axis, from), 2 * PETSC_PI);
    return motion;
  }
  for (int axis = 0; axis < 3; axis++)
    motion.shift[axis] = (to->min[axis] - from->min[axis] + to->max[axis] - from->max[axis]) / 2;
  const double rounding = 1e-10 * (vector3_norm(motion.shift) + point_distance(to->min, to->max));
  for (int axis = 0; axis < 3; axis++)
    motion.shift[axis] = fabs(motion.shift[axis]) < rounding ? 0 : motion.shift[axis];
  return motion;
}

PetscErrorCode period_find_motion(const TreeFaces *faces, const CasePeriod *period,
                                  PeriodMotion *motion, int32_t *face_count) {
  Outline from, to;
  PetscCall(find_outline(faces, period->from, period->place, &from));
  PetscCall(find_outline(faces, period->to, period->place, &to));
  *face_count = from.count;
  if (from.count == 0 && to.count == 0 && are_joined(faces, period))
    return 0;
  if (from.count == 0 || to.count == 0)
    return error_raise(ERROR_INPUT, "%s: '%s' is joined to another boundary already", period->place,
                       from.count == 0 ? period->from : period->to);
  if (from.count != to.count)
    return error_raise(ERROR_INPUT,
                       "%s: '%s' and '%s' do not match: they have %d and %d faces. " REMEDY,
                       period->place, period->from, period->to, from.count, to.count);
  *motion = motion_between(period, &from, &to);
  rotation_turn(&motion->rotation, from.outward);
  point_move(to.outward, 1, from.outward);
  if (vector3_norm(to.outward) < 1e-2 * from.count &&
      (!period->is_turned || fabs(motion->rotation.angle) > 1e-6))
    return 0;
  if (period->is_turned)
    return error_raise(ERROR_INPUT,
                       "%s: no turn about this axis brings '%s' face to face with '%s'. Check the "
                       "axis, or leave it out for a shift",
                       period->place, period->from, period->to);
  return error_raise(ERROR_INPUT,
                     "%s: '%s' and '%s' do not face opposite ways, so no shift joins them. For the "
                     "sides of a sector, add `about` with the centre and the axis",
                     period->place, period->from, period->to);
}

PetscErrorCode period_check_joined(const TreeFaces *faces, const CasePeriod *period,
                                   const PeriodMotion *motion) {
  char moved[128];
  if (period->is_turned)
    snprintf(moved, sizeof moved, "turned by %g degrees", motion->rotation.angle * 180 / PETSC_PI);
  else
    snprintf(moved, sizeof moved, "shifted by (%g, %g, %g)", motion->shift[0], motion->shift[1],
             motion->shift[2]);
  for (int32_t side = 0; side < 6 * faces->mesh->tree_count; side++) {
    if (!tree_faces_is_open(faces, side) || !tree_faces_has_name(faces, side, period->from))
      continue;
    Vector3 centre;
    tree_face_point(tree_faces_tree(faces, side), side % 6, 0.5, 0.5, centre);
    return error_raise(ERROR_INPUT,
                       "%s: '%s' and '%s' do not match: %s, the face of element %" PRId64
                       " at (%g, %g, %g) meets none with the same corners. " REMEDY,
                       period->place, period->from, period->to, moved,
                       tree_faces_tree(faces, side)->label, centre[0], centre[1], centre[2]);
  }
  log_info("Joined '%s', %s, to '%s'.%s", period->from, moved, period->to,
           period->is_turned ? " Forces and fluxes are those of this sector." : "");
  return 0;
}
