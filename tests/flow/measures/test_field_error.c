/* Error norms against integrals that are known in closed form. */
#include "flow/measures/errors.h"
#include "support/meshes.h"
#include "support/suite.h"

static FlowErrors errors_of_interpolant(const TestFlow *test) {
  const Space *space = flow_space(test->flow);
  const CaseFields *given = &test->settings->initial;
  double *fields[4];
  for (int i = 0; i < 4; i++) {
    ck_ok(space_new_field(space, &fields[i]));
    ck_ok(space_interpolate(space, i < 3 ? given->velocity[i] : given->pressure, 0, fields[i]));
  }
  FlowErrors errors;
  ck_ok(errors_measure(&(Comparison){.space = space,
                                     .velocity = fields,
                                     .pressure = fields[3],
                                     .expressions = &test->settings->exact},
                       &errors));
  for (int i = 0; i < 4; i++)
    free(fields[i]);
  return errors;
}

/* The fields hold their polynomials exactly, and the differences are x^(p + 1) and 1e-7 z + 5. */
START_TEST(polynomials_are_integrated_exactly) {
  const int p = 2 << _i;
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{constants: {p: %d}, fluid: {viscosity: 1}, time: {end: 1}, boundaries: {default: {type: "
      "wall}}, mesh: {box: {max: [1, 2, 1], cells: [2, 1, 1]}, degree: p, regions: [{where: x < "
      "0.5}]}, initial: {velocity: [(x*y*z/2)^p, 0, z^p], pressure: (x*z)^p}, exact: {velocity: "
      "[(x*y*z/2)^p, x^(p + 1), z^p], pressure: (x*z)^p + 1e-7*z + 5}}",
      p);
  const FlowErrors errors = errors_of_interpolant(&test);
  ck_assert_double_eq_tol(errors.velocity_l2, sqrt(2.0 / (2 * p + 3)), 1e-12);
  ck_assert_double_eq_tol(errors.velocity_h1, (p + 1) * sqrt(2.0 / (2 * p + 1)), 1e-8);
  ck_assert_double_eq_tol(errors.pressure_l2, 1e-7 * sqrt(2.0 / 12), 1e-13);
  test_flow_destroy(&test);
}
END_TEST

/* Between the radii 1 and 2, the mean of x^2 is 5/4. */
START_TEST(curved_elements_have_their_true_shape) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{fluid: {viscosity: 1}, time: {end: 1}, boundaries: {default: {type: wall}}, mesh: {%s, "
      "degree: 4}, initial: {velocity: [x, 0, 0], pressure: y}, exact: {velocity: [0, 0, 0], "
      "pressure: 3}}",
      test_annulus_mesh());
  const FlowErrors errors = errors_of_interpolant(&test);
  const double volume = flow_space(test.flow)->volume;
  ck_assert_double_eq_tol(errors.velocity_l2, sqrt(1.25 * volume), 1e-6);
  ck_assert_double_eq_tol(errors.velocity_h1, sqrt(volume), 1e-6);
  ck_assert_double_eq_tol(errors.pressure_l2, sqrt(1.25 * volume), 1e-6);
  test_flow_destroy(&test);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, polynomials_are_integrated_exactly, 0, 3);
  tcase_add_test(tests, curved_elements_have_their_true_shape);
}
