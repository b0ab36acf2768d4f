/* Orders of convergence against exact solutions. */
#include "support/meshes.h"
#include "support/suite.h"

/* Ethier and Steinman, Int. J. Numer. Meth. Fluids 19 (1994). */
#define BELTRAMI(x, y, z)                                                                          \
  "'-a*(exp(a*" x ")*sin(a*" y "+d*" z ")+exp(a*" z ")*cos(a*" x "+d*" y "))*exp(-nu*d^2*t)'"
#define ETHIER_STEINMAN                                                                            \
  "[" BELTRAMI("x", "y", "z") "," BELTRAMI("y", "z", "x") "," BELTRAMI("z", "x", "y") "]"

static double error_of(TestFlow test) {
  FlowErrors errors;
  test_flow_run(&test);
  ck_ok(flow_errors(test.flow, &errors));
  test_flow_destroy(&test);
  return errors.velocity_l2;
}

static double ethier_steinman_error(int cells, bool is_refined, const char *time) {
  return error_of(test_flow_create(
      PETSC_COMM_WORLD,
      "{constants: {a: pi/4, d: pi/2, nu: 0.1}, fluid: {viscosity: nu}, time: {%s},"
      " mesh: {box: {min: [-1, -1, -1], max: [1, 1, 1], cells: [%d, %d, %d]}, block: %d, regions:"
      "  [{where: 'max(abs(x), abs(y), abs(z)) < 0.5', refine: %d}]},"
      " initial: {velocity: " ETHIER_STEINMAN "}, exact: {velocity: " ETHIER_STEINMAN "},"
      " boundaries: {default: {type: velocity, velocity: " ETHIER_STEINMAN "}}}",
      time, cells, cells, cells, cells / 4, is_refined));
}

static void expect_order(const char *what, double coarse, double fine, double least) {
  const double order = log2(coarse / fine);
  PetscPrintf(PETSC_COMM_WORLD, "order %.2f (%.3g, %.3g): %s\n", order, coarse, fine, what);
  ck_assert_msg(order >= least, "%s: order %g", what, order);
}

START_TEST(ethier_steinman_converges_at_second_order) {
  expect_order(_i ? "refined inside" : "uniform", ethier_steinman_error(16, _i, "end: 0.1"),
               ethier_steinman_error(32, _i, "end: 0.1"), _i ? 1.7 : 1.8);
}
END_TEST

/* At 20 times the explicit limit, while the flow decays to a third. */
START_TEST(implicit_viscosity_lifts_the_limit) {
  const char *const schemes[] = {"imex", "implicit"};
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{constants: {a: pi/4, d: pi/2, nu: 2}, fluid: {viscosity: nu},"
      " time: {scheme: %s, end: 0.2, step: 0.0213334},"
      " mesh: {box: {min: [-1, -1, -1], max: [1, 1, 1], cells: [16, 16, 16]}},"
      " initial: {velocity: " ETHIER_STEINMAN "}, exact: {velocity: " ETHIER_STEINMAN "},"
      " boundaries: {default: {type: velocity, velocity: " ETHIER_STEINMAN "}}}",
      schemes[_i]);
  const double explicit_limit = 6.0 / 11 / (2 * 4 * 8 * 8);
  ck_assert_double_gt(test.settings->time.step, 20 * explicit_limit);
  FlowErrors errors;
  test_flow_run(&test);
  ck_ok(flow_errors(test.flow, &errors));
  const double norm = sqrt(2 * 8 * flow_status(test.flow)->kinetic_energy);
  PetscPrintf(PETSC_COMM_WORLD, "%s: relative error %.3g\n", schemes[_i],
              errors.velocity_l2 / norm);
  ck_assert_double_lt(errors.velocity_l2, 0.02 * norm);
  test_flow_destroy(&test);
}
END_TEST

/* A shear along x that a swinging cross flow carries. It is linear in space and so is its pressure,
 * which leaves only the error in time. The mean flow comes from the boundary alone. */
#define SWINGING "['y * cos(3*t) + sin(2*t)', 'cos(4*t) / 2', 'x * sin(3*t) / 2']"
#define SWINGING_FORCE                                                                             \
  "['-3 * y * sin(3*t)', 0, '1.5 * x * cos(3*t) + (y * cos(3*t) + sin(2*t)) * sin(3*t) / 2']"

static double swinging_error(const char *scheme, int steps, bool varies) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {box: {cells: [8, 8, 8]}}, fluid: {viscosity: 0.02, force: " SWINGING_FORCE "},"
      " time: {end: 0.5, step: 1, %s}, pressure: {tolerance: 1e-10},"
      " initial: {velocity: " SWINGING ", pressure: -2.5 * x}, exact: {velocity: " SWINGING "},"
      " boundaries: {default: {type: velocity, velocity: " SWINGING "}}}",
      scheme);
  for (int step = 1; step < steps; step++) {
    const double even = (double)step / steps;
    ck_ok(flow_advance(test.flow, 0.5 * (even + varies * 0.03 * sin(4 * PETSC_PI * even))));
  }
  return error_of(test);
}

START_TEST(schemes_have_their_order_in_time) {
  const char *const schemes[] = {"scheme: explicit-star", "scheme: imex", "scheme: explicit",
                                 "scheme: implicit", "order: 1, convection: divergence"};
  for (int varies = 0; varies < 2; varies++)
    expect_order(schemes[_i], swinging_error(schemes[_i], 150, varies),
                 swinging_error(schemes[_i], 300, varies), _i < 2 ? 1.9 : 0.9);
}
END_TEST

/* Between slip walls the fluid moves as one body, which the drop between two outflows' pressures
 * accelerates. Backflow at the first is too slow to matter, and the common 1e5 must not matter. */
static double plug_error(const char *scheme, int steps) {
  return error_of(test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {box: {cells: [4, 4, 4]}}, fluid: {viscosity: 0.02}, pressure: {tolerance: 1e-10},"
      " time: {end: 0.5, step: 0.5 / %d, %s}, exact: {velocity: [1e-4 * sin(3*t) / 3, 0, 0]},"
      " boundaries: {default: {type: slip}, xmin: {type: outflow, pressure: 1e5 + 1e-4 * cos(3*t)},"
      "  xmax: {type: outflow, pressure: 1e5}}}",
      steps, scheme));
}

START_TEST(a_changing_outflow_pressure_keeps_the_second_order) {
  const char *scheme = _i ? "scheme: imex" : "scheme: explicit-star";
  expect_order(scheme, plug_error(scheme, 10), plug_error(scheme, 20), 1.8);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, a_changing_outflow_pressure_keeps_the_second_order, 0, 2);
  tcase_add_loop_test(large_tests(), ethier_steinman_converges_at_second_order, 0, 2);
  tcase_add_loop_test(tests, implicit_viscosity_lifts_the_limit, 0, 2);
  add_sampled_tests(large_tests(), schemes_have_their_order_in_time, 5, 2, 1);
}
