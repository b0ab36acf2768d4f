/* Flow between given pressures, against Poiseuille's and Womersley's solutions, and backflow. */
#include "support/meshes.h"
#include "support/suite.h"

#define CHANNEL(cells)                                                                             \
  "mesh: {box: {max: [2, 1, 0.5], cells: " cells ", periodic: [z]}, block: 4, regions: [{where: "  \
  "'y < 0.25', refine: %d}]}"

/* It starts with a disturbance, which must pass. */
static void expect_poiseuille(const char *scheme, double viscosity, double end, bool is_refined) {
  TestFlow test =
      test_flow_create(PETSC_COMM_WORLD,
                       "{constants: {nu: %g}, " CHANNEL(
                           "[4, 16, 4]") ", fluid: {viscosity: nu}, time: {end: %g, %s},"
                                         " initial: {velocity: ['4*y*(1 - y) + 0.1*sin(4*pi*y)', "
                                         "'0.02*sin(pi*y)*cos(3*x)', 0]},"
                                         " exact: {velocity: ['4*y*(1 - y)', 0, 0]}, boundaries: "
                                         "{default: {type: wall},"
                                         "  xmin: {type: outflow, pressure: 7 + 16*nu}, xmax: "
                                         "{type: outflow, pressure: 7}}}",
                       viscosity, is_refined, end, scheme);
  test_flow_run(&test);
  ck_assert_double_lt(test_flow_nodal_error(&test, 0), 0.01);
  ck_assert_double_eq_tol(test_flow_flux(&test, "xmin"), -1.0 / 3, 0.01 / 3);
  ck_assert_double_eq_tol(test_flow_flux(&test, "xmax"), 1.0 / 3, 0.01 / 3);
  test_flow_destroy(&test);
}

START_TEST(two_pressures_drive_poiseuille_flow) {
  expect_poiseuille(TEST_SCHEMES[_i], 0.02, 3, _i % 2);
}
END_TEST

START_TEST(poiseuille_flow_holds_at_re_500) {
  const char *const schemes[] = {"scheme: explicit-star", "scheme: imex",
                                 "scheme: implicit, step: 1"};
  expect_poiseuille(schemes[_i], 0.002, 100, false);
}
END_TEST

/* Between plates from rest, under the pressure gradient -cos t, as a series of sines across the
 * gap. */
static double womersley_flux(double viscosity, double time) {
  double flux = 0;
  for (int mode = 1; mode < 400; mode += 2) {
    const double wave = mode * PETSC_PI, rate = viscosity * wave * wave;
    flux += 8 / (wave * wave) * (rate * cos(time) + sin(time) - rate * exp(-rate * time)) /
            (rate * rate + 1);
  }
  return flux / 2;
}

static void expect_womersley(const char *time, double viscosity) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{" CHANNEL("[4, 16, 4]") ", fluid: {viscosity: %g}, time: {end: 5, %s}, boundaries:"
                                " {xmin: {type: outflow, pressure: 2*cos(t)}, xmax: {type: "
                                "outflow}, default: {type: wall}}}",
      0, viscosity, time);
  const FlowStatus *status = flow_status(test.flow);
  double error = 0, imbalance = 0, largest = 0, smallest = 0;
  while (status->time < 5) {
    ck_ok(flow_advance(test.flow, 5));
    const double flux = test_flow_flux(&test, "xmax"),
                 exact = womersley_flux(viscosity, status->time);
    error = fmax(error, status->time > 1 ? fabs(flux - exact) : 0);
    imbalance = fmax(imbalance, fabs(flux + test_flow_flux(&test, "xmin")));
    largest = fmax(largest, exact);
    smallest = fmin(smallest, exact);
  }
  ck_assert_double_lt(smallest, -largest / 2);
  ck_assert_double_lt(error, 0.01 * fmax(largest, -smallest));
  ck_assert_double_lt(imbalance, 1e-4 * largest);
  test_flow_destroy(&test);
}

START_TEST(a_pulsating_pressure_drives_womersley_flow) {
  char time[80];
  snprintf(time, sizeof time, "%s, max_step: %g", TEST_SCHEMES[_i], _i < 2 ? 1 : 0.005);
  expect_womersley(time, 0.1);
}
END_TEST

/* The flow follows the pressure at once, and so shows any lag between the two. */
START_TEST(a_creeping_flow_keeps_up_with_its_pressure) {
  expect_womersley("scheme: imex", 10);
}
END_TEST

/* The vortex turns four times as fast as the stream that carries it out. */
START_TEST(fluxes_balance_while_a_vortex_draws_fluid_back) {
#define BELL "26*exp(-((x - 0.6)^2 + y^2)/0.125)"
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {box: {min: [0, -1, 0], max: [1, 1, 0.5], cells: [12, 24, 4], periodic: [z]}, block: "
      "4,"
      "  regions: [{where: 'x > 0.9 && abs(y - 0.2) < 0.1', refine: %d}]},"
      " fluid: {viscosity: %g}, time: {end: 2.5, %s},"
      " initial: {velocity: ['1 - y*" BELL "', '(x - 0.6)*" BELL "', 0]}, boundaries:"
      " {xmin: {type: velocity, velocity: [1, 0, 0]}, xmax: {type: outflow}, default: {type: "
      "slip}}}",
      _i == 0, _i < 2 ? 1e-3 : 3e-2, TEST_SCHEMES[_i]);
  const FlowStatus *status = flow_status(test.flow);
  const double energy = status->kinetic_energy;
  while (status->time < 2.5) {
    ck_ok(flow_advance(test.flow, 2.5));
    ck_assert_double_lt(status->kinetic_energy, 1.05 * energy);
    ck_assert_double_eq_tol(test_flow_flux(&test, "xmax"), 1, 0.005);
  }
  ck_assert_double_gt(energy, 1.5);
  ck_assert_double_lt(status->kinetic_energy, 0.55);
  test_flow_destroy(&test);
}
END_TEST

void add_tests(TCase *tests) {
  add_sampled_tests(tests, two_pressures_drive_poiseuille_flow, TEST_SCHEME_COUNT, 2, 1);
  add_sampled_tests(large_tests(), poiseuille_flow_holds_at_re_500, 3, 1, 1);
  tcase_add_loop_test(tests, a_pulsating_pressure_drives_womersley_flow, 0, 2);
  tcase_add_loop_test(large_tests(), a_pulsating_pressure_drives_womersley_flow, 2,
                      TEST_SCHEME_COUNT);
  tcase_add_test(large_tests(), a_creeping_flow_keeps_up_with_its_pressure);
  tcase_add_test(tests, fluxes_balance_while_a_vortex_draws_fluid_back);
  tcase_add_loop_test(large_tests(), fluxes_balance_while_a_vortex_draws_fluid_back, 1, 4);
}
