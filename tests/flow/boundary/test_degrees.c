/* Each type of boundary at degrees 2, 4 and 8. Most of these flows are polynomials that the
 * elements hold, so that only the solvers' tolerances are left as errors. */
#include "support/meshes.h"
#include "support/suite.h"

static const int DEGREES[] = {2, 4, 4, 8};
static const char *const SCHEMES[] = {"imex", "explicit-star", "imex", "explicit-star"};
enum { CASES = 4 };

static FlowLoad load_on(const TestFlow *test, const char *name) {
  int patch;
  FlowLoad load;
  ck_ok(flow_find_patch(test->flow, name, "test", &patch));
  ck_ok(flow_loads(test->flow, 1, &patch, &load));
  return load;
}

/* The hanging faces meet a wall, the inlet and the outflow. */
static void expect_poiseuille(int index, const char *inlet) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {box: {max: [2, 1, 0.5], cells: [1, 2, 1], periodic: [z]}, degree: %d, block: 1,"
      "  regions: [{where: 'y < 0.25', refine: 1}]}, fluid: {viscosity: 0.01},"
      " time: {end: 0.1, scheme: %s}, pressure: {tolerance: 1e-10},"
      " initial: {velocity: &u ['4*y*(1 - y)', 0, 0], pressure: 7 + 0.08*(2 - x)},"
      " exact: {velocity: *u},"
      " boundaries: {default: {type: wall}, xmin: %s, xmax: {type: outflow, pressure: 7}}}",
      DEGREES[index], SCHEMES[index], inlet);
  test_flow_run(&test);
  /* At degree 2, the hanging faces' masses do not integrate the profile's square. */
  const double tolerance = DEGREES[index] == 2 ? 1e-3 : 1e-6;
  ck_assert_double_lt(test_flow_nodal_error(&test, 0), tolerance);
  ck_assert_double_eq_tol(test_flow_flux(&test, "xmin"), -1.0 / 3, tolerance);
  ck_assert_double_eq_tol(test_flow_flux(&test, "xmax"), 1.0 / 3, tolerance);
  ck_assert_double_eq_tol(load_on(&test, "ymin").force[0], 0.04, 0.04 * 10 * tolerance);
  ck_assert_double_eq_tol(load_on(&test, "ymax").force[1], 7.08, tolerance);
  test_flow_destroy(&test);
}

START_TEST(two_pressures_drive_poiseuille_flow) {
  expect_poiseuille(_i, "{type: outflow, pressure: 7.16}");
}
END_TEST

START_TEST(a_profile_drives_poiseuille_flow) {
  expect_poiseuille(_i, "{type: velocity, velocity: *u}");
}
END_TEST

/* The edge of the jet lies within the elements. */
START_TEST(a_plug_and_a_jet_deliver_their_fluxes) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {box: {cells: [2, 2, 2]}, degree: %d}, fluid: {viscosity: 0.01},"
      " time: {end: 0.02, scheme: %s}, boundaries: {default: {type: wall}, xmax: {type: outflow},"
      "  xmin: {type: velocity, velocity: [1, 0, 0]},"
      "  ymin: {type: velocity, velocity: [0, 'hypot(x - 0.5, z - 0.45) < 0.3', 0]}}}",
      DEGREES[_i], SCHEMES[_i]);
  test_flow_run(&test);
  const double jet = 0.09 * PETSC_PI;
  ck_assert_double_eq_tol(test_flow_flux(&test, "xmin"), -1, 1e-3);
  ck_assert_double_eq_tol(test_flow_flux(&test, "ymin"), -jet, 1e-3 * jet);
  ck_assert_double_eq_tol(test_flow_flux(&test, "xmax"), 1 + jet, 1e-3);
  test_flow_destroy(&test);
}
END_TEST

START_TEST(solid_rotation_between_slip_walls_keeps_its_energy) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {%s, degree: %d, regions: [{where: 'x > 1.2 && y > 0 && y < 0.3', refine: %d}]},"
      " fluid: {viscosity: 0.1}, time: {end: 0.1, scheme: %s},"
      " initial: {velocity: [-y, x, 0]}, boundaries: {default: {type: slip}}}",
      test_annulus_mesh(), DEGREES[_i], _i % 2 == 0, SCHEMES[_i]);
  const double energy = flow_status(test.flow)->kinetic_energy;
  test_flow_run(&test);
  /* With du/dn = 0 in place of no shear, it would lose 1.6%. */
  ck_assert_double_eq_tol(flow_status(test.flow)->kinetic_energy, energy, 1e-4 * energy);
  test_flow_destroy(&test);
}
END_TEST

