/* A curved slip wall has no shear, so the fluid within it may turn like a solid. */
#include "support/meshes.h"
#include "support/suite.h"

/* With du/dn = 0 in place of no shear, it would lose a tenth of its energy. */
START_TEST(solid_rotation_keeps_its_energy) {
  TestFlow test = test_flow_create(PETSC_COMM_WORLD,
                                   "{mesh: {%s, refine: 2, block: 2, regions: [{where: 'x > 1.2 && "
                                   "y > 0', refine: %d}]}, fluid: {viscosity: 0.1},"
                                   " time: {end: 0.6, %s}, initial: {velocity: [-y, x, 0]}, "
                                   "boundaries: {default: {type: slip}}}",
                                   test_annulus_mesh(), _i < 2, TEST_SCHEMES[_i]);
  const double energy = flow_status(test.flow)->kinetic_energy;
  test_flow_run(&test);
  ck_assert_double_eq_tol(flow_status(test.flow)->kinetic_energy, energy, 0.002 * energy);
  test_flow_destroy(&test);
}
END_TEST

START_TEST(a_turning_core_takes_all_the_fluid_along) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {%s, refine: 2}, fluid: {viscosity: 1}, time: {end: 10, scheme: %s}, exact: "
      "{velocity: [-y, x, 0]},"
      " boundaries: {inner: {type: velocity, velocity: [-y, x, 0]}, outer: {type: slip}}}",
      test_annulus_mesh(), _i ? "implicit" : "imex");
  test_flow_run(&test);
  ck_assert_double_lt(test_flow_nodal_error(&test, 0), 0.02);
  int patches[2];
  FlowLoad loads[2];
  ck_ok(flow_find_patch(test.flow, "inner", "test", &patches[0]));
  ck_ok(flow_find_patch(test.flow, "outer", "test", &patches[1]));
  ck_ok(flow_loads(test.flow, 2, patches, loads));
  /* Against the torque on the core if the rim were a wall. */
  const double held = 16 * PETSC_PI / 3 * test.mesh->slab_thickness;
  for (int i = 0; i < 2; i++)
    ck_assert_double_eq_tol(loads[i].torque[2], 0, 0.005 * held);
  test_flow_destroy(&test);
}
END_TEST

void add_tests(TCase *tests) {
  add_sampled_tests(tests, solid_rotation_keeps_its_energy, TEST_SCHEME_COUNT, 2, 1);
  tcase_add_loop_test(tests, a_turning_core_takes_all_the_fluid_along, 0, 2);
}
