/* The pressure solve from a zero guess, against a known rough solution. */
#include "case/case_file.h"

#include "fem/operators.h"
#include "fem/parts.h"
#include "fem/space_create.h"
#include "forest/forest_create.h"
#include "geometry/coarse_mesh_create.h"
#include "linear/pressure_solver.h"
#include "support/grid_spaces.h"
#include "support/suite.h"

static double rough(const double point[3], double time, int component) {
  (void)time, (void)component;
  const double key = round(1e6 * (point[0] + 17.1 * point[1] + 311.3 * point[2]));
  return point[0] * (cos(3 * point[1] + point[2]) + 0.01 * test_random(0, (uint64_t)(int64_t)key));
}

static double on_first_face(const double point[3], double time, int component) {
  (void)time, (void)component;
  return point[0] == 0;
}

static double *field_of(const Space *space, ExpressionFunction function) {
  Expression *expression;
  double *field;
  ck_ok(expression_wrap(function, 0, &expression));
  ck_ok(space_new_field(space, &field));
  ck_ok(space_interpolate(space, expression, 0, field));
  expression_destroy(&expression);
  return field;
}

static double *source_of(const Space *space, const double *exact) {
  double *b;
  ck_ok(space_new_field(space, &b));
  operator_apply_to(&space->levels[0], OPERATOR_STIFFNESS, exact, sweep_store, &b, NULL);
  return b;
}

/* From zero. With no outflow, the solution has a mean of zero. */
static double *solve_for(const Space *space, const double *exact, bool has_outflow,
                         StoppingRule rule, SolveReport *report) {
  double *is_fixed = field_of(space, on_first_face), *b = source_of(space, exact), *found;
  PressureSolver *solver;
  ck_ok(space_new_field(space, &found));
  ck_ok(pressure_solver_create(space, has_outflow ? is_fixed : NULL, &solver));
  ck_ok(pressure_solve(solver, b, rule, found, report));
  if (!has_outflow)
    parts_remove_means(space, NULL, found);
  pressure_solver_destroy(&solver);
  free(is_fixed);
  free(b);
  return found;
}

static void expect_equal(const Space *space, const double *first, const double *second) {
  double error = 0;
  for (int32_t i = 0; i < space->size; i++)
    error = isnan(first[i]) ? INFINITY : fmax(error, fabs(first[i] - second[i]));
  ck_assert_double_lt(error, 1e-6);
}

static int count_iterations(const Space *space, bool has_outflow) {
  SolveReport report;
  double *exact = field_of(space, rough);
  double *found = solve_for(space, exact, has_outflow,
                            (StoppingRule){.relative = 1e-8, .reduction = 1}, &report);
  if (!has_outflow)
    parts_remove_means(space, NULL, exact);
  expect_equal(space, found, exact);
  free(exact);
  free(found);
  return report.iterations;
}

static void expect_iterations(const char *mesh, int cells, int most) {
  char text[512];
  snprintf(text, sizeof text,
           "{constants: {n: %d}, mesh: %s, fluid: {viscosity: 1}, time: {end: 1}}", cells, mesh);
  Case *settings;
  TestSpace test;
  ck_ok(case_parse(text, "test.yaml", 0, NULL, &settings));
  ck_ok(coarse_mesh_create(PETSC_COMM_WORLD, &settings->mesh, &test.mesh));
  ck_ok(forest_create(PETSC_COMM_WORLD, test.mesh, settings, &test.forest));
  ck_ok(space_create(test.forest, &test.space));
  for (int has_outflow = 0; has_outflow < 2; has_outflow++) {
    const int iterations = count_iterations(test.space, has_outflow);
    PetscPrintf(PETSC_COMM_WORLD, "%2d iterations: n = %d, %s\n", iterations, cells, mesh);
    ck_assert_int_le(iterations, most);
  }
  test_space_destroy(&test);
  case_destroy(&settings);
}

START_TEST(uniform_boxes_take_ten_iterations) {
  expect_iterations("{box: {cells: [n, n, n]}}", 16 << _i, 10);
}
END_TEST

START_TEST(refined_boxes_take_ten_iterations) {
  expect_iterations("{box: {cells: [n, n, n]}, regions: [{refine: 2, where: "
                    "'(x - 0.1)^2 + (y - 0.6)^2 + (z - 0.4)^2 < 0.02'}]}",
                    16 << _i, 10);
}
END_TEST

