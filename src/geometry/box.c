#include "geometry/box.h"

#include "base/error.h"
#include "formats/hex_mesh.h"
#include "geometry/coarse_geometry.h"
#include "geometry/grading.h"

static const char *const SIDE_NAMES[6] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};

static int common_factors_of_two(const int64_t cells[3]) {
  int count = 0;
  while (((cells[0] | cells[1] | cells[2]) >> count & 1) == 0)
    count++;
  return count;
}

static PetscErrorCode name_sides(const CaseMesh *settings, CoarseMesh *mesh, int boundaries[6]) {
  PetscCall(PetscCalloc1(6, &mesh->boundary_names));
  for (int face = 0; face < 6; face++) {
    const bool has_no_side = settings->periodic[face / 2] || face / 2 == mesh->dimensions;
    boundaries[face] = has_no_side ? NO_BOUNDARY : mesh->boundary_count++;
    if (boundaries[face] != NO_BOUNDARY)
      PetscCall(PetscStrallocpy(SIDE_NAMES[face], &mesh->boundary_names[boundaries[face]]));
  }
  return 0;
}

typedef struct {
  int counts[3];
  int32_t placed, *tree_at; /* x runs fastest */
} Grid;

static int32_t grid_index(const Grid *grid, const int position[3]) {
  return position[0] + grid->counts[0] * (position[1] + grid->counts[1] * position[2]);
}

/* Numbers the trees in a cube of the grid along the Morton curve. Checkpoints rely on this order.
 */
static void number_trees(Grid *grid, const int origin[3], int edge) {
  for (int axis = 0; axis < 3; axis++)
    if (origin[axis] >= grid->counts[axis])
      return;
  if (edge == 1) {
    grid->tree_at[grid_index(grid, origin)] = grid->placed++;
    return;
  }
  for (int child = 0; child < 8; child++) {
    int corner[3];
    for (int axis = 0; axis < 3; axis++)
      corner[axis] = origin[axis] + (child >> axis & 1) * (edge / 2);
    number_trees(grid, corner, edge / 2);
  }
}

static void join_to_next(const CaseMesh *settings, const Grid *grid, const int position[3],
                         CoarseMesh *mesh) {
  const int32_t tree = grid->tree_at[grid_index(grid, position)];
  for (int axis = 0; axis < 3; axis++) {
    int next[3] = {position[0], position[1], position[2]};
    next[axis] = (next[axis] + 1) % grid->counts[axis];
    if (next[axis] > 0 || settings->periodic[axis])
      connectivity_join(&mesh->connectivity, 6 * tree + 2 * axis + 1,
                        6 * grid->tree_at[grid_index(grid, next)] + 2 * axis, 0);
  }
}

static void place_tree(const CaseMesh *settings, const Grid *grid, const int position[3],
                       const int boundaries[6], CoarseMesh *mesh) {
  const int *counts = grid->counts;
  const int32_t tree = grid->tree_at[grid_index(grid, position)];
  TreeGeometry *geometry = &mesh->geometry->trees[tree];
  geometry->is_box = true;
  geometry->label = 1 + grid_index(grid, position);
  const int cells = 1 << PetscMin(mesh->depth + settings->refine, 30); /* fewer if it is graded */
  const double *planes[3] = {NULL, NULL, NULL};
  for (int axis = 0; axis < 3; axis++) {
    const double min = settings->min[axis], max = settings->max[axis];
    if (settings->planes[axis])
      planes[axis] = mesh->geometry->planes[axis] + (ptrdiff_t)position[axis] * cells;
    double ends[2];
    for (int side = 0; side < 2; side++) {
      const int plane = position[axis] + side, face = 2 * axis + side;
      ends[side] = plane == counts[axis] ? max : min + (max - min) * plane / counts[axis];
      if (planes[axis])
        ends[side] = planes[axis][side ? cells : 0];
      mesh->face_boundary[tree][face] =
          plane == side * counts[axis] ? boundaries[face] : NO_BOUNDARY;
    }
    for (int corner = 0; corner < 8; corner++)
      geometry->corners[corner][axis] = ends[corner >> axis & 1];
  }
  tree_grade(geometry, cells, planes);
}

static PetscErrorCode copy_planes(const CaseMesh *settings, CoarseGeometry *geometry) {
  for (int axis = 0; axis < 3; axis++) {
    if (!settings->planes[axis])
      continue;
    const int64_t count = (settings->cells[axis] << settings->refine) + 1;
    PetscCall(PetscMalloc1(count, &geometry->planes[axis]));
    PetscCall(PetscArraycpy(geometry->planes[axis], settings->planes[axis], count));
  }
  return 0;
}

static PetscErrorCode fill_grid(const CaseMesh *settings, CoarseMesh *mesh) {
  Grid grid = {0};
  int boundaries[6], edge = 1;
  for (int axis = 0; axis < 3; axis++) {
    grid.counts[axis] = (int)(settings->cells[axis] >> mesh->depth);
    while (edge < grid.counts[axis])
      edge *= 2;
  }
  PetscCall(name_sides(settings, mesh, boundaries));
  PetscCall(PetscMalloc1(mesh->tree_count, &grid.tree_at));
  number_trees(&grid, (int[3]){0}, edge);
  for (int32_t index = 0; index < mesh->tree_count; index++) {
    const int32_t row = index / grid.counts[0];
    const int position[3] = {index % grid.counts[0], row % grid.counts[1], row / grid.counts[1]};
    place_tree(settings, &grid, position, boundaries, mesh);
    join_to_next(settings, &grid, position, mesh);
  }
  PetscCall(PetscFree(grid.tree_at));
  return coarse_mesh_find_joints(mesh);
}

/* A 2D box is one tree thick, and as thick as it is long. */
static CaseMesh with_third_axis(CaseMesh box) {
  if (box.is_2d) {
    box.cells[2] =
        (int64_t)1 << common_factors_of_two((int64_t[]){box.cells[0], box.cells[1], box.cells[0]});
    box.max[2] = box.max[0] - box.min[0];
  }
  return box;
}

double box_count_trees(const CaseMesh *given) {
  const CaseMesh box = with_third_axis(*given);
  double count = 1;
  for (int axis = 0; axis < 3; axis++)
    count *=
        box.cells[axis] < 1 ? 0 : (double)(box.cells[axis] >> common_factors_of_two(box.cells));
  return count;
}

PetscErrorCode box_create(const CaseMesh *given, CoarseMesh **mesh) {
  const CaseMesh box = with_third_axis(*given), *settings = &box;
  const char *place = settings->place ? settings->place : "mesh";
  for (int axis = 0; axis < 3; axis++)
    if (settings->cells[axis] < 1 || !(settings->max[axis] > settings->min[axis]))
      return error_raise(ERROR_INPUT, "%s: the box needs max > min and at least one cell along %c",
                         place, 'x' + axis);
  const int depth = common_factors_of_two(settings->cells);
  const double tree_count = box_count_trees(given);
  if (tree_count > MAX_TREES)
    return error_raise(ERROR_INPUT,
                       "%s: the box needs %.3g trees, and the limit is %d; choose cell counts that "
                       "a higher power of two divides",
                       place, tree_count, MAX_TREES);

  PetscCall(coarse_mesh_allocate((int32_t)tree_count, mesh));
  (*mesh)->depth = depth;
  (*mesh)->dimensions = settings->is_2d ? 2 : 3;
  PetscCall(copy_planes(settings, (*mesh)->geometry));
  return fill_grid(settings, *mesh);
}
