#include "geometry/bodies/triangle_tree.h"

enum { MOST_IN_TWIG = 8, DEEPEST = 40 };

static const double FAR_TOLERANCE = 0.02;

/* Branch b has the children 2b + 1 and 2b + 2, each with half of its triangles. They also lie in a
 * disc, which fits a slanted piece of a surface far better than the box does. */
struct TriangleBranch {
  Extent extent;
  Vector3 normal;   /* of the disc, whose centre is the box's */
  double low, high; /* its faces along the normal */
  int32_t first, count;
};

typedef struct {
  float centre[3];
  int32_t triangle;
} Item;

/* Hoare's selection: no item before the middle one lies beyond it, and none after it before. */
static void split_in_half(Item *items, int32_t count, int axis) {
  for (int32_t low = 0, high = count - 1, middle = count / 2; low < high;) {
    const float pivot = items[middle].centre[axis];
    int32_t i = low, j = high;
    while (i <= j) {
      while (items[i].centre[axis] < pivot)
        i++;
      while (items[j].centre[axis] > pivot)
        j--;
      if (i <= j) {
        const Item moved = items[i];
        items[i++] = items[j];
        items[j--] = moved;
      }
    }
    low = j < middle ? i : low;
    high = middle < i ? j : high;
  }
}

static int widest_axis(const Item *items, int32_t count) {
  Extent extent = EMPTY_EXTENT;
  for (const Item *item = items; item < items + count; item++)
    extent_add(&extent, (Vector3){item->centre[0], item->centre[1], item->centre[2]});
  Vector3 size;
  point_difference(extent.max, extent.min, size);
  const int wider = size[1] > size[0];
  return size[2] > size[wider] ? 2 : wider;
}

static void centre_of(const Extent *extent, double centre[3]) {
  for (int axis = 0; axis < 3; axis++)
    centre[axis] = (extent->min[axis] + extent->max[axis]) / 2;
}

static void fit_disc(const TriangleTree *tree, TriangleBranch *branch) {
  enum { MOST_IN_DISC = 4096 };
  if (branch->count > MOST_IN_DISC) {
    memset(branch->normal, 0, sizeof branch->normal);
    return;
  }
  Vector3 centre, offset;
  centre_of(&branch->extent, centre);
  direction_normalize(branch->normal);
  branch->low = INFINITY;
  branch->high = -INFINITY;
  for (int32_t i = branch->first; i < branch->first + branch->count; i++)
    for (int corner = 0; corner < 3; corner++) {
      point_difference(tree->points[tree->triangles[i].vertices[corner]], centre, offset);
      const double height = vector3_dot(offset, branch->normal);
      branch->low = PetscMin(branch->low, height);
      branch->high = PetscMax(branch->high, height);
    }
}

static void grow(TriangleTree *tree, const Triangle *given, Item *items, size_t index,
                 int32_t first, int32_t count) {
  TriangleBranch *branch = &tree->branches[index];
  *branch = (TriangleBranch){.extent = EMPTY_EXTENT, .first = first, .count = count};
  if (count > MOST_IN_TWIG) {
    split_in_half(items + first, count, widest_axis(items + first, count));
    grow(tree, given, items, 2 * index + 1, first, count / 2);
    grow(tree, given, items, 2 * index + 2, first + count / 2, count - count / 2);
    for (size_t child = 2 * index + 1; child <= 2 * index + 2; child++) {
      extent_add(&branch->extent, tree->branches[child].extent.min);
      extent_add(&branch->extent, tree->branches[child].extent.max);
      point_move(branch->normal, 1, tree->branches[child].normal);
    }
  }
  for (int32_t i = first; count <= MOST_IN_TWIG && i < first + count; i++) {
    const Triangle *triangle = &given[items[i].triangle];
    Vector3 normal;
    tree->triangles[i] = *triangle;
    triangle_normal(triangle, tree->points, normal);
    point_move(branch->normal, 1, normal);
    for (int corner = 0; corner < 3; corner++)
      extent_add(&branch->extent, tree->points[triangle->vertices[corner]]);
  }
  fit_disc(tree, branch);
}

PetscErrorCode triangle_tree_create(Vector3 *points, size_t count, const Triangle *triangles,
                                    TriangleTree *tree) {
  *tree = (TriangleTree){.points = points, .count = (int32_t)count};
  if (count == 0)
    return 0;
  size_t twigs = 1;
  while (twigs * MOST_IN_TWIG < count)
    twigs *= 2;
  Item *items;
  PetscCall(PetscMalloc1(count, &items));
  PetscCall(PetscMalloc2(count, &tree->triangles, 2 * twigs, &tree->branches));
  for (size_t i = 0; i < count; i++) {
    Vector3 centre;
    triangle_centre(&triangles[i], points, centre);
    point_difference(centre, points[triangles[0].vertices[0]], centre);
    items[i] = (Item){{(float)centre[0], (float)centre[1], (float)centre[2]}, (int32_t)i};
  }
  grow(tree, triangles, items, 0, 0, tree->count);
  return PetscFree(items);
}

void triangle_tree_destroy(TriangleTree *tree) {
  (void)PetscFree2(tree->triangles, tree->branches);
  *tree = (TriangleTree){0};
}

/* From the origin. */
static double squared_distance_to_segment(const double a[3], const double b[3]) {
  Vector3 along, nearest = {a[0], a[1], a[2]};
  point_difference(b, a, along);
  const double reach = -vector3_dot(a, along), length = vector3_dot(along, along);
  point_move(nearest, reach <= 0 ? 0 : reach >= length ? 1 : reach / length, along);
  return vector3_dot(nearest, nearest);
}

