/* What varies across the slab of a 2D mesh is replaced by its mean. */
#include "support/meshes.h"
#include "support/suite.h"

/* The slab runs from z = -1 to 1, and the flow is too slow to change by itself. */
START_TEST(uneven_nodes_have_their_weights) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {%s, degree: %d}, fluid: {viscosity: 0}, time: {end: 16e-6, step: 1e-6},"
      " boundaries: {default: {type: slip}}, initial: {velocity: [-3*z^2*y, 3*z^2*x, 0]},"
      " exact: {velocity: [-y, x, 0]}}",
      test_annulus_mesh(), 2 << _i);
  ck_assert_double_eq_tol(test.mesh->slab_thickness, 2, 1e-12);
  ck_assert_double_gt(test_flow_nodal_error(&test, 0), 1);
  test_flow_run(&test);
  ck_assert_double_lt(test_flow_nodal_error(&test, 0), 0.02);
  test_flow_destroy(&test);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, uneven_nodes_have_their_weights, 0, 2);
}