START_TEST(water_rests_in_a_curved_tank_and_presses_on_it) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {%s, degree: %d, regions: [{where: 'x < 0.1 && y > 0.3', refine: 1}]},"
      " fluid: {viscosity: 1e-6, force: [0, -9.81, 0]}, time: {end: 1, step: 0.5, scheme: %s},"
      " boundaries: {default: {type: wall}}}",
      test_pipe_mesh(), DEGREES[_i], SCHEMES[_i]);
  test_flow_run(&test);
  ck_assert_double_lt(flow_status(test.flow)->top_speed, 1e-8);
  const double weight = 9.81 * PETSC_PI;
  ck_assert_double_eq_tol(load_on(&test, "wall").force[1], -weight,
                          (DEGREES[_i] == 2 ? 1e-3 : 1e-6) * weight);
  test_flow_destroy(&test);
}
END_TEST

/* The leaf that touches the step's edge from afar is coarser than the two that have its walls. */
START_TEST(a_hanging_concave_edge_takes_its_values) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {file: '%s/meshes/backward-step.msh', degree: 4, block: 1, regions: [{where:"
      "  'z > 1.1 && abs(x) < 0.9 && abs(y) > 0.1 && x*y < -0.01', refine: 1}]},"
      " fluid: {viscosity: 0.1}, time: {end: 0.01, step: 0.005, scheme: imex},"
      " initial: {velocity: &u [1 + z, 0, 0]}, exact: {velocity: *u},"
      " boundaries: {default: {type: velocity, velocity: *u}}}",
      getenv("OCTAFLOW_SOURCE"));
  test_flow_run(&test);
  ck_assert_double_lt(test_flow_nodal_error(&test, 0), 1e-6);
  test_flow_destroy(&test);
}
END_TEST

/* The vortex turns four times as fast as the stream that carries it out. */
START_TEST(a_strong_vortex_leaves) {
#define BELL "26*exp(-((x - 0.6)^2 + y^2)/0.125)"
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {box: {min: [0, -1, 0], max: [1, 1, 1], cells: [%d, %d, 1], periodic: [z]},"
      "  degree: %d}, fluid: {viscosity: 1e-3}, time: {end: 2.5, scheme: %s},"
      " initial: {velocity: ['1 - y*" BELL "', '(x - 0.6)*" BELL "', 0]}, boundaries:"
      " {xmin: {type: velocity, velocity: [1, 0, 0]}, xmax: {type: outflow},"
      "  default: {type: slip}}}",
      16 / DEGREES[_i], 32 / DEGREES[_i], DEGREES[_i], SCHEMES[_i]);
  const FlowStatus *status = flow_status(test.flow);
  const double energy = status->kinetic_energy;
  while (status->time < 2.5) {
    ck_ok(flow_advance(test.flow, 2.5));
    ck_assert_double_lt(status->kinetic_energy, 1.05 * energy);
    ck_assert_double_eq_tol(test_flow_flux(&test, "xmax"), 2, 0.01);
  }
  ck_assert_double_gt(energy, 1.5);
  ck_assert_double_lt(status->kinetic_energy, 0.55);
  test_flow_destroy(&test);
}
END_TEST

/* A step that is too long for the outflow's nodes lets them oscillate. */
START_TEST(a_stream_is_left_smooth_when_a_weak_vortex_has_gone) {
#define RIPPLE "0.1*exp(-((x - 0.6)^2 + y^2)/0.125)"
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {box: {min: [0, -1, 0], max: [1, 1, 1], cells: [%d, %d, 1], periodic: [z]},"
      "  degree: %d}, fluid: {viscosity: 1e-4}, time: {end: 4, scheme: %s},"
      " initial: {velocity: ['1 - y*" RIPPLE "', '(x - 0.6)*" RIPPLE "', 0]}, boundaries:"
      " {xmin: {type: velocity, velocity: [1, 0, 0]}, xmax: {type: outflow},"
      "  default: {type: slip}}}",
      16 / DEGREES[_i], 16 / DEGREES[_i], DEGREES[_i], SCHEMES[_i]);
  const double enstrophy = flow_status(test.flow)->enstrophy;
  test_flow_run(&test);
  ck_assert_double_lt(flow_status(test.flow)->enstrophy, 1e-6 * enstrophy);
  test_flow_destroy(&test);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, two_pressures_drive_poiseuille_flow, 0, CASES - 1);
  tcase_add_loop_test(tests, a_profile_drives_poiseuille_flow, 0, CASES - 1);
  tcase_add_loop_test(tests, a_plug_and_a_jet_deliver_their_fluxes, 0, CASES);
  tcase_add_loop_test(tests, solid_rotation_between_slip_walls_keeps_its_energy, 0, 2);
  tcase_add_loop_test(tests, water_rests_in_a_curved_tank_and_presses_on_it, 0, 2);
  tcase_add_test(tests, a_hanging_concave_edge_takes_its_values);
  tcase_add_loop_test(large_tests(), two_pressures_drive_poiseuille_flow, CASES - 1, CASES);
  tcase_add_loop_test(large_tests(), solid_rotation_between_slip_walls_keeps_its_energy, 2, CASES);
  tcase_add_loop_test(large_tests(), a_strong_vortex_leaves, 0, CASES);
  tcase_add_loop_test(large_tests(), a_stream_is_left_smooth_when_a_weak_vortex_has_gone, 0, CASES);
}
