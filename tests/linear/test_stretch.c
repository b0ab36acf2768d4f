/* The pressure solve on stretched cells. */
#include "fem/space_create.h"
#include "forest/forest_create.h"
#include "known_solution.h"
#include "linear/separable/grid.h"
#include "support/grid_spaces.h"
#include "support/suite.h"

START_TEST(stretched_cells_take_twelve_iterations) {
  const char *const meshes[] = {
      "{box: {max: [10, 1, 1], cells: [n, n, n]}}", "{box: {max: [10, 10, 1], cells: [n, n, n]}}",
      "{box: {max: [1, 10, 3], cells: [n, n, n]}}", "{box: {max: [4, 4, 1], cells: [n, n, n]}}",
      "{box: {max: [2, 2, 1], cells: [n, n, n]}}"};
  expect_cycles(meshes[_i], 32, 12);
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
  expect_cycles(mesh, intervals / degree, 12);
}

START_TEST(thin_boxes_take_twelve_iterations) {
  expect_thin_box(_i, _i % 2 ? 4 : 1, 16);
}
END_TEST

START_TEST(larger_thin_boxes_take_twelve_iterations_at_any_degree) {
  expect_thin_box(_i / 4, 1 << _i % 4, 32);
}
END_TEST

START_TEST(a_rank_may_have_no_lines) {
  expect_cycles("{box: {cells: [n, 2*n, n], max: [1, 0.001, 1]}, block: 8}", 8, 12);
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

START_TEST(plain_boxes_are_solved_at_once) {
  const char *const meshes[] = {
      "{box: {cells: [n, 12, 20], grading: {y: exp(7*s), z: {ratio: 300, towards: both}}}}",
      "{degree: 2, box: {cells: [3, n, 5], max: [1, 0.01, 1], periodic: [y], grading: {x: s^2}}}",
      "{degree: 4, box: {cells: [n/4, 2, 1], max: [1, 0.001, 0.001], periodic: [y, z]}}",
      "{degree: 8, box: {cells: [n/4, 1, 1], grading: {x: {ratio: 50, towards: max}}}}",
      "{box: {cells: [n, 1, 1], max: [1, 0.002, 1]}}"};
  expect_iterations(meshes[_i], 8, 2);
}
END_TEST

static void grade_rows(double point[3]) {
  point[1] = point[1] * point[1];
}

static double on_two_sides(const double point[3], double time, int component) {
  (void)time, (void)component;
  return point[0] == 1 || point[1] == 0;
}

static double on_half_a_side(const double point[3], double time, int component) {
  (void)time, (void)component;
  return point[0] == 1 && point[2] < 0.6;
}

static bool recognise(const Space *space, ExpressionFunction fixed_where, Grid *grid) {
  bool is_grid;
  double *is_fixed = field_of(space, fixed_where);
  ck_ok(grid_recognise(space, is_fixed, grid, &is_grid));
  free(is_fixed);
  return is_grid;
}

START_TEST(a_file_is_a_grid_if_whole_sides_are_fixed) {
  const MappedGrid cells = {.counts = {3, 5, 2}, .map = grade_rows};
  Case settings = {.mesh = {.refine = 1, .degree = 1, .place = "test"}};
  TestSpace test;
  Grid grid;
  ck_ok(mapped_grid_create(&cells, &settings.mesh, &test.mesh));
  ck_ok(forest_create(PETSC_COMM_WORLD, test.mesh, &settings, &test.forest));
  ck_ok(space_create(test.forest, &test.space));
  ck_assert(!recognise(test.space, on_half_a_side, &grid));
  ck_assert(recognise(test.space, on_two_sides, &grid));
  const int free_counts[3] = {6, 10, 5};
  for (int axis = 0; axis < 3; axis++)
    ck_assert_int_eq(grid_free_count(&grid.axes[axis]), free_counts[axis]);
  ck_assert_double_eq_tol(grid.axes[1].widths[9], (1 - 0.64) / 2, 1e-12);
  test_space_destroy(&test);
}
END_TEST

void add_tests(TCase *tests) {
  add_sampled_tests(tests, stretched_cells_take_twelve_iterations, 5, 4, 3);
  tcase_add_loop_test(tests, thin_boxes_take_twelve_iterations, 0, 5);
  add_sampled_tests(tests, larger_thin_boxes_take_twelve_iterations_at_any_degree,
                    4 * THIN_BOX_COUNT - 3, 1, 1);
  tcase_add_loop_test(tests, curved_wall_layers_take_twelve_iterations, 0, 2);
  tcase_add_test(tests, a_rank_may_have_no_lines);
  tcase_add_loop_test(tests, plain_boxes_are_solved_at_once, 0, 5);
  tcase_add_test(tests, a_file_is_a_grid_if_whole_sides_are_fixed);
}
