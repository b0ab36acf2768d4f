#include "support/grid_spaces.h"

#include "fem/space_create.h"
#include "forest/forest_adapt.h"
#include "forest/forest_create.h"
#include "geometry/coarse_mesh_create.h"
#include "support/suite.h"

const struct LeafKind LEAF_KIND[LEAF_KINDS] = {{2, 1}, {2, 2}, {4, 1}, {2, 4}, {4, 2},
                                               {8, 1}, {2, 8}, {4, 4}, {8, 2}};

static void stretch(double point[3]) {
  point[1] *= 1.25;
  point[2] *= 0.75;
}

static double arch(double x) {
  return x * (1 - x);
}

/* A tree takes the axes nearest to its own. A sixth of a turn about the diagonal leaves that choice
 * to the bends. */
static void bend(double point[3]) {
  const double x = arch(point[0]), y = arch(point[1]), z = arch(point[2]);
  stretch(point);
  point[0] += 0.3 * y + 0.6 * x * z;
  point[1] += 0.2 * z - 0.15 * x + 0.5 * x * y;
  point[2] += 0.1 * x + 2 * x * y * z;
  const Vector3 old = {point[0], point[1], point[2]};
  for (int j = 0; j < 3; j++)
    point[j] = (2 * old[j] - old[(j + 1) % 3] + 2 * old[(j + 2) % 3]) / 3;
}

static void bend_across_z(double point[3]) {
  const double x = arch(point[0]), y = arch(point[1]);
  stretch(point);
  point[0] += 0.3 * y + 0.1 * x;
  point[1] += 0.5 * x * y - 0.15 * x;
}

static struct {
  int cells[3];
  double planes[3][2 * MAX_BLOCK + 1];
} grading;

static void grade(double point[3]) {
  for (int axis = 0; axis < 3; axis++) {
    const double place = point[axis] * grading.cells[axis], *planes = grading.planes[axis];
    const int cell = PetscMin((int)place, grading.cells[axis] - 1);
    point[axis] = planes[cell] + (place - cell) * (planes[cell + 1] - planes[cell]);
  }
}

static PetscErrorCode create_graded(CaseMesh settings, CoarseMesh **mesh) {
  for (int axis = 0; axis < 3; axis++) {
    settings.cells[axis] = grid_of_kind(GRID_GRADED)->counts[axis];
    settings.max[axis] = 1;
    settings.planes[axis] = grading.planes[axis];
    grading.cells[axis] = (int)settings.cells[axis] << settings.refine;
    test_planes(grading.cells[axis], 1, (uint64_t)axis, grading.planes[axis]);
  }
  return coarse_mesh_create(PETSC_COMM_WORLD, &settings, mesh);
}

const MappedGrid *grid_of_kind(GridKind kind) {
  static const MappedGrid box = {.counts = {2, 1, 2}, .map = stretch};
  static const MappedGrid periodic_box = {
      .counts = {1, 2, 2}, .map = stretch, .periodic = {true, true, true}};
  static const MappedGrid bent = {
      .counts = {1, 2, 2}, .map = bend, .second_order = true, .scramble = 3};
  static const MappedGrid periodic_bent = {.counts = {2, 1, 2},
                                           .map = bend,
                                           .second_order = true,
                                           .periodic = {true, true, true},
                                           .scramble = 8};
  static const MappedGrid extruded = {
      .counts = {2, 2, 1}, .map = bend_across_z, .second_order = true};
  static const MappedGrid graded = {.counts = {2, 1, 2}, .map = grade};
  static const MappedGrid *const GRIDS[] = {
      [GRID_BOX] = &box,           [GRID_PERIODIC_BOX] = &periodic_box,
      [GRID_BENT] = &bent,         [GRID_PERIODIC_BENT] = &periodic_bent,
      [GRID_EXTRUDED] = &extruded, [GRID_GRADED] = &graded};
  return GRIDS[kind];
}

static void split_leaves(Forest *forest, int64_t first, int64_t last) {
  int8_t *marks = calloc((size_t)forest->leaf_count + 1, 1);
  for (int32_t i = 0; i < forest->leaf_count; i++)
    marks[i] = (int8_t)(forest->first_leaf + i >= first && forest->first_leaf + i <= last);
  ck_ok(forest_refine(forest, marks));
  free(marks);
}

TestSpace grid_space_create(GridKind kind, int degree, int leaf_cells, bool is_deeper) {
  const Case settings = {.mesh = {.refine = __builtin_ctz((unsigned)leaf_cells),
                                  .degree = degree,
                                  .block = leaf_cells,
                                  .place = "test"}};
  TestSpace test;
  ck_ok(kind == GRID_GRADED ? create_graded(settings.mesh, &test.mesh)
                            : mapped_grid_create(grid_of_kind(kind), &settings.mesh, &test.mesh));
  ck_ok(forest_create(PETSC_COMM_WORLD, test.mesh, &settings, &test.forest));
  split_leaves(test.forest, 0, 2);
  if (is_deeper)
    split_leaves(test.forest, 2, 2);
  ck_ok(space_create(test.forest, &test.space));
  return test;
}

static double *fill_level(const Space *space, const Level *level, double (*function)(const Vector3),
                          unsigned seed) {
  double *field;
  ck_ok(level_new_field(level, &field));
  for (int32_t slot = 0; slot < level->batches->count * LANES; slot++) {
    const int32_t leaf = level->batches->items[slot / LANES].leaves[slot % LANES];
    for (int node = 0; leaf != NO_LEAF && node < level->side * level->side * level->side; node++) {
      const NodeRef entry = level_node_ref(level, leaf, node);
      int at[3];
      level_node_indices(level, node, at);
      if (!function && entry >= 0)
        field[entry] = test_random(seed, (uint64_t)entry);
      if (!function || hanging_covers(level->batches->hanging[leaf], level->block, at))
        continue;
      Vector3 point = {level_place(level, at[0]), level_place(level, at[1]),
                       level_place(level, at[2])};
      forest_map_leaf(space->forest, &space->forest->leaves[leaf], 1, &point);
      field[entry] = function(point);
    }
  }
  return field;
}

double *level_random_field(const Level *level, unsigned seed) {
  double *field = fill_level(NULL, level, NULL, seed);
  level_clear_ghosts(level, field);
  return field;
}

double *level_field_of(const Space *space, const Level *level, double (*function)(const Vector3)) {
  double *field = fill_level(space, level, function, 0);
  level_fill_ghosts(level, 1, &field);
  return field;
}

double level_dot(const Level *level, const double *owned, const double *other) {
  double sum = 0;
  for (int32_t i = 0; i < level->size; i++)
    sum += owned[i] * other[i];
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, level->halo.comm);
  return sum;
}
