#include "geometry/merge_boxes.h"

#include "geometry/coarse_geometry.h"
#include "geometry/grading.h"
#include "geometry/pieces.h"

/* As a part of the narrowest cell: the rounding that a box's corners may have. */
static const double SAME_PLANE = 2e-7;

enum { KEY_BITS = 21 }; /* for each axis */

typedef struct {
  uint64_t key; /* along the Morton curve, on which the cells of a cube follow each other */
  int32_t tree, position[3];
} GridCell;

typedef struct {
  const CoarseMesh *mesh;
  double *planes[3];
  GridCell *cells;       /* by their keys */
  int32_t *cell_of_tree; /* the place in that order */
} Grid;

static int compare_numbers(const void *first, const void *second) {
  const double a = *(const double *)first, b = *(const double *)second;
  return (a > b) - (a < b);
}

static int compare_keys(const void *first, const void *second) {
  const GridCell *a = first, *b = second;
  return (a->key > b->key) - (a->key < b->key);
}

/* A plane is the least of the coordinates that count as one. */
static int32_t plane_at(const double *planes, int32_t count, double coordinate) {
  int32_t low = 0;
  for (int32_t high = count; high - low > 1;) {
    const int32_t middle = low + (high - low) / 2;
    *(planes[middle] <= coordinate ? &low : &high) = middle;
  }
  return low;
}

/* False if a plane cuts through a cell. */
static bool place_along(int axis, Grid *grid) {
  const TreeGeometry *trees = grid->mesh->geometry->trees;
  const ptrdiff_t tree_count = grid->mesh->tree_count;
  double *planes = grid->planes[axis], narrowest = INFINITY;
  for (ptrdiff_t tree = 0; tree < tree_count; tree++) {
    planes[2 * tree] = trees[tree].corners[0][axis];
    planes[2 * tree + 1] = trees[tree].corners[7][axis];
    narrowest = fmin(narrowest, planes[2 * tree + 1] - planes[2 * tree]);
  }
  qsort(planes, 2 * (size_t)tree_count, sizeof *planes, compare_numbers);
  int32_t count = 1;
  for (ptrdiff_t i = 1; i < 2 * tree_count; i++)
    if (planes[i] - planes[count - 1] > SAME_PLANE * narrowest)
      planes[count++] = planes[i];
  for (int32_t tree = 0; tree < tree_count; tree++) {
    GridCell *cell = &grid->cells[tree];
    const int32_t start = plane_at(planes, count, trees[tree].corners[0][axis]);
    if (plane_at(planes, count, trees[tree].corners[7][axis]) != start + 1 || start >> KEY_BITS)
      return false;
    cell->tree = tree;
    cell->position[axis] = start;
    for (int bit = 0; bit < KEY_BITS; bit++)
      cell->key |= (uint64_t)(start >> bit & 1) << (grid->mesh->dimensions * bit + axis);
  }
  return true;
}

static bool place_cells(Grid *grid) {
  for (int axis = 0; axis < 3; axis++)
    if (!place_along(axis, grid))
      return false;
  qsort(grid->cells, (size_t)grid->mesh->tree_count, sizeof *grid->cells, compare_keys);
  for (int32_t i = 0; i < grid->mesh->tree_count; i++)
    grid->cell_of_tree[grid->cells[i].tree] = i;
  return true;
}

/* The bits that number the cells of a cube, or in 2D of a square. */
static int bits_within(const Grid *grid, int levels) {
  return grid->mesh->dimensions * levels;
}

/* What lies beyond a cell's face: the number of a cube, or a larger one for each boundary. Negative
 * if the cell there does not continue the grid within its cube. */
static int64_t beyond(const Grid *grid, int levels, int32_t index, int face) {
  const Connectivity *links = &grid->mesh->connectivity;
  const GridCell *cell = &grid->cells[index];
  const int32_t side = 6 * cell->tree + face;
  if (connectivity_is_open(links, side))
    return (int64_t)grid->mesh->tree_count + 1 + grid->mesh->face_boundary[cell->tree][face];
  const int32_t next = grid->cell_of_tree[links->tree_to_tree[side]];
  for (int axis = 0; axis < 3; axis++) {
    const int step = axis != face / 2 ? 0 : face % 2 ? 1 : -1;
    if ((cell->position[axis] + step - grid->cells[next].position[axis]) % (1 << levels) != 0)
      return -1;
  }
  return links->tree_to_face[side] == (face ^ 1) ? next >> bits_within(grid, levels) : -1;
}

/* The cube's first cell lies on its lower sides, and its last on the upper ones. */
static int32_t cell_on_side(const Grid *grid, int levels, int32_t cube, int face) {
  return ((cube + face % 2) << bits_within(grid, levels)) - face % 2;
}