/* Or `most`, if that is less. */
static double squared_distance_to_triangle(const TriangleTree *tree, const Triangle *triangle,
                                           const double point[3], double most) {
  Vector3 corners[3], normal;
  for (int corner = 0; corner < 3; corner++)
    point_difference(tree->points[triangle->vertices[corner]], point, corners[corner]);
  triangle_normal(triangle, tree->points, normal);
  const double area = vector3_dot(normal, normal), height = vector3_dot(normal, corners[0]);
  if (height * height > most * area)
    return most;
  bool is_above = area > 0;
  for (int side = 0; side < 3; side++) {
    const double *from = corners[side], *to = corners[(side + 1) % 3];
    if (triple_product(normal, from, to) <= 0) {
      most = PetscMin(most, squared_distance_to_segment(from, to));
      is_above = false;
    }
  }
  return is_above ? height * height / area : most;
}

/* No triangle of the branch is nearer. */
static double squared_clearance(const TriangleBranch *branch, const double point[3]) {
  Vector3 offset, half;
  centre_of(&branch->extent, offset);
  point_difference(branch->extent.max, offset, half);
  point_difference(point, offset, offset);
  const double height = vector3_dot(offset, branch->normal);
  const double above = PetscMax(PetscMax(height - branch->high, branch->low - height), 0);
  const double beside = sqrt(PetscMax(vector3_dot(offset, offset) - height * height, 0));
  const double beyond = PetscMax(beside - vector3_norm(half), 0);
  const double to_box = extent_squared_distance(&branch->extent, point);
  return PetscMax(to_box, above * above + beyond * beyond);
}

static double squared_reach(double distance, double exact_within) {
  return PetscSqr(distance > exact_within ? distance - FAR_TOLERANCE * (distance - exact_within)
                                          : distance);
}

double triangle_tree_distance(const TriangleTree *tree, const double point[3], double most,
                              double exact_within) {
  struct {
    size_t index;
    double clearance;
  } waiting[DEEPEST] = {{0, 0}};
  double best = most * most, reach = best;
  for (int count = tree->count > 0; count > 0;) {
    const size_t index = waiting[--count].index;
    const TriangleBranch *branch = &tree->branches[index];
    if (waiting[count].clearance >= reach)
      continue;
    if (branch->count <= MOST_IN_TWIG) {
      const double before = best;
      for (int32_t i = branch->first; i < branch->first + branch->count; i++)
        best = squared_distance_to_triangle(tree, &tree->triangles[i], point, best);
      if (best < before)
        reach = squared_reach(most = sqrt(best), exact_within);
      continue;
    }
    const double clearances[2] = {squared_clearance(&tree->branches[2 * index + 1], point),
                                  squared_clearance(&tree->branches[2 * index + 2], point)};
    for (int turn = 0, child = clearances[1] > clearances[0]; turn < 2; turn++, child = !child) {
      waiting[count].index = 2 * index + 1 + child;
      waiting[count++].clearance = clearances[child];
    }
  }
  return most;
}

/* The line meets a triangle if it passes all its sides on the same hand. The two triangles of an
 * edge compare the same two products, so that no line slips between them. */
static void cross_triangle(const TriangleTree *tree, const Triangle *triangle,
                           const double point[3], int axis, int crossings[2]) {
  const int u = (axis + 1) % 3, v = (axis + 2) % 3;
  Vector3 corners[3];
  for (int corner = 0; corner < 3; corner++)
    point_difference(tree->points[triangle->vertices[corner]], point, corners[corner]);
  int hands = 0;
  double ahead = 0;
  for (int side = 0; side < 3; side++) {
    const int next = (side + 1) % 3;
    const double *a = corners[side], *b = corners[next], left = a[u] * b[v], right = a[v] * b[u];
    /* On the edge itself, as if the point lay a little along u and far less along v. */
    const double tie = a[v] != b[v] ? a[v] - b[v] : b[u] - a[u];
    hands += left != right ? (left > right ? 1 : -1) : (tie > 0) - (tie < 0);
    ahead += (left - right) * corners[(side + 2) % 3][axis];
  }
  if (abs(hands) < 3)
    return;
  const int facing = hands / 3, is_ahead = ahead * facing > 0;
  crossings[is_ahead] += is_ahead ? facing : -facing;
}

void triangle_tree_crossings(const TriangleTree *tree, const double point[3], int axis,
                             int crossings[2]) {
  const int u = (axis + 1) % 3, v = (axis + 2) % 3;
  size_t waiting[DEEPEST] = {0};
  crossings[0] = crossings[1] = 0;
  for (int count = tree->count > 0; count > 0;) {
    const size_t index = waiting[--count];
    const TriangleBranch *branch = &tree->branches[index];
    const Extent *box = &branch->extent;
    if (point[u] < box->min[u] || point[u] > box->max[u] || point[v] < box->min[v] ||
        point[v] > box->max[v])
      continue;
    if (branch->count > MOST_IN_TWIG) {
      waiting[count++] = 2 * index + 1;
      waiting[count++] = 2 * index + 2;
      continue;
    }
    for (int32_t i = branch->first; i < branch->first + branch->count; i++)
      cross_triangle(tree, &tree->triangles[i], point, axis, crossings);
  }
}
