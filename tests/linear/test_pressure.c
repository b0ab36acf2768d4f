/* The pressure solve from a zero guess, against a known rough solution. */
#include "fem/space_create.h"
#include "known_solution.h"
#include "support/grid_spaces.h"
#include "support/suite.h"

START_TEST(uniform_boxes_take_ten_iterations) {
  expect_cycles("{box: {cells: [n, n, n]}}", 16 << _i, 10);
}
END_TEST

/* Axes that are their own mirror images and others, with a node in the middle and without. */
START_TEST(small_boxes_take_one_iteration) {
  const char *const meshes[] = {
      "{box: {cells: [n, n, n]}}", "{box: {cells: [n + 1, n - 1, n + 3], periodic: [y]}}",
      "{box: {cells: [6 * n, n, 2], max: [6, 1, 0.25], periodic: [y, z]}}",
      "{degree: 4, box: {cells: [3, 5, 3], grading: {y: {ratio: 1.2, towards: both}}}}",
      "{degree: 2, box: {cells: [n, n, n], grading: {z: {ratio: 1.2, towards: min}}}}"};
  expect_iterations(meshes[_i], 8, 1);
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
  expect_cycles(meshes[_i], 16, 10);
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
  expect_cycles(mesh, (8 << _i / 6 * 2) >> _i % 3, 14);
}
END_TEST

/* PETSc's own conjugate gradients are the reference, when one iteration is enough and when not. */
START_TEST(the_fused_first_iteration_changes_nothing) {
  TestSpace test =
      _i < 4 ? test_space_create(PETSC_COMM_WORLD, _i % 2 ? SHAPE_BENT : SHAPE_BOX, 8, 1, 3)
             : grid_space_create(GRID_BOX, 4 << (_i - 4), 2 >> (_i - 4), true);
  const bool has_outflow = _i % 4 / 2;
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
  tcase_add_loop_test(tests, the_fused_first_iteration_changes_nothing, 0, 6);
  tcase_add_loop_test(tests, small_boxes_take_one_iteration, 0, 5);
  tcase_add_loop_test(tests, uniform_boxes_take_ten_iterations, 0, 2);
  tcase_add_loop_test(large_tests(), uniform_boxes_take_ten_iterations, 2, 4);
  tcase_add_loop_test(tests, refined_boxes_take_ten_iterations, 0, 2);
  tcase_add_loop_test(large_tests(), refined_boxes_take_ten_iterations, 2, 4);
  tcase_add_test(tests, small_blocks_take_ten_iterations);
  tcase_add_loop_test(large_tests(), small_blocks_take_ten_iterations, 1, 4);
  tcase_add_test(tests, curved_leaves_take_twelve_iterations);
  add_sampled_tests(tests, each_degree_takes_few_iterations, 3 * LEAF_KINDS, 3 * SMALL_LEAF_KINDS,
                    8);
  add_sampled_tests(tests, each_degree_takes_few_iterations_on_cubes, 12, 6, 4);
}