static bool forms_cubes(const Grid *grid, int levels) {
  const int32_t size = 1 << bits_within(grid, levels), last = (1 << levels) - 1;
  if (grid->mesh->tree_count % size != 0)
    return false;
  for (int32_t i = 0; i < grid->mesh->tree_count; i++) {
    const GridCell *cell = &grid->cells[i];
    if (cell->key != grid->cells[i - i % size].key / size * size + i % size)
      return false;
    for (int face = 0; face < 2 * grid->mesh->dimensions; face++) {
      const bool is_inner = (cell->position[face / 2] & last) != face % 2 * last;
      const int64_t expected =
          is_inner ? i / size
                   : beyond(grid, levels, cell_on_side(grid, levels, i / size, face), face);
      if (expected < 0 || beyond(grid, levels, i, face) != expected)
        return false;
    }
  }
  return true;
}

static void shape_cube(const Grid *grid, int levels, int32_t cube, CoarseMesh *merged) {
  const GridCell *first = &grid->cells[cell_on_side(grid, levels, cube, 0)];
  TreeGeometry *tree = &merged->geometry->trees[cube];
  *tree = (TreeGeometry){.label = coarse_mesh_tree_label(grid->mesh, first->tree), .is_box = true};
  const double *planes[3];
  for (int axis = 0; axis < 3; axis++) {
    const double *own = grid->planes[axis] + first->position[axis];
    planes[axis] = axis < merged->dimensions ? own : NULL;
    for (int corner = 0; corner < 8; corner++)
      tree->corners[corner][axis] = own[(corner >> axis & 1) << (planes[axis] ? levels : 0)];
  }
  tree_grade(tree, 1 << levels, planes);
  for (int face = 0; face < 6; face++) {
    const int32_t index = cell_on_side(grid, levels, cube, face);
    const int64_t next = beyond(grid, levels, index, face);
    merged->face_boundary[cube][face] = grid->mesh->face_boundary[grid->cells[index].tree][face];
    if (face % 2 == 1 && next < merged->tree_count)
      connectivity_join(&merged->connectivity, 6 * cube + face, 6 * (int32_t)next + face - 1, 0);
  }
}

/* The new mesh takes the planes from the grid, and the names from the old mesh. */
static PetscErrorCode replace(Grid *grid, int levels, CoarseMesh **mesh) {
  CoarseMesh *merged, *old = *mesh;
  PetscCall(coarse_mesh_allocate(old->tree_count >> bits_within(grid, levels), &merged));
  merged->dimensions = old->dimensions;
  merged->depth = old->depth + levels;
  for (int32_t cube = 0; cube < merged->tree_count; cube++)
    shape_cube(grid, levels, cube, merged);
  for (int axis = 0; axis < 3; axis++) {
    merged->geometry->planes[axis] = grid->planes[axis];
    grid->planes[axis] = NULL;
  }
  merged->geometry->has_lost_labels = true;
  merged->sector = old->sector;
  merged->boundary_count = old->boundary_count;
  merged->boundary_names = old->boundary_names;
  merged->periodic_group_count = old->periodic_group_count;
  merged->periodic_groups = old->periodic_groups;
  old->boundary_count = old->periodic_group_count = 0;
  old->boundary_names = NULL;
  old->periodic_groups = NULL;
  coarse_mesh_destroy(mesh);
  *mesh = merged;
  PetscCall(coarse_mesh_find_joints(merged));
  return pieces_find(merged);
}

PetscErrorCode merge_boxes(CoarseMesh **mesh, int depth) {
  const int32_t count = (*mesh)->tree_count;
  int levels =
      PetscMin(depth - (*mesh)->depth, __builtin_ctz((unsigned)count) / (*mesh)->dimensions);
  for (int32_t tree = 0; tree < count && levels > 0; tree++)
    levels = (*mesh)->geometry->trees[tree].is_box ? levels : 0;
  if (levels <= 0)
    return 0;
  Grid grid = {.mesh = *mesh};
  PetscCall(PetscCalloc2(count, &grid.cells, count, &grid.cell_of_tree));
  for (int axis = 0; axis < 3; axis++)
    PetscCall(PetscMalloc1(2 * (size_t)count, &grid.planes[axis]));
  levels = place_cells(&grid) ? levels : 0;
  while (levels > 0 && !forms_cubes(&grid, levels))
    levels--;
  if (levels > 0)
    PetscCall(replace(&grid, levels, mesh));
  for (int axis = 0; axis < 3; axis++)
    PetscCall(PetscFree(grid.planes[axis]));
  return PetscFree2(grid.cells, grid.cell_of_tree);
}
