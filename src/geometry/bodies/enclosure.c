#include "geometry/bodies/enclosure.h"

/* Rays start a little off the point, so that they miss the vertices of a model that lies on the
 * mesh's lines. In parts of the diagonal. */
static const Vector3 RAY_OFFSET = {1.2345e-10, 2.7183e-10, 3.1416e-10};

/* The solid angles that one estimate of the openness may sum. */
static const double MOST_ANGLES = 2e7;

PetscErrorCode enclosure_create(const List *points, const List *triangles, Enclosure *enclosure) {
  *enclosure = (Enclosure){.extent = EMPTY_EXTENT, .border = LIST_OF(BorderEdge)};
  const Triangle *items = triangles->items;
  for (size_t i = 0; i < 3 * triangles->count; i++)
    extent_add(&enclosure->extent, ITEMS(Vector3, *points)[items[i / 3].vertices[i % 3]]);
  PetscCall(triangles_find_border(triangles->count, items, points->count, &enclosure->border));
  return triangle_tree_create(points->items, triangles->count, items, &enclosure->tree);
}

void enclosure_destroy(Enclosure *enclosure) {
  triangle_tree_destroy(&enclosure->tree);
  list_reset(&enclosure->border);
}

/* Sheets from the border to infinity against x would close the surface, and a ray along x does not
 * meet them. So the winding number is that ray's crossings plus this: their solid angles, by the
 * formula of van Oosterom and Strackee. */
static double winding_of_border(const Enclosure *enclosure, const double point[3]) {
  double sum = 0;
  for (size_t i = 0; i < enclosure->border.count; i++) {
    const BorderEdge *edge = &ITEMS(BorderEdge, enclosure->border)[i];
    Vector3 a, b;
    point_difference(enclosure->tree.points[edge->from], point, a);
    point_difference(enclosure->tree.points[edge->to], point, b);
    const double to_a = vector3_norm(a), to_b = vector3_norm(b);
    const double across = a[1] * b[1] + a[2] * b[2];
    /* |a| - a_x, without cancellation. */
    const double off_a = a[0] > 0 ? (a[1] * a[1] + a[2] * a[2]) / (to_a + a[0]) : to_a - a[0];
    const double off_b = b[0] > 0 ? (b[1] * b[1] + b[2] * b[2]) / (to_b + b[0]) : to_b - b[0];
    sum += atan2(a[2] * b[1] - a[1] * b[2], off_a * off_b + across);
  }
  return sum / (2 * M_PI);
}

bool enclosure_holds(const Enclosure *enclosure, const double point[3]) {
  if (extent_squared_distance(&enclosure->extent, point) > 0)
    return false;
  Vector3 start = {point[0], point[1], point[2]};
  point_move(start, extent_diagonal(&enclosure->extent), RAY_OFFSET);
  int crossings[3][2], votes = 0;
  for (int axis = 0; axis < 3; axis++) {
    triangle_tree_crossings(&enclosure->tree, start, axis, crossings[axis]);
    if (enclosure->border.count == 0)
      return crossings[0][1] > 0;
    votes += (crossings[axis][0] > 0) + (crossings[axis][1] > 0);
  }
  if (votes == 0 || votes == 6)
    return votes > 0;
  return crossings[0][1] + winding_of_border(enclosure, start) > 0.5;
}

double enclosure_openness(const Enclosure *enclosure) {
  const TriangleTree *tree = &enclosure->tree;
  if (enclosure->border.count == 0)
    return 0;
  const double looks = PetscClipInterval(MOST_ANGLES / (double)enclosure->border.count, 16, 512);
  Vector3 normal, centre;
  double area = 0, passed = 0, sum = 0;
  for (int32_t i = 0; i < tree->count; i++) {
    triangle_normal(&tree->triangles[i], tree->points, normal);
    area += vector3_norm(normal);
  }
  for (int32_t i = 0; i < tree->count && area > 0; i++) {
    triangle_normal(&tree->triangles[i], tree->points, normal);
    const double before = round(passed);
    passed += vector3_norm(normal) / area * looks;
    if (round(passed) == before)
      continue;
    triangle_centre(&tree->triangles[i], tree->points, centre);
    point_move(centre, extent_diagonal(&enclosure->extent), RAY_OFFSET);
    sum += (round(passed) - before) * fabs(remainder(winding_of_border(enclosure, centre), 1));
  }
  return sum / round(looks);
}
