#include "geometry/bodies/domain.h"

#include "geometry/cube.h"

/* Shifts that differ by less than this part of the domain are the same. */
static const double PERIOD_TOLERANCE = 1e-6;

static void add_tree(const CoarseMesh *mesh, int32_t tree, Extent *extent) {
  Vector3 points[27];
  for (int point = 0; point < 27; point++)
    for (int axis = 0, rest = point; axis < 3; axis++, rest /= 3)
      points[point][axis] = 0.5 * (rest % 3);
  coarse_mesh_map(mesh, tree, 27, points, points);
  for (int point = 0; point < 27; point++)
    extent_add(extent, points[point]);
}

static void shift_across(const CoarseMesh *mesh, int32_t side, int corner, double shift[3]) {
  const int corners[2] = {corner, connectivity_corner_across(&mesh->connectivity, side, corner)};
  const int32_t trees[2] = {side / 6, mesh->connectivity.tree_to_tree[side]};
  Vector3 points[2];
  for (int i = 0; i < 2; i++) {
    for (int axis = 0; axis < 3; axis++)
      points[i][axis] = corners[i] >> axis & 1;
    coarse_mesh_map(mesh, trees[i], 1, &points[i], &points[i]);
  }
  point_difference(points[0], points[1], shift);
}

static bool is_known(const Domain *domain, const double shift[3], double tolerance) {
  const Vector3 opposite = {-shift[0], -shift[1], -shift[2]};
  for (int i = 0; i < domain->period_count; i++)
    if (point_distance(domain->periods[i], shift) <= tolerance ||
        point_distance(domain->periods[i], opposite) <= tolerance)
      return true;
  return vector3_norm(shift) <= tolerance;
}

static PetscErrorCode add_period(const CoarseMesh *mesh, int32_t side, const char *place,
                                 Domain *domain) {
  const double tolerance = PERIOD_TOLERANCE * extent_diagonal(&domain->extent);
  Vector3 shift;
  shift_across(mesh, side, FACE_CORNERS[side % 6][0], shift);
  if (is_known(domain, shift, tolerance))
    return 0;
  if (domain->period_count == DOMAIN_MAX_PERIODS)
    return error_raise(ERROR_INPUT, "%s: bodies do not work in a mesh with more than %d periods",
                       place, DOMAIN_MAX_PERIODS);
  memcpy(domain->periods[domain->period_count++], shift, sizeof(Vector3));
  return 0;
}

PetscErrorCode domain_of_mesh(const CoarseMesh *mesh, const char *place, Domain *domain) {
  *domain = (Domain){.dimensions = mesh->dimensions, .extent = EMPTY_EXTENT};
  if (mesh->sector.angle_count > 0)
    return error_raise(ERROR_INPUT,
                       "%s: bodies do not work in a mesh that is periodic by rotation; mesh the "
                       "whole circle",
                       place);
  if (mesh->slab_sides != NO_BOUNDARY)
    return error_raise(ERROR_INPUT,
                       "%s: bodies do not work in the slab that a file of 2D cells becomes; solve "
                       "it in 2D, with mesh.dimensions: 2",
                       place);
  for (int32_t tree = 0; tree < mesh->tree_count; tree++)
    add_tree(mesh, tree, &domain->extent);
  for (int32_t side = 0; side < 6 * mesh->tree_count; side++)
    if (side % 6 < 2 * mesh->dimensions && !connectivity_is_open(&mesh->connectivity, side))
      PetscCall(add_period(mesh, side, place, domain));
  return 0;
}

/* The steps are powers of the root of x^4 = x + 1, which does in 3D what the golden ratio does on a
 * line. */
void domain_sample(const Domain *domain, int index, double point[3]) {
  static const Vector3 STEPS = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
  const Extent *extent = &domain->extent;
  for (int axis = 0; axis < 3; axis++)
    point[axis] = extent->min[axis] +
                  fmod(0.37 + index * STEPS[axis], 1) * (extent->max[axis] - extent->min[axis]);
}
