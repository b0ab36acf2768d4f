#include "geometry/cells/tree_search.h"

#include "geometry/coarse_geometry.h"

enum { SHORTEST_SPLIT_RUN = 8 };

static const Bounds EMPTY = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

static void widen(Bounds *bounds, const double min[3], const double max[3]) {
  for (int axis = 0; axis < 3; axis++) {
    bounds->min[axis] = PetscMin(bounds->min[axis], min[axis]);
    bounds->max[axis] = PetscMax(bounds->max[axis], max[axis]);
  }
}

static bool holds(const Bounds *bounds, const double point[3]) {
  for (int axis = 0; axis < 3; axis++)
    if (point[axis] < bounds->min[axis] || point[axis] > bounds->max[axis])
      return false;
  return true;
}

static Bounds tree_bounds(const TreeGeometry *tree) {
  Bounds bounds = EMPTY;
  for (int corner = 0; corner < 8; corner++)
    widen(&bounds, tree->corners[corner], tree->corners[corner]);
  for (int place = 0; place < tree_lattice_size(tree); place++)
    widen(&bounds, tree->lattice[place], tree->lattice[place]);
  for (int axis = 0; axis < 3; axis++) {
    /* A parabola can rise above its three points by an eighth of their range. */
    const double margin = (tree->lattice ? 0.15 : 1e-3) * (bounds.max[axis] - bounds.min[axis]);
    bounds.min[axis] -= margin;
    bounds.max[axis] += margin;
  }
  return bounds;
}

static void bound_run(TreeSearch *search, int32_t run, int32_t first, int32_t count) {
  Bounds *bounds = &search->runs[run];
  *bounds = EMPTY;
  if (count < SHORTEST_SPLIT_RUN) {
    for (int32_t tree = first; tree < first + count; tree++)
      widen(bounds, search->trees[tree].min, search->trees[tree].max);
    return;
  }
  bound_run(search, 2 * run, first, count / 2);
  bound_run(search, 2 * run + 1, first + count / 2, count - count / 2);
  for (int32_t half = 2 * run; half < 2 * run + 2; half++)
    widen(bounds, search->runs[half].min, search->runs[half].max);
}

PetscErrorCode tree_search_init(TreeSearch *search, const CoarseMesh *mesh) {
  search->tree_count = mesh->tree_count;
  PetscCall(PetscMalloc1(mesh->tree_count, &search->trees));
  PetscCall(PetscMalloc1(mesh->tree_count + 2, &search->runs));
  for (int32_t tree = 0; tree < mesh->tree_count; tree++)
    search->trees[tree] = tree_bounds(&mesh->geometry->trees[tree]);
  bound_run(search, 1, 0, mesh->tree_count);
  return 0;
}

void tree_search_reset(TreeSearch *search) {
  (void)PetscFree(search->trees);
  (void)PetscFree(search->runs);
}

typedef struct {
  const TreeSearch *search;
  const double *point;
  TreeTest test;
  void *context;
} Query;

static int32_t find_in_run(const Query *query, int32_t run, int32_t first, int32_t count) {
  if (!holds(&query->search->runs[run], query->point))
    return -1;
  if (count >= SHORTEST_SPLIT_RUN) {
    const int32_t found = find_in_run(query, 2 * run, first, count / 2);
    return found >= 0 ? found
                      : find_in_run(query, 2 * run + 1, first + count / 2, count - count / 2);
  }
  for (int32_t tree = first; tree < first + count; tree++)
    if (holds(&query->search->trees[tree], query->point) &&
        query->test(tree, query->point, query->context))
      return tree;
  return -1;
}

int32_t tree_search_find(const TreeSearch *search, const double point[3], TreeTest test,
                         void *context) {
  const Query query = {search, point, test, context};
  return find_in_run(&query, 1, 0, search->tree_count);
}
