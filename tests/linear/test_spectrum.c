/* The eigenvalue that limits an explicit step, against many rounds of the power method. */
#include "fem/operators.h"
#include "linear/spectrum.h"
#include "support/meshes.h"
#include "support/suite.h"

static double by_power_method(const Space *space) {
  double *x, *product, sums[2] = {0, 0};
  ck_ok(space_new_field(space, &x));
  ck_ok(space_new_field(space, &product));
  for (int32_t i = 0; i < space->size; i++)
    x[i] = space->inverse_mass[i] > 0 ? test_random(5, (uint64_t)i) : 0;
  space_share(space, 1, &x);
  for (int round = 0; round < 300; round++) {
    operator_apply_to(&space->levels[0], OPERATOR_VISCOUS, x, sweep_store, &product, NULL);
    sums[0] = sums[1] = 0;
    for (int32_t i = 0; i < space->size; i++) {
      sums[0] += space->owned_mass[i] > 0 ? x[i] * product[i] : 0;
      sums[1] += space->owned_mass[i] * x[i] * x[i];
    }
    MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, space->comm);
    for (int32_t i = 0; i < space->size; i++)
      x[i] = product[i] * space->inverse_mass[i] * sums[1] / sums[0];
  }
  free(x);
  free(product);
  return sums[0] / sums[1];
}

static void expect_top(TestFlow test) {
  const Space *space = flow_space(test.flow);
  double *work, bound, top;
  ck_ok(space_new_field(space, &work));
  ck_ok(spectrum_find_top(space, 0, NULL, work, &bound, &top));
  const double eigenvalue = by_power_method(space);
  ck_assert_double_ge(top, eigenvalue);
  ck_assert_double_le(top, 1.08 * eigenvalue);
  free(work);
  test_flow_destroy(&test);
}

START_TEST(the_top_lies_a_little_above_the_eigenvalue) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {%s, degree: %d, regions: [{where: 'x > 1.2 && y > 0 && y < 0.3', refine: %d}]},"
      " fluid: {viscosity: 1}, time: {end: 1}, boundaries: {default: {type: slip}}}",
      _i < 2 ? test_annulus_mesh()
             : "box: {cells: [4, 2, 2], grading: {x: {ratio: 9, towards: min}}}",
      _i == 0 ? 2 : 4, _i == 0);
  expect_top(test);
}
END_TEST

/* The last has a tree for each cell. */
START_TEST(so_it_does_on_graded_boxes_of_degree_1) {
  static const char *const BOXES[] = {"[16, 16, 16], grading: {y: {ratio: 20, towards: both}}",
                                      "[16, 24, 8], grading: {y: {ratio: 1.3, towards: max}}",
                                      "[9, 9, 3], grading: {x: s^2, y: s^2}"};
  expect_top(test_flow_create(PETSC_COMM_WORLD,
                              "{mesh: {box: {cells: %s}}, fluid: {viscosity: 1}, time: {end: 1},"
                              " boundaries: {default: {type: slip}}}",
                              BOXES[_i]));
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, so_it_does_on_graded_boxes_of_degree_1, 0, 3);
  tcase_add_loop_test(tests, the_top_lies_a_little_above_the_eigenvalue, 0, 3);
}
