/* A term that is added in one place acts in every scheme. */
#include "flow/composition.h"
#include "support/meshes.h"
#include "support/suite.h"

static const char *const SCHEMES[] = {"scheme: explicit-star", "scheme: imex", "scheme: explicit",
                                      "scheme: implicit", "order: 1"};
enum { SCHEME_COUNT = sizeof SCHEMES / sizeof *SCHEMES };

static double drag_rate;

static bool has_drag(const Method *method) {
  (void)method;
  return drag_rate > 0;
}

static PetscErrorCode add_drag(const TermInput *input, double *const acceleration[3],
                               double *decay) {
  for (int l = 0; l < 3; l++)
    for (int32_t i = 0; i < input->operators->space->size; i++)
      acceleration[l][i] -= drag_rate * input->velocity[l][i];
  *decay += drag_rate;
  return 0;
}

/* The speed at t = 1 of a uniform flow that starts at 1. */
static double speed_under_drag(double rate, const char *step, const char *scheme) {
  static const Term DRAG[] = {{has_drag, add_drag}, {NULL, NULL}};
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {box: {cells: [4, 2, 2], periodic: [x, y, z]}, block: 2}, fluid: {viscosity: 0.01},"
      " initial: {velocity: [1, 0, 0]}, time: {end: 1, step: %s, %s}}",
      step, scheme);
  drag_rate = rate;
  test.flow->acceleration.terms = DRAG;
  ck_ok(flow_start(test.flow));
  while (flow_status(test.flow)->time < 1)
    ck_ok(flow_advance(test.flow, 1));
  const double speed = sqrt(2 * flow_status(test.flow)->kinetic_energy);
  test_flow_destroy(&test);
  return speed;
}

START_TEST(a_drag_slows_the_flow_if_it_is_wanted) {
  ck_assert_double_eq_tol(speed_under_drag(1, "0.01", SCHEMES[_i]), exp(-1), 3e-3);
  ck_assert_double_eq_tol(speed_under_drag(0, "0.01", SCHEMES[_i]), 1, 1e-9);
}
END_TEST

START_TEST(the_automatic_step_stays_stable_under_a_strong_drag) {
  ck_assert_double_lt(speed_under_drag(200, "auto", SCHEMES[_i]), 1e-3);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, a_drag_slows_the_flow_if_it_is_wanted, 0, SCHEME_COUNT);
  tcase_add_loop_test(tests, the_automatic_step_stays_stable_under_a_strong_drag, 0, SCHEME_COUNT);
}
