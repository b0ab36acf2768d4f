/* What every scheme must do, on refined meshes and with each kind of boundary. */
#include "support/meshes.h"
#include "support/suite.h"

#define SCATTERED "regions: [{where: '(x - 0.4)^2 + (y - 0.3)^2 + (z - 0.6)^2 < 0.04', refine: 2}]"

static FlowErrors run_for_errors(const TestFlow *test) {
  FlowErrors errors;
  test_flow_run(test);
  ck_ok(flow_errors(test->flow, &errors));
  return errors;
}

START_TEST(uniform_flow_stays_uniform_across_hanging_nodes) {
  const char *const domains[][3] = {
      {"x, y, z", "[1, -2, 0.5]", ""},
      {"", "[1, 0, 0]",
       ", boundaries: {xmin: {type: velocity, velocity: [1, 0, 0]}, xmax: {type: outflow, "
       "pressure: 3}, default: {type: slip}}"}};
  for (int i = 0; i < 2; i++) {
    TestFlow test = test_flow_create(
        PETSC_COMM_WORLD,
        "{mesh: {box: {cells: [4, 4, 4], periodic: [%s]}, block: 2, " SCATTERED "},"
        " fluid: {viscosity: 0.01}, time: {end: 0.01, step: 0.001, %s},"
        " initial: {velocity: %s, pressure: 3}, exact: {velocity: %s}%s}",
        domains[i][0], TEST_SCHEMES[_i], domains[i][1], domains[i][1], domains[i][2]);
    ck_assert_int_gt(flow_space(test.flow)->forest->global_leaf_count, 64);
    const FlowErrors errors = run_for_errors(&test);
    ck_assert_double_lt(errors.velocity_h1, 1e-10);
    ck_assert_double_lt(errors.velocity_l2, 1e-12);
    test_flow_destroy(&test);
  }
}
END_TEST

static double channel_energy(MPI_Comm comm, const char *scheme, const char *mesh) {
  TestFlow test = test_flow_create(
      comm,
      "{mesh: {box: {cells: [8, 8, 8]}, %s}, fluid: {viscosity: 0.01, force: [0, 'sin(t) * x', 0]},"
      " time: {end: 0.02, step: 0.004, %s}, pressure: {tolerance: 1e-12}, boundaries:"
      " {xmin: {type: velocity, velocity: ['(1 + t) * y', 0, 0]}, ymin: {type: wall},"
      "  xmax: {type: outflow}, default: {type: slip}}}",
      mesh, scheme);
  test_flow_run(&test);
  const double energy = flow_status(test.flow)->kinetic_energy;
  test_flow_destroy(&test);
  return energy;
}

/* A single leaf leaves all other ranks empty. */
START_TEST(ranks_do_not_change_the_result) {
  const char *const meshes[] = {"block: 4, regions: [{where: 'x + y + z < 0.5', refine: 1}]",
                                "block: 8"};
  for (int i = 0; i < 2; i++) {
    const double alone = channel_energy(PETSC_COMM_SELF, TEST_SCHEMES[_i], meshes[i]);
    ck_assert_double_eq_tol(channel_energy(PETSC_COMM_WORLD, TEST_SCHEMES[_i], meshes[i]), alone,
                            1e-10 * alone);
  }
}
END_TEST

/* Between a wall and a slip plane the exact flow is a parabola, and the wall holds the whole force.
 */
START_TEST(a_wall_carries_the_driving_force) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {box: {cells: [4, 8, 4], periodic: [x, z]}}, fluid: {viscosity: 1, force: [2, 0, 0]},"
      " time: {end: 0.02, step: 0.001, %s}, initial: {velocity: ['y * (2 - y)', 0, 0], pressure: "
      "0},"
      " boundaries: {ymin: {type: wall}, ymax: {type: slip}}}",
      TEST_SCHEMES[_i]);
  test_flow_run(&test);
  int patches[2];
  FlowLoad loads[2];
  ck_ok(flow_find_patch(test.flow, "ymin", "test", &patches[0]));
  ck_ok(flow_find_patch(test.flow, "ymax", "test", &patches[1]));
  ck_ok(flow_loads(test.flow, 2, patches, loads));
  ck_assert_double_eq_tol(loads[0].force[0], 2, 1e-9);
  ck_assert_double_eq_tol(loads[0].torque[1], 1, 1e-9);
  ck_assert_double_eq_tol(loads[1].force[0], 0, 1e-9);
  test_flow_destroy(&test);
}
END_TEST

