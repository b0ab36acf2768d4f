/* Fields that move to an adapted forest. */
#include "fem/operators.h"

#include "fem/migration.h"
#include "fem/space_create.h"
#include "forest/forest_adapt.h"
#include "support/meshes.h"
#include "support/suite.h"

typedef struct {
  Forest *forest;
  Space *space;
  double *field;
} Stage;

static Stage move(const Stage *from, const int8_t *marks) {
  Stage to;
  ck_ok(forest_adapt(from->forest, marks, &to.forest));
  ck_ok(space_create_after(from->space, to.forest, &to.space));
  ck_ok(space_new_field(to.space, &to.field));
  ck_ok(migrate_fields(from->space, to.space, 1, &from->field, &to.field));
  return to;
}

static void destroy(Stage *stage) {
  free(stage->field);
  space_destroy(&stage->space);
  forest_destroy(&stage->forest);
}

/* The integral of the squared gradient, which on a box is exact and so depends on the function
 * only. */
static double roughness(const Space *space, const double *field, Operator stiffness) {
  double *product, sum = 0;
  ck_ok(space_new_field(space, &product));
  operator_apply_to(&space->levels[0], stiffness, field, sweep_store, &product, NULL);
  level_clear_ghosts(&space->levels[0], product);
  for (int32_t i = 0; i < space->size; i++)
    sum += product[i] * field[i];
  free(product);
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, space->comm);
  return sum;
}

static Stage random_stage(const TestSpace *test) {
  Stage stage = {test->forest, test->space, NULL};
  ck_ok(space_new_field(stage.space, &stage.field));
  for (int32_t i = 0; i < stage.space->size; i++)
    stage.field[i] = stage.space->owned_mass[i] > 0 ? test_random(3, (uint64_t)i) : 0;
  space_share(stage.space, 1, &stage.field);
  return stage;
}

static Stage mark_and_move(const Stage *from, double split_above, int8_t otherwise) {
  int8_t *marks = calloc((size_t)from->forest->leaf_count + 1, 1);
  for (int32_t i = 0; i < from->forest->leaf_count; i++)
    marks[i] = (int8_t)(test_random(9, (uint64_t)(from->forest->first_leaf + i)) >= split_above
                            ? 1
                            : otherwise);
  const Stage to = move(from, marks);
  free(marks);
  return to;
}

START_TEST(refinement_keeps_the_function) {
  TestSpace test = test_space_create(PETSC_COMM_WORLD, _i % 2 ? SHAPE_PERIODIC_BOX : SHAPE_BOX,
                                     1 << _i / 2, 2, (unsigned)_i);
  const Stage start = random_stage(&test);
  Stage finer = mark_and_move(&start, 0.5, 0);
  ck_assert_int_gt(finer.forest->global_leaf_count, start.forest->global_leaf_count);
  const double expected = roughness(start.space, start.field, OPERATOR_STIFFNESS);
  ck_assert_double_eq_tol(roughness(finer.space, finer.field, OPERATOR_STIFFNESS), expected,
                          1e-13 * expected);
  destroy(&finer);
  free(start.field);
  test_space_destroy(&test);
}
END_TEST

START_TEST(merging_undoes_splitting) {
  TestSpace test = test_space_create(PETSC_COMM_WORLD, SHAPE_BENT, 1 << _i, 1, (unsigned)_i);
  const Stage start = random_stage(&test);
  Stage finer = mark_and_move(&start, -1, 0), back = mark_and_move(&finer, 1, -1);
  ck_assert(forest_equals(start.forest, back.forest));
  for (int32_t i = 0; i < start.space->size; i++)
    ck_assert_double_eq_tol(back.field[i], start.field[i], 1e-15);
  destroy(&back);
  destroy(&finer);
  free(start.field);
  test_space_destroy(&test);
}
END_TEST

START_TEST(kept_geometry_equals_new_geometry) {
  TestSpace test = test_space_create(PETSC_COMM_WORLD, SHAPE_BENT, 4, 3, 11);
  const Stage start = random_stage(&test);
  Stage moved = mark_and_move(&start, 0.95, 0);
  Space *fresh;
  ck_ok(space_create(moved.forest, &fresh));
  const Operator kernels[] = {OPERATOR_STIFFNESS, OPERATOR_ROUGH_STIFFNESS};
  for (int i = 0; i < 2; i++)
    ck_assert_double_eq(roughness(moved.space, moved.field, kernels[i]),
                        roughness(fresh, moved.field, kernels[i]));
  space_destroy(&fresh);
  destroy(&moved);
  free(start.field);
  test_space_destroy(&test);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, refinement_keeps_the_function, 0, 8);
  tcase_add_loop_test(tests, merging_undoes_splitting, 0, 4);
  tcase_add_test(tests, kept_geometry_equals_new_geometry);
}
