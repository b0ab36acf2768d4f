#include "geometry/periods.h"

#include "geometry/cube.h"

/* As a part of the mesh's size, or of a shift's length. */
static const double TOLERANCE = 1e-6;

static void find_corner(const CoarseMesh *mesh, int32_t tree, int corner, Vector3 *point) {
  for (int axis = 0; axis < 3; axis++)
    (*point)[axis] = corner >> axis & 1;
  coarse_mesh_map(mesh, tree, 1, point, point);
}

static void find_bounds(const CoarseMesh *mesh, Periods *periods) {
  Vector3 low = {INFINITY, INFINITY, INFINITY}, high = {-INFINITY, -INFINITY, -INFINITY}, point;
  for (int32_t tree = 0; tree < mesh->tree_count; tree++)
    for (int corner = 0; corner < 8; corner++) {
      find_corner(mesh, tree, corner, &point);
      for (int axis = 0; axis < 3; axis++) {
        low[axis] = fmin(low[axis], point[axis]);
        high[axis] = fmax(high[axis], point[axis]);
      }
    }
  memcpy(periods->corner, low, sizeof low);
  periods->size = vector3_norm((Vector3){high[0] - low[0], high[1] - low[1], high[2] - low[2]});
}

static double distance(const Vector3 a, const Vector3 b) {
  return vector3_norm((Vector3){a[0] - b[0], a[1] - b[1], a[2] - b[2]});
}

/* False if the side lies on its neighbour, or is turned into it. */
static bool find_shift(const CoarseMesh *mesh, int32_t side, double tolerance, Vector3 shift) {
  const Connectivity *links = &mesh->connectivity;
  for (int i = 0; i < 4; i++) {
    const int corner = FACE_CORNERS[side % 6][i];
    Vector3 here, there;
    find_corner(mesh, side / 6, corner, &here);
    find_corner(mesh, links->tree_to_tree[side], connectivity_corner_across(links, side, corner),
                &there);
    const Vector3 way = {here[0] - there[0], here[1] - there[1], here[2] - there[2]};
    if (i == 0)
      memcpy(shift, way, sizeof way);
    if (vector3_norm(way) <= tolerance || distance(way, shift) > tolerance)
      return false;
  }
  return true;
}

void periods_project(const Periods *periods, double vector[3]) {
  Vector3 along = {0, 0, 0};
  for (int i = 0; i < periods->count; i++)
    for (int axis = 0; axis < 3; axis++)
      along[axis] += vector3_dot(periods->duals[i], vector) * periods->shifts[i][axis];
  memcpy(vector, along, sizeof along);
}

/* The new dual is the shift's part across the earlier ones, which then lose their share of it. */
static void add_if_independent(Periods *periods, const Vector3 shift) {
  Vector3 across = {shift[0], shift[1], shift[2]};
  periods_project(periods, across);
  for (int axis = 0; axis < 3; axis++)
    across[axis] = shift[axis] - across[axis];
  const double length = vector3_norm(across);
  if (periods->count == 3 || length <= 1e3 * TOLERANCE * vector3_norm(shift))
    return;
  double *dual = periods->duals[periods->count];
  for (int axis = 0; axis < 3; axis++)
    dual[axis] = across[axis] / length / length;
  for (int i = 0; i < periods->count; i++) {
    const double share = vector3_dot(periods->duals[i], shift);
    for (int axis = 0; axis < 3; axis++)
      periods->duals[i][axis] -= share * dual[axis];
  }
  memcpy(periods->shifts[periods->count++], shift, sizeof(Vector3));
}

/* Drops what rounding has left across an axis, and points the shift up its longest one. */
static void tidy_shift(Vector3 shift) {
  int longest = 0;
  for (int axis = 1; axis < 3; axis++)
    longest = fabs(shift[axis]) > fabs(shift[longest]) ? axis : longest;
  const double largest = shift[longest];
  for (int axis = 0; axis < 3; axis++)
    shift[axis] = fabs(shift[axis]) < 1e-9 * fabs(largest) ? 0 : shift[axis] * copysign(1, largest);
}

Periods periods_find(const CoarseMesh *mesh) {
  Periods periods = {0};
  find_bounds(mesh, &periods);
  for (int32_t side = 0; side < 6 * mesh->tree_count; side++) {
    Vector3 shift;
    if (side % 6 >= 2 * mesh->dimensions || connectivity_is_open(&mesh->connectivity, side) ||
        !find_shift(mesh, side, TOLERANCE * periods.size, shift))
      continue;
    tidy_shift(shift);
    add_if_independent(&periods, shift);
  }
  return periods;
}
