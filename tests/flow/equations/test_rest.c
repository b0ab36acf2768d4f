/* A force that a pressure can balance leaves the fluid at rest. */
#include "support/meshes.h"
#include "support/suite.h"

#define WALLS "boundaries: {default: {type: wall}}"
#define REFINED "box: {cells: [4, 4, 4]}, regions: [{where: 'x + y + z < 1.2'}]"

static void expect_rest(TestFlow test, double most) {
  const double end = test.settings->time.end;
  while (flow_status(test.flow)->time < end) {
    ck_ok(flow_advance(test.flow, end));
    for (int l = 0; l < 3; l++)
      ck_assert_double_lt(test_flow_nodal_error(&test, l), most);
  }
  FlowErrors errors;
  ck_ok(flow_errors(test.flow, &errors));
  if (test.settings->exact.pressure)
    ck_assert_double_lt(errors.pressure_l2, 1e-5);
  ck_assert_int_eq(flow_status(test.flow)->mesh_version > 0,
                   test.settings->adapt.expression != NULL);
  test_flow_destroy(&test);
}

static TestFlow water(const char *mesh, const char *force, const char *rest, const char *time) {
  return test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {%s}, fluid: {viscosity: 1e-6, force: %s}, time: {end: 10, step: 0.5, %s}, %s}", mesh,
      force, time, rest);
}

START_TEST(gravity_gives_the_hydrostatic_pressure) {
  const char *const boundaries[] = {
      "{default: {type: wall}}",
      "{zmax: {type: outflow, pressure: 101 + x - 9.81*z}, default: {type: slip}}"};
  for (int i = 0; i < 2; i++) {
    char rest[200];
    snprintf(rest, sizeof rest,
             "exact: {velocity: [0, 0, 0], pressure: x - 9.81*z}, boundaries: %s", boundaries[i]);
    expect_rest(water(i ? "box: {cells: [4, 4, 4]}, block: 4" : REFINED ", block: 2",
                      "[1, 0, -9.81]", rest, TEST_SCHEMES[_i]),
                1e-8);
  }
}
END_TEST

static const char *const POTENTIAL_FORCES[] = {"[1, 2, -9.81]",
                                               "[x, 'y*exp(y)', '-9.81*(1 - z/10)']"};

START_TEST(curved_and_adapting_meshes_hold_water_still) {
  char mesh[2200];
  snprintf(mesh, sizeof mesh, "%s, refine: 1", test_annulus_mesh());
  expect_rest(water(mesh, POTENTIAL_FORCES[_i], WALLS, "scheme: imex"), 1e-7);
  snprintf(mesh, sizeof mesh, "%s, regions: [{where: 'x + y < 0.7'}]", test_pipe_mesh());
  expect_rest(water(mesh, POTENTIAL_FORCES[_i],
                    WALLS ", adapt: {every: 6, max_refine: 1, indicator: 'abs(x - t/3) < 0.4'}",
                    "order: 2"),
              1e-7);
}
END_TEST

START_TEST(so_do_they_at_higher_degrees) {
  char mesh[2200];
  snprintf(mesh, sizeof mesh, "%s, degree: %d, regions: [{where: 'x > 1 && y > 0 && y < 0.5'}]",
           test_annulus_mesh(), 2 << _i / 2);
  expect_rest(water(mesh, POTENTIAL_FORCES[_i % 2],
                    WALLS
                    ", adapt: {every: 6, max_refine: 1, indicator: 'abs(y + 1.5 - t/3) < 0.3'}",
                    "order: 2"),
              1e-7);
}
END_TEST

START_TEST(rounding_errors_do_not_refine_the_mesh) {
  expect_rest(water("box: {cells: [8, 8, 8]}, block: 4", POTENTIAL_FORCES[_i],
                    WALLS ", adapt: {every: 5}", "order: 2"),
              1e-8);
}
END_TEST

START_TEST(shaking_a_full_tank_does_not_stir_it) {
  expect_rest(
      test_flow_create(PETSC_COMM_WORLD,
                       "{mesh: {" REFINED
                       ", block: 2}, pressure: {tolerance: 1e-8}, time: {end: 0.6, %s},"
                       " fluid: {viscosity: 1e-6, force: [sin(6*t), 0, 't > 0.3 ? -9.81 : 0']},"
                       " boundaries: {xmin: {type: slip}, default: {type: wall}}}",
                       TEST_SCHEMES[_i]),
      1e-6);
}
END_TEST

/* This force has a curl, and must not be taken for a gradient. */
START_TEST(a_shearing_force_moves_the_fluid) {
  TestFlow test =
      test_flow_create(PETSC_COMM_WORLD, "{mesh: {box: {cells: [4, 8, 4], periodic: [x, z]}}, "
                                         "fluid: {viscosity: 0, force: [y, -9.81*y, 0]},"
                                         " time: {end: 0.1, step: 0.01}, exact: {velocity: [y*t, "
                                         "0, 0]}, boundaries: {default: {type: slip}}}");
  test_flow_run(&test);
  ck_assert_double_lt(test_flow_nodal_error(&test, 0), 1e-3);
  test_flow_destroy(&test);
}
END_TEST

START_TEST(a_vortex_starts_with_its_pressure) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD, "{mesh: {box: {max: [pi, pi, 1], cells: [32, 32, 4]}}, fluid: {viscosity: "
                        "0.01}, time: {end: 1},"
                        " initial: {velocity: [sin(x)*cos(y), -cos(x)*sin(y), 0]}, boundaries: "
                        "{default: {type: slip}},"
                        " exact: {velocity: [0, 0, 0], pressure: (cos(2*x) + cos(2*y))/4}}");
  FlowErrors errors;
  ck_ok(flow_errors(test.flow, &errors));
  ck_assert_double_lt(errors.pressure_l2, 0.02 * PETSC_PI / 4);
  test_flow_destroy(&test);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, gravity_gives_the_hydrostatic_pressure, 0, TEST_SCHEME_COUNT);
  tcase_add_loop_test(tests, curved_and_adapting_meshes_hold_water_still, 0, 2);
  add_sampled_tests(tests, so_do_they_at_higher_degrees, 6, 0, 1);
  tcase_add_loop_test(tests, rounding_errors_do_not_refine_the_mesh, 0, 2);
  add_sampled_tests(tests, shaking_a_full_tank_does_not_stir_it, TEST_SCHEME_COUNT, 2, 1);
  tcase_add_test(tests, a_shearing_force_moves_the_fluid);
  tcase_add_test(tests, a_vortex_starts_with_its_pressure);
}
