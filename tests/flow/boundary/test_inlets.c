/* A velocity boundary delivers the integral of what the case gives. */
#include "output/monitors/sampler.h"
#include "support/meshes.h"
#include "support/suite.h"

#define DUCT                                                                                       \
  "mesh: {box: {max: [2, 1, 1], cells: [8, 8, 8]}, block: %d, regions: [{where: 'x + y < 0.5'}]}"

static void expect_flux(TestFlow test, const char *inlet, const char *outlet, double flux) {
  test_flow_run(&test);
  ck_assert_double_eq_tol(test_flow_flux(&test, inlet), -flux, 1e-3 * flux);
  ck_assert_double_eq_tol(test_flow_flux(&test, outlet), flux, 1e-3 * flux);
  test_flow_destroy(&test);
}

START_TEST(every_profile_delivers_its_integral) {
  const struct {
    const char *inlet;
    double flux;
  } inlets[] = {
      {"xmin: {type: velocity, velocity: [1, 0.2, 0]}", 1},
      {"xmin: {type: velocity, velocity: ['(1 - abs(2*y - 1))^(1/7)', 0, 0]}", 7.0 / 8},
      {"xmin: {type: velocity, velocity: ['100*t*y*(1 - y)', 0, 0]}", 1.0 / 6},
      {"xmin: {type: velocity, velocity: ['hypot(y - 0.5, z - 0.47) < 0.3', 0, 0]}",
       0.09 * PETSC_PI},
      {"jet: {type: velocity, velocity: [1, 0, 0], where: 'x < 0.01 && hypot(y - 0.5, z - 0.47) < "
       "0.3'}",
       0.09 * PETSC_PI},
      {"jet: {type: velocity, velocity: [1, 0, 0], where: 'x < 0.01 && y > 0.75 && y < 0.85'}",
       0.1}};
  for (size_t i = 0; i < sizeof inlets / sizeof *inlets; i++)
    expect_flux(test_flow_create(PETSC_COMM_WORLD,
                                 "{" DUCT
                                 ", fluid: {viscosity: 0.1}, time: {end: 0.01, step: 0.002, %s},"
                                 " boundaries: {%s, xmax: {type: outflow}, default: {type: wall}}}",
                                 _i % 2 ? 2 : 4, TEST_SCHEMES[_i], inlets[i].inlet),
                inlets[i].inlet[0] == 'j' ? "jet" : "xmin", "xmax", inlets[i].flux);
}
END_TEST

START_TEST(a_round_inlet_has_its_true_area) {
  expect_flux(test_flow_create(
                  PETSC_COMM_WORLD,
                  "{mesh: {%s, refine: 1}, fluid: {viscosity: 0.1}, time: {end: 0.01}, boundaries:"
                  " {inlet: {type: velocity, velocity: [2, 0, 0]}, outlet: {type: outflow}, wall: "
                  "{type: wall}}}",
                  test_pipe_mesh()),
              "inlet", "outlet", PETSC_PI / 2);
}
END_TEST

/* The ends have different meshes, or are one boundary. */
START_TEST(a_closed_duct_balances) {
  expect_flux(
      test_flow_create(
          PETSC_COMM_WORLD,
          "{" DUCT
          ", fluid: {viscosity: 0.1}, time: {end: 0.01}, boundaries: {default: {type: wall},"
          " xmin: {type: velocity, velocity: [1, 0, 0]}, xmax: {type: velocity, velocity: [1, 0, "
          "0]}}}",
          4),
      "xmin", "xmax", 1);
  TestFlow test =
      test_flow_create(PETSC_COMM_WORLD, "{mesh: {box: {cells: [4, 4, 4]}, block: 4}, fluid: "
                                         "{viscosity: 0.1}, time: {end: 0.01}, boundaries:"
                                         " {default: {type: wall}, ends: {type: velocity, "
                                         "velocity: [1, 0, 0], where: 'abs(x - 0.5) > 0.49'}}}");
  Sampler sampler;
  ck_ok(sampler_allocate(&sampler, test.flow, 2));
  memcpy(sampler.points, (Vector3[]){{0, 0.5, 0.5}, {1, 0.5, 0.5}}, 2 * sizeof(Vector3));
  ck_ok(sampler_read(&sampler, test.flow));
  for (int end = 0; end < 2; end++) /* 9 free nodes carry the flux of 16 faces */
    ck_assert_double_eq_tol(sampler_values(&sampler, end)[0], 16.0 / 9, 1e-6);
  sampler_clear(&sampler);
  test_flow_destroy(&test);
}
END_TEST

START_TEST(a_mismatch_is_refused_when_it_arises) {
  TestFlow test = test_flow_create(PETSC_COMM_WORLD,
                                   "{" DUCT ", fluid: {viscosity: 0.1}, time: {end: 0.01, step: "
                                   "0.001}, boundaries: {default: {type: wall},"
                                   " xmin: {type: velocity, velocity: [1, 0, 0]}, xmax: {type: "
                                   "velocity, velocity: ['t < 0.0015 ? 1 : 0.99', 0, 0]}}}",
                                   4);
  ck_ok(flow_advance(test.flow, 0.01));
  ck_assert_int_eq(flow_advance(test.flow, 0.01), ERROR_INPUT);
  ck_assert_ptr_nonnull(strstr(error_message(), "net flux of 0.01 into"));
  test_flow_destroy(&test);
}
END_TEST

START_TEST(adapting_the_inlet_changes_neither_flux_nor_pressure) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {box: {max: [2, 1, 1], cells: [16, 8, 8]}, block: 4}, fluid: {viscosity: 0.1},"
      " time: {end: 0.8, step: 0.004}, adapt: {every: 10, max_refine: 1, indicator: 'x < 0.4 && "
      "abs(t - 0.6) < 0.1'},"
      " boundaries: {xmin: {type: velocity, velocity: [1, 0, 0]}, xmax: {type: outflow}, default: "
      "{type: wall}}}");
  const FlowStatus *status = flow_status(test.flow);
  Sampler sampler;
  ck_ok(sampler_allocate(&sampler, test.flow, 1));
  memcpy(sampler.points, (Vector3){0.25, 0.5, 0.5}, sizeof(Vector3));
  for (double before = 0; status->time < 0.8; before = sampler_values(&sampler, 0)[3]) {
    ck_ok(flow_advance(test.flow, 0.8));
    ck_ok(sampler_read(&sampler, test.flow));
    ck_assert_double_eq_tol(test_flow_flux(&test, "xmin"), -1, 1e-9);
    if (status->time > 0.4)
      ck_assert_double_eq_tol(sampler_values(&sampler, 0)[3], before, 0.08 * before);
  }
  ck_assert_int_ge(status->mesh_version, 2);
  sampler_clear(&sampler);
  test_flow_destroy(&test);
}
END_TEST

void add_tests(TCase *tests) {
  add_sampled_tests(tests, every_profile_delivers_its_integral, TEST_SCHEME_COUNT, 2, 1);
  tcase_add_test(tests, a_round_inlet_has_its_true_area);
  tcase_add_test(tests, a_closed_duct_balances);
  tcase_add_test(tests, a_mismatch_is_refused_when_it_arises);
  tcase_add_test(tests, adapting_the_inlet_changes_neither_flux_nor_pressure);
}
