#include "forest/forest_bodies.h"

#include "geometry/bodies/bodies.h"

/* The band that is refined, in cells of the leaf that is split: on the fluid's side for the
 * boundary layer, and on the solid's so that no node hangs in the cells that the wall cuts. */
static const double CELLS_INTO_FLUID = 2, CELLS_INTO_SOLID = 0.5;

typedef struct {
  const Forest *forest;
  const Leaf *leaf;
  bool seeks_fluid; /* any at all, in place of a wall to refine */
} Search;

/* A cube of the leaf's cells. */
typedef struct {
  int first[3], cells;
} Cube;

/* Returns the radius of a ball around it. */
static double locate(const Search *search, Cube cube, double centre[3]) {
  Vector3 points[CORNERS + 1];
  for (int i = 0; i <= CORNERS; i++)
    for (int axis = 0; axis < 3; axis++)
      points[i][axis] = (cube.first[axis] + cube.cells * (i < CORNERS ? i >> axis & 1 : 0.5)) /
                        forest_leaf_cells(search->forest);
  forest_map_leaf(search->forest, search->leaf, CORNERS + 1, points);
  double radius = 0;
  for (int i = 0; i < CORNERS; i++)
    radius = fmax(radius, point_distance(points[i], points[CORNERS]));
  memcpy(centre, points[CORNERS], sizeof(Vector3));
  return radius;
}

static bool wants_finer(const Search *search, const Body *body) {
  return search->leaf->level < search->forest->base_level + body->settings->refine;
}

/* Whether a wall to refine is at most so far into the solid from the point, or into the fluid. */
static bool is_near_wall(const Search *search, const double point[3], double outside,
                         double inside) {
  const Bodies *bodies = search->forest->mesh->bodies;
  BodySample all = bodies_sample(bodies, point, outside);
  if (!bodies->are_distances) {
    Vector3 normal;
    all.distance /= bodies_normal(bodies, point, 0.1 * inside, normal);
  }
  if (search->seeks_fluid)
    return !(all.distance < -inside);
  if (!(all.distance >= -inside && all.distance <= outside))
    return false;
  for (int i = 0, image; i < bodies->count; i++)
    if (wants_finer(search, &bodies->items[i]) &&
        (i == all.body ||
         fabs(body_distance(&bodies->items[i], point, outside, &image)) <= outside))
      return true;
  return false;
}

static bool search_cube(const Search *search, Cube cube) {
  if (cube.cells == 1 || search->forest->mesh->bodies->are_distances) {
    Vector3 centre;
    const double radius = locate(search, cube, centre), cell = 2 * radius / sqrt(DIM) / cube.cells;
    if (!is_near_wall(search, centre, radius + CELLS_INTO_FLUID * cell,
                      radius + CELLS_INTO_SOLID * cell))
      return false;
  }
  for (int child = 0; child < CORNERS && cube.cells > 1; child++) {
    Cube part = {.cells = cube.cells / 2};
    for (int axis = 0; axis < DIM; axis++)
      part.first[axis] = cube.first[axis] + (child >> axis & 1) * part.cells;
    if (search_cube(search, part))
      return true;
  }
  return cube.cells == 1;
}

bool forest_bodies_split(const Forest *forest, const Leaf *leaf) {
  const Bodies *bodies = forest->mesh->bodies;
  const Search search = {forest, leaf, false};
  for (int i = 0; bodies && i < bodies->count; i++)
    if (wants_finer(&search, &bodies->items[i]))
      return search_cube(&search, (Cube){.cells = forest_leaf_cells(forest)});
  return false;
}

bool forest_bodies_bury(const Forest *forest, const Leaf *leaf) {
  return forest->mesh->bodies &&
         !search_cube(&(Search){forest, leaf, true}, (Cube){.cells = forest_leaf_cells(forest)});
}
