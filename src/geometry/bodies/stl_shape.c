#include "geometry/bodies/stl_shape.h"

#include "base/sets.h"

/* A point lies in a side of the domain if it is within this part of the shape's coordinates. Text
 * files often have six digits. */
static const double SIDE_TOLERANCE = 1e-5;

typedef struct {
  const Domain *domain;
  double tolerance;
} Sides;

/* A bit for each side of the domain in which the point lies, or with `or_beyond` also beyond. */
static unsigned sides_at(const Sides *sides, const double point[3], bool or_beyond) {
  const Extent *extent = &sides->domain->extent;
  unsigned found = 0;
  for (int side = 0; side < 6; side++) {
    const int axis = side / 2;
    const double out = side % 2 ? point[axis] - extent->max[axis] : extent->min[axis] - point[axis];
    if (out >= -sides->tolerance && (or_beyond || out <= sides->tolerance))
      found |= 1U << side;
  }
  return found;
}

typedef struct {
  Vector3 sum;
  unsigned missed_sides;
  int32_t edges, centre;
} Loop;

/* An end that is open in or beyond a side of the domain is no hole, so a fan closes it. */
static PetscErrorCode cap_ends(const Sides *sides, TriangleSurface *surface) {
  List border = LIST_OF(BorderEdge), *points = &surface->points;
  PetscCall(triangles_find_border(surface->triangles.count, surface->triangles.items, points->count,
                                  &border));
  const BorderEdge *edges = border.items;
  int32_t *sets;
  Loop *loops;
  PetscCall(sets_create((int32_t)points->count, &sets));
  PetscCall(PetscCalloc1(points->count, &loops));
  for (size_t i = 0; i < border.count; i++)
    sets_join(sets, edges[i].from, edges[i].to);
  for (size_t i = 0; i < border.count; i++) {
    Loop *loop = &loops[sets_find(sets, edges[i].from)];
    const double *point = ITEMS(Vector3, *points)[edges[i].from];
    point_move(loop->sum, 1, point);
    loop->missed_sides |= ~sides_at(sides, point, true);
    loop->edges++;
  }
  for (size_t i = 0; i < border.count; i++) {
    Loop *loop = &loops[sets_find(sets, edges[i].from)];
    if (~loop->missed_sides == 0)
      continue;
    if (loop->centre == 0) {
      loop->centre = (int32_t)points->count;
      double *centre = list_push(points);
      for (int axis = 0; axis < 3; axis++)
        centre[axis] = loop->sum[axis] / loop->edges;
    }
    *(Triangle *)list_push(&surface->triangles) =
        (Triangle){{edges[i].to, edges[i].from, loop->centre}, edges[i].part};
  }
  list_reset(&border);
  PetscCall(PetscFree(loops));
  return PetscFree(sets);
}

/* Whether the triangle is no wall, since it lies in a side. The interior then draws back from it.
 */
static bool lies_in_side(const Sides *sides, const Triangle *triangle, StlShape *shape) {
  const Extent *domain = &sides->domain->extent;
  unsigned shared = ~0U;
  for (int corner = 0; corner < 3 && shared; corner++)
    shared &=
        sides_at(sides, ITEMS(Vector3, shape->surface.points)[triangle->vertices[corner]], false);
  for (int axis = 0; axis < sides->domain->dimensions; axis++) {
    if (shared >> 2 * axis & 1)
      shape->interior.min[axis] = domain->min[axis] + 2 * sides->tolerance;
    if (shared >> 2 * axis & 2)
      shape->interior.max[axis] = domain->max[axis] - 2 * sides->tolerance;
  }
  return shared & ((1U << 2 * sides->domain->dimensions) - 1);
}

/* The segment in which the plane cuts the triangle, as a triangle without area. */
static bool cut_by_plane(const StlShape *shape, Triangle *triangle, List *section) {
  Vector3 *points = shape->surface.points.items;
  const int32_t first = (int32_t)section->count;
  for (int side = 0; side < 3; side++) {
    const double *a = points[triangle->vertices[side]];
    const double *b = points[triangle->vertices[(side + 1) % 3]];
    if ((a[2] > shape->plane) == (b[2] > shape->plane))
      continue;
    const double part = (shape->plane - a[2]) / (b[2] - a[2]);
    memcpy(list_push(section),
           (Vector3){a[0] + part * (b[0] - a[0]), a[1] + part * (b[1] - a[1]), shape->plane},
           sizeof(Vector3));
  }
  *triangle = (Triangle){{first, first + 1, first + 1}, 0};
  return (int32_t)section->count > first;
}