START_TEST(small_blocks_take_ten_iterations) {
  const char *const meshes[] = {
      "{box: {cells: [n, n, n]}, block: 1}", "{box: {cells: [2 * n, 2 * n, 2 * n]}, block: 2}",
      "{box: {cells: [4 * n, 4 * n, 4 * n]}, block: 4}", "{box: {cells: [n, n, n]}, block: 16}"};
  expect_iterations(meshes[_i], 16, 10);
}
END_TEST

START_TEST(stretched_cells_take_twelve_iterations) {
  const char *const meshes[] = {
      "{box: {max: [10, 1, 1], cells: [n, n, n]}}", "{box: {max: [10, 10, 1], cells: [n, n, n]}}",
      "{box: {max: [1, 10, 3], cells: [n, n, n]}}", "{box: {max: [4, 4, 1], cells: [n, n, n]}}",
      "{box: {max: [2, 2, 1], cells: [n, n, n]}}"};
  expect_iterations(meshes[_i], 32, 12);
}
END_TEST

#define SPOT "regions: [{refine: 1, where: 'x < 0.4 && y < 0.0003'}]"

/* The first five are lines that: are graded, close on themselves, end at hanging nodes, turn at a
 * duct's corner, and make planes. The last is too large for a factored coarsest level. */
static const char *const THIN_BOXES[] = {
    "box: {cells: [n, n, n], max: [1, 0.2, 1], grading: {y: {ratio: 1000, towards: min}}}",
    "box: {cells: [n, n, n], max: [1, 0.001, 1], periodic: [y, z]}",
    "box: {cells: [n, n, n], max: [1, 0.001, 1]}, " SPOT,
    "box: {cells: [n, n, n], grading: {y: {ratio: 1000, towards: min}, z: {ratio: 300, towards: "
    "both}}}, regions: [{refine: 1, where: 'x < 0.1 && y > 0.5'}]",
    "box: {cells: [n, n, n], max: [1, 0.001, 0.001]}, " SPOT,
    "box: {cells: [n, n, n], max: [1, 0.001, 0.001]}",
    "box: {cells: [n, n, n], max: [1, 0.01, 0.3]}",
    "box: {cells: [16, 16, 16], max: [1, 0.001, 1]}, block: 1"};
enum { THIN_BOX_COUNT = sizeof THIN_BOXES / sizeof *THIN_BOXES };

static void expect_thin_box(int box, int degree, int intervals) {
  char mesh[400];
  snprintf(mesh, sizeof mesh, "{degree: %d, %s}", degree, THIN_BOXES[box]);
  expect_iterations(mesh, intervals / degree, 12);
}

START_TEST(thin_boxes_take_twelve_iterations) {
  expect_thin_box(_i, _i % 2 ? 4 : 1, 16);
}
END_TEST

START_TEST(larger_thin_boxes_take_twelve_iterations_at_any_degree) {
  expect_thin_box(_i / 4, 1 << _i % 4, 32);
}
END_TEST

/* A ring of 8 by 6 by 1 trees, which are 1000 times as long as thick at its inner wall. */
static void wall_layer(double point[3]) {
  const double angle = 2 * PETSC_PI * point[0], radius = 1 + 2.9e-4 * (exp(7.8 * point[1]) - 1);
  point[0] = radius * cos(angle) + 1;
  point[1] = radius * sin(angle);
  point[2] = 0.7 * point[2] + 0.1 * point[1];
}

START_TEST(curved_wall_layers_take_twelve_iterations) {
  const MappedGrid grid = {.counts = {8, 6, 1}, .map = wall_layer, .closed = {true}, .scramble = 5};
  Case settings = {.mesh = {.refine = 2 - _i, .degree = 1 << 2 * _i, .place = "test"}};
  TestSpace test;
  ck_ok(mapped_grid_create(&grid, &settings.mesh, &test.mesh));
  ck_ok(forest_create(PETSC_COMM_WORLD, test.mesh, &settings, &test.forest));
  ck_ok(space_create(test.forest, &test.space));
  ck_assert_double_gt(test.space->stretch, 900);
  ck_assert_int_le(count_iterations(test.space, false), 12);
  test_space_destroy(&test);
}
END_TEST

