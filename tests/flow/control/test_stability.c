/* At the automatic step, no small disturbance of a uniform stream may grow exponentially. With no
 * viscosity, nothing hides a wave that the step is too long for: it gains a factor of 1e15 here.
 * On thin cells some disturbances grow like the root of the time, at any step. */
#include "support/meshes.h"
#include "support/suite.h"

#define NOISE(a, b) "1e-9*sin(" #a "*x^2 + " #b "*y^2 + 977*z^2 + 313*x*y)"

START_TEST(noise_in_a_stream_does_not_grow) {
  const int degrees[] = {4, 2, 8, 1}, degree = degrees[_i / 12];
  const char *const streams[][3] = {{"1", "0", "0"}, {"1", "1", "0"}, {"1", "1", "1"}};
  const char *const *stream = streams[_i / 4 % 3];
  const int layers = degree == 1 ? 4 : 1;
  const double thickness = _i / 2 % 2 ? 1 : 0.1;
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {box: {max: [1, 1, %g], cells: [%d, %d, %d], periodic: [x, y, z]}, degree: %d},"
      " fluid: {viscosity: 0}, time: {end: 1000, scheme: %s}, initial: {velocity:"
      " ['%s + " NOISE(811, 557) "', '%s + " NOISE(433, 719) "', '%g*%s + " NOISE(601, 883) "']}}",
      thickness * degree * layers / 16, 16 / degree, 16 / degree, layers, degree,
      _i % 2 ? "explicit-star" : "imex", stream[0], stream[1], thickness, stream[2]);
  const FlowStatus *status = flow_status(test.flow);
  const double enstrophy = status->enstrophy;
  while (status->step < 300)
    ck_ok(flow_advance(test.flow, 1000));
  ck_assert_double_gt(status->cfl, 0.45);
  ck_assert_double_lt(status->enstrophy, 100 * enstrophy);
  test_flow_destroy(&test);
}
END_TEST

void add_tests(TCase *tests) {
  add_sampled_tests(tests, noise_in_a_stream_does_not_grow, 48, 4, 1);
}