/* A wall that speeds up with all the fluid feels no shear, whatever the mass of its nodes. */
START_TEST(an_accelerating_wall_feels_no_false_force) {
  TestFlow test =
      test_flow_create(PETSC_COMM_WORLD,
                       "{mesh: {box: {cells: [4, 4, 4], periodic: [x, z]}}, fluid: {viscosity: "
                       "0.1, force: [2, 0, 0]},"
                       " time: {end: 0.02, step: 0.01, %s},"
                       " boundaries: {default: {type: velocity, velocity: [2 * t, 0, 0]}}}",
                       TEST_SCHEMES[_i]);
  test_flow_run(&test);
  FlowLoad load;
  ck_ok(flow_loads(test.flow, 1, (const int[]){0}, &load));
  ck_assert_double_eq_tol(load.force[0], 0, 1e-5);
  test_flow_destroy(&test);
}
END_TEST

/* The ends and sides of a plane Couette flow must not take the lid's shear. It is so slow that
 * convection adds no error of its own. */
START_TEST(a_rim_gives_each_patch_its_own_traction) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {box: {max: [2, 1, 1], cells: [8, 4, 4]}, block: 2, regions: [{where: x < %d, "
      "refine: 1}]},"
      " fluid: {viscosity: 0.1}, time: {end: 1}, initial: {velocity: [1e-7 * y, 0, 0]},"
      " boundaries: {default: {type: velocity, velocity: [1e-7 * y, 0, 0]}}}",
      _i);
  int lid;
  FlowLoad load;
  ck_ok(flow_find_patch(test.flow, "ymax", "test", &lid));
  ck_ok(flow_loads(test.flow, 1, &lid, &load));
  ck_assert_double_eq_tol(load.force[0], -2e-8, 1e-13);
  test_flow_destroy(&test);
}
END_TEST

/* u = A x has the vorticity and the Q of the matrix A everywhere. */
START_TEST(a_linear_flow_has_its_vorticity_and_q) {
#define LINEAR "[x + 2*y + 3*z, 5*x - 3*y + 7*z, -x + 11*y + 2*z]"
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD, "{mesh: {box: {cells: [4, 4, 4]}, block: 2, " SCATTERED "},"
                        " fluid: {viscosity: 1}, time: {end: 1}, initial: {velocity: " LINEAR "},"
                        " boundaries: {default: {type: velocity, velocity: " LINEAR "}}}");
  const Space *space = flow_space(test.flow);
  const double expected[4] = {11 - 7, 3 + 1, 5 - 2, -(1 + 9 + 4) / 2.0 - (2 * 5 - 3 + 7 * 11)};
  double *fields[4], values[27];
  for (int i = 0; i < 4; i++)
    ck_ok(space_new_field(space, &fields[i]));
  ck_ok(flow_vortex_fields(test.flow, fields, fields[3]));
  for (int i = 0; i < 4; i++) {
    for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
      space_read_leaf(space, fields[i], leaf, values);
      for (int node = 0; node < 27; node++)
        ck_assert_double_eq_tol(values[node], expected[i], 1e-8);
    }
    free(fields[i]);
  }
  ck_assert_double_eq_tol(flow_status(test.flow)->enstrophy, (16 + 16 + 9) / 2.0, 1e-8);
  test_flow_destroy(&test);
}
END_TEST

START_TEST(rounding_in_the_time_adds_no_step) {
  TestFlow test =
      test_flow_create(PETSC_COMM_SELF, "{mesh: {box: {cells: [1, 1, 1], periodic: [x, y, z]}},"
                                        " fluid: {viscosity: 1}, time: {end: 274.19, step: 0.01}}");
  test_flow_run(&test);
  ck_assert_int_eq(flow_status(test.flow)->step, 27419);
  ck_assert_double_eq(flow_status(test.flow)->step_size, 0.01);
  test_flow_destroy(&test);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, a_rim_gives_each_patch_its_own_traction, 0, 2);
  tcase_add_test(tests, rounding_in_the_time_adds_no_step);
  tcase_add_loop_test(tests, uniform_flow_stays_uniform_across_hanging_nodes, 0, TEST_SCHEME_COUNT);
  tcase_add_loop_test(tests, ranks_do_not_change_the_result, 0, TEST_SCHEME_COUNT);
  tcase_add_loop_test(tests, a_wall_carries_the_driving_force, 0, TEST_SCHEME_COUNT);
  tcase_add_loop_test(tests, an_accelerating_wall_feels_no_false_force, 0, TEST_SCHEME_COUNT);
  tcase_add_test(tests, a_linear_flow_has_its_vorticity_and_q);
}