START_TEST(curved_leaves_take_twelve_iterations) {
  TestSpace test = test_space_create(PETSC_COMM_WORLD, SHAPE_BENT, 8, 2, 5);
  ck_assert_int_le(count_iterations(test.space, false), 12);
  test_space_destroy(&test);
}
END_TEST

START_TEST(each_degree_takes_few_iterations) {
  const struct LeafKind leaf = LEAF_KIND[_i / 3];
  const GridKind kinds[] = {GRID_BOX, GRID_BENT, GRID_EXTRUDED};
  TestSpace test = grid_space_create(kinds[_i % 3], leaf.degree, leaf.cells, true);
  for (int has_outflow = 0; has_outflow <= (_i % 3 == 0); has_outflow++) {
    const int iterations = count_iterations(test.space, has_outflow);
    PetscPrintf(PETSC_COMM_WORLD, "%2d iterations: grid %d, degree %d, block %d\n", iterations,
                kinds[_i % 3], leaf.degree, leaf.cells);
    ck_assert_int_le(iterations, 18);
  }
  test_space_destroy(&test);
}
END_TEST

START_TEST(each_degree_takes_few_iterations_on_cubes) {
  char mesh[200];
  snprintf(mesh, sizeof mesh,
           "{box: {cells: [n, n, n]}, degree: %d, regions: [{where: 'x + y + z < %d/2'}]}",
           2 << _i % 3, _i / 3 % 2 * 2);
  expect_iterations(mesh, (8 << _i / 6 * 2) >> _i % 3, 14);
}
END_TEST

/* PETSc's own conjugate gradients are the reference, when one iteration is enough and when not. */
START_TEST(the_fused_first_iteration_changes_nothing) {
  TestSpace test = test_space_create(PETSC_COMM_WORLD, _i % 2 ? SHAPE_BENT : SHAPE_BOX, 8, 1, 3);
  const bool has_outflow = _i / 2;
  double *exact = field_of(test.space, rough), *found[2];
  for (int is_tight = 0; is_tight < 2; is_tight++) {
    SolveReport reports[2];
    for (int is_fused = 0; is_fused < 2; is_fused++) {
      const StoppingRule rule = {
          .relative = is_tight ? 1e-9 : 0.5, .reduction = 1, .expects_one_iteration = is_fused};
      found[is_fused] = solve_for(test.space, exact, has_outflow, rule, &reports[is_fused]);
    }
    expect_equal(test.space, found[1], found[0]);
    ck_assert_int_le(reports[1].iterations, is_tight ? reports[0].iterations + 1 : 1);
    if (!is_tight)
      ck_assert_double_eq_tol(reports[1].convergence, reports[0].convergence, 1e-5);
    free(found[0]);
    free(found[1]);
  }
  free(exact);
  test_space_destroy(&test);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, the_fused_first_iteration_changes_nothing, 0, 4);
  tcase_add_loop_test(tests, uniform_boxes_take_ten_iterations, 0, 2);
  tcase_add_loop_test(large_tests(), uniform_boxes_take_ten_iterations, 2, 4);
  tcase_add_loop_test(tests, refined_boxes_take_ten_iterations, 0, 2);
  tcase_add_loop_test(large_tests(), refined_boxes_take_ten_iterations, 2, 4);
  tcase_add_test(tests, small_blocks_take_ten_iterations);
  tcase_add_loop_test(large_tests(), small_blocks_take_ten_iterations, 1, 4);
  add_sampled_tests(tests, stretched_cells_take_twelve_iterations, 5, 4, 3);
  tcase_add_loop_test(tests, thin_boxes_take_twelve_iterations, 0, 5);
  add_sampled_tests(tests, larger_thin_boxes_take_twelve_iterations_at_any_degree,
                    4 * THIN_BOX_COUNT - 3, 1, 1);
  tcase_add_loop_test(tests, curved_wall_layers_take_twelve_iterations, 0, 2);
  tcase_add_test(tests, curved_leaves_take_twelve_iterations);
  add_sampled_tests(tests, each_degree_takes_few_iterations, 3 * LEAF_KINDS, 3 * SMALL_LEAF_KINDS,
                    8);
  add_sampled_tests(tests, each_degree_takes_few_iterations_on_cubes, 12, 6, 4);
}