static PetscErrorCode create_layer(const Sides *sides, int32_t index, StlShape *shape) {
  ShapeLayer *layer = &shape->layers[index];
  List triangles = LIST_OF(Triangle);
  layer->section = LIST_OF(Vector3);
  triangle_surface_select(&shape->surface, index, &triangles);
  PetscCall(enclosure_create(&shape->surface.points, &triangles, &layer->enclosure));
  Triangle *items = triangles.items;
  size_t walls = 0;
  for (size_t i = 0; i < triangles.count; i++)
    if (!lies_in_side(sides, &items[i], shape) &&
        (shape->dimensions == 3 || cut_by_plane(shape, &items[i], &layer->section)))
      items[walls++] = items[i];
  layer->has_own_walls = shape->dimensions == 2 || walls < triangles.count;
  if (layer->has_own_walls)
    PetscCall(triangle_tree_create(shape->dimensions == 2 ? layer->section.items
                                                          : shape->surface.points.items,
                                   walls, items, &layer->walls));
  list_reset(&triangles);
  return 0;
}

static double area_of(const TriangleTree *tree) {
  double area = 0;
  for (int32_t i = 0; i < tree->count; i++) {
    Vector3 normal;
    triangle_normal(&tree->triangles[i], tree->points, normal);
    area += vector3_norm(normal) / 2;
  }
  return area;
}

PetscErrorCode stl_shape_create(TriangleSurface surface, const Domain *domain, StlShape *shape) {
  const Extent everywhere = {{-INFINITY, -INFINITY, -INFINITY}, {INFINITY, INFINITY, INFINITY}};
  *shape = (StlShape){surface, EMPTY_EXTENT, everywhere, .dimensions = domain->dimensions};
  Extent *extent = &shape->extent;
  for (size_t i = 0; i < surface.points.count; i++)
    extent_add(extent, ITEMS(Vector3, surface.points)[i]);
  const double size = fmax(vector3_norm(extent->min), vector3_norm(extent->max));
  const Sides sides = {domain,
                       fmin(SIDE_TOLERANCE * size, 1e-3 * extent_diagonal(&domain->extent))};
  /* A profile is often extruded from z = 0. */
  if (fabs(extent->min[2]) <= sides.tolerance)
    shape->plane = extent->min[2] + sides.tolerance;
  else if (fabs(extent->max[2]) <= sides.tolerance)
    shape->plane = extent->max[2] - sides.tolerance;
  if (surface.facts.open_edges > 0)
    PetscCall(cap_ends(&sides, &shape->surface));
  PetscCall(PetscCalloc1(surface.facts.layers, &shape->layers));
  double area = 0;
  for (int32_t i = 0; i < surface.facts.layers; i++) {
    PetscCall(create_layer(&sides, i, shape));
    const double own = area_of(&shape->layers[i].enclosure.tree);
    shape->openness += own * enclosure_openness(&shape->layers[i].enclosure);
    area += own;
  }
  shape->openness = area > 0 ? shape->openness / area : 1;
  list_reset(&shape->surface.triangles);
  return 0;
}

void stl_shape_destroy(StlShape *shape) {
  for (int32_t i = 0; shape->layers && i < shape->surface.facts.layers; i++) {
    enclosure_destroy(&shape->layers[i].enclosure);
    triangle_tree_destroy(&shape->layers[i].walls);
    list_reset(&shape->layers[i].section);
  }
  (void)PetscFree(shape->layers);
  triangle_surface_destroy(&shape->surface);
}

double stl_shape_distance(const StlShape *shape, const double point[3], const double shift[3],
                          double most, double exact_within) {
  Vector3 at, clear;
  for (int axis = 0; axis < 3; axis++) {
    at[axis] = point[axis] - shift[axis];
    clear[axis] =
        PetscClipInterval(point[axis], shape->interior.min[axis], shape->interior.max[axis]) -
        shift[axis];
  }
  if (shape->dimensions == 2)
    at[2] = clear[2] = shape->plane;
  for (int32_t i = 0; i < shape->surface.facts.layers; i++) {
    const ShapeLayer *layer = &shape->layers[i];
    const TriangleTree *walls = layer->has_own_walls ? &layer->walls : &layer->enclosure.tree;
    if (enclosure_holds(&layer->enclosure, clear))
      most = fmin(
          most, -triangle_tree_distance(walls, at, extent_diagonal(&shape->extent), exact_within));
    else if (most > 0 && extent_squared_distance(&layer->enclosure.extent, at) < most * most)
      most = triangle_tree_distance(walls, at, most, exact_within);
  }
  return most;
}
