/* A travelling vortex on thin cells, whose solves must be as short and as good as on even ones. */
#include "support/meshes.h"
#include "support/suite.h"

#define VORTEX                                                                                     \
  "['1 + sin(3*(x - t))*cos(3*y)*exp(-0.18*t)', '-cos(3*(x - t))*sin(3*y)*exp(-0.18*t)', 0]"
#define ONE_WALL "grading: {y: {ratio: 1000, towards: min}}"

/* The slip walls fix other nodes for each component. The first bound is the error of interpolation
 * in the widest cell, (3 h)^2 / 8. */
static const struct {
  const char *mesh, *boundaries;
  double error;
} CASES[] = {
    {"box: {cells: [16, 16, 4], max: [1, 0.4, 0.25], " ONE_WALL "}", "zmin: {type: slip},", 0.025},
    {"degree: 4, box: {cells: [4, 4, 1], max: [1, 0.3, 0.25], " ONE_WALL "}, "
     "regions: [{where: 'x < 0.2 && y < 0.01'}]",
     "", 1e-3},
    {"box: {cells: [16, 8, 8], max: [1, 0.0005, 0.0005]}", "zmin: {type: slip},", 1e-3}};

static TestFlow run_vortex(int which, const char *tolerance) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {%s}, fluid: {viscosity: 0.01}, initial: {velocity: " VORTEX "}, "
      "exact: {velocity: " VORTEX "}, boundaries: {%s default: {type: velocity, velocity: " VORTEX
      "}}, time: {scheme: imex, step: 0.004, end: 0.08}, pressure: {tolerance: %s}}",
      CASES[which].mesh, CASES[which].boundaries, tolerance);
  test_flow_run(&test);
  return test;
}

START_TEST(the_automatic_tolerances_cost_little_and_lose_nothing) {
  /* A solve that needs more fails the run. With the diagonal alone these take over 30. */
  ck_ok(PetscOptionsSetValue(NULL, "-momentum_ksp_max_it", "12"));
  TestFlow automatic = run_vortex(_i, "auto");
  ck_ok(PetscOptionsClearValue(NULL, "-momentum_ksp_max_it"));
  TestFlow tight = run_vortex(_i, "1e-8");
  const FlowStatus *status = flow_status(automatic.flow);
  ck_assert_int_le(status->total_pressure_iterations, 3 * status->step);
  const double error = test_flow_nodal_error(&tight, 0);
  PetscPrintf(PETSC_COMM_WORLD, "errors %g, %g\n", error, test_flow_nodal_error(&automatic, 0));
  ck_assert_double_lt(error, CASES[_i].error);
  ck_assert_double_lt(test_flow_nodal_error(&automatic, 0), 1.05 * error);
  test_flow_destroy(&automatic);
  test_flow_destroy(&tight);
}
END_TEST

START_TEST(a_fluid_without_viscosity_keeps_its_shear) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {box: {cells: [8, 8, 8], periodic: [x, z], " ONE_WALL "}}, fluid: {viscosity: 0, "
      "force: [1, 0, 0]}, initial: {velocity: [y^2, 0, 0]}, exact: {velocity: [y^2 + t, 0, 0]}, "
      "boundaries: {default: {type: slip}}, time: {scheme: imex, step: 0.01, end: 0.05}}");
  test_flow_run(&test);
  ck_assert_double_lt(test_flow_nodal_error(&test, 0), 1e-10);
  test_flow_destroy(&test);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, the_automatic_tolerances_cost_little_and_lose_nothing, 0, 3);
  tcase_add_test(tests, a_fluid_without_viscosity_keeps_its_shear);
}
