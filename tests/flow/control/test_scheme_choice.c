/* time.scheme: auto: what it chooses, and that neither its long steps nor a change spoil a flow. */
#include "flow/composition.h"
#include "support/meshes.h"
#include "support/suite.h"

static SchemeKind scheme_of(const TestFlow *test) {
  return flow_status(test->flow)->scheme.kind;
}

/* A uniform flow of speed 1 on cells of 1/8 allows explicit steps of about 0.086 for convection and
 * 0.0021 / viscosity for the viscosity. */
START_TEST(the_first_choice_follows_the_limits) {
  static const struct {
    const char *time;
    double viscosity;
    SchemeKind kind;
  } CASES[] = {{"end: 100", 0, SCHEME_EXPLICIT_STAR},
               {"end: 100", 0.03, SCHEME_EXPLICIT_STAR},
               {"end: 100", 0.3, SCHEME_IMEX},
               {"end: 100, max_step: 0.01", 0.3, SCHEME_EXPLICIT_STAR},
               {"end: 0.1", 0.3, SCHEME_EXPLICIT_STAR},
               {"end: 0", 0.3, SCHEME_EXPLICIT_STAR},
               {"end: 100, order: 2", 0.3, SCHEME_EXPLICIT_STAR},
               {"end: 100, step: 0.05", 0.3, SCHEME_EXPLICIT_STAR},
               {"end: 100, step: 0.05, scheme: auto", 0.3, SCHEME_IMEX},
               {"end: 100, step: 0.005, scheme: auto", 0.3, SCHEME_EXPLICIT_STAR},
               {"end: 100, step: 0.1, scheme: auto", 1e-3, SCHEME_EXPLICIT_STAR}};
  for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
    TestFlow test = test_flow_create(
        PETSC_COMM_WORLD,
        "{mesh: {box: {cells: [8, 8, 8], periodic: [x, y, z]}, block: 4}, fluid: {viscosity: %g},"
        " initial: {velocity: [1, 0, 0]}, time: {%s}}",
        CASES[i].viscosity, CASES[i].time);
    ck_assert_msg(scheme_of(&test) == CASES[i].kind, "%s, viscosity %g", CASES[i].time,
                  CASES[i].viscosity);
    test_flow_destroy(&test);
  }
}
END_TEST

/* The stream gathers speed and loses it again, while a wave across it decays. */
START_TEST(the_choice_follows_the_flow_without_dithering) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {box: {cells: [4, 32, 2], max: [0.125, 1, 1], periodic: [x, y, z]}}, time: {end: 6},"
      " fluid: {viscosity: 0.02, force: ['pi*sin(pi*t/3)/3', 0, 0]},"
      " initial: {velocity: [0, 0, 'sin(2*pi*y)']},"
      " exact: {velocity: ['2*sin(pi*t/6)^2', 0, 'sin(2*pi*y)*exp(-0.08*pi^2*t)']}}");
  ck_assert_int_eq(scheme_of(&test), SCHEME_IMEX);
  int changes = 0;
  while (flow_status(test.flow)->time < 6) {
    const SchemeKind before = scheme_of(&test);
    ck_ok(flow_advance(test.flow, 6));
    changes += scheme_of(&test) != before;
    ck_assert_double_lt(test_flow_nodal_error(&test, 0), 1e-3);
    ck_assert_double_lt(test_flow_nodal_error(&test, 2), 1.5e-3); /* 1.2e-3 is the mesh's */
  }
  ck_assert_int_eq(changes, 2);
  test_flow_destroy(&test);
}
END_TEST

/* Vortices that a changing stream carries past, under a force that the pressure must balance. */
static TestFlow run_with_changes(int steps, int every) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {degree: 4, box: {cells: [4, 4, 1], max: [2*pi, 2*pi, 8], periodic: [x, y, z]}},"
      " fluid: {viscosity: 0.2, force: ['cos(3*t)*(1 + sin(x))', 0, 0]},"
      " time: {scheme: auto, end: 0.4, step: 0.4/%d}, pressure: {tolerance: 1e-10},"
      " initial: {velocity: ['sin(x)*cos(y)', '-cos(x)*sin(y)', 0]}}",
      steps);
  int changes = 0;
  for (int step = 1; step <= steps; step++) {
    const SchemeKind before = scheme_of(&test);
    /* The run itself returns from imex after one step. */
    if (every > 0 && step % every == every - 1)
      test.flow->status.scheme.kind = SCHEME_IMEX;
    ck_ok(flow_advance(test.flow, 0.4));
    changes += test.flow->method.kind != before;
  }
  ck_assert_int_eq(changes, every > 0 ? 2 * steps / every : 0);
  return test;
}

/* In the velocity along x, and in the pressure. */
static void find_errors(int steps, const TestFlow *reference, double errors[2]) {
  TestFlow test = run_with_changes(steps, 2);
  const double *found[2] = {flow_velocity(test.flow, 0)};
  const double *expected[2] = {flow_velocity(reference->flow, 0)};
  ck_ok(flow_pressure(test.flow, &found[1]));
  ck_ok(flow_pressure(reference->flow, &expected[1]));
  const Space *space = flow_space(test.flow);
  errors[0] = errors[1] = 0;
  for (int32_t i = 0; i < 2 * space->size; i++)
    errors[i % 2] +=
        space->owned_mass[i / 2] * PetscSqr(found[i % 2][i / 2] - expected[i % 2][i / 2]);
  MPI_Allreduce(MPI_IN_PLACE, errors, 2, MPI_DOUBLE, MPI_SUM, space->comm);
  test_flow_destroy(&test);
}

/* A change at every step would leave the first order, if each cost a step of that order. */
START_TEST(changes_keep_the_second_order) {
  TestFlow reference = run_with_changes(320, 0);
  double coarse[2], fine[2];
  find_errors(40, &reference, coarse);
  find_errors(80, &reference, fine);
  for (int i = 0; i < 2; i++)
    ck_assert_msg(log2(coarse[i] / fine[i]) / 2 > 1.8, "%s: from %g to %g",
                  i ? "pressure" : "velocity", sqrt(coarse[i]), sqrt(fine[i]));
  test_flow_destroy(&reference);
}
END_TEST

#define SINE(n) " - 32/(" #n "*pi)^3*sin(" #n "*pi*y)*exp(-(" #n "*pi)^2*t)"

/* The first is Stokes' first problem, and the second his second. */
static const struct {
  const char *grading, *text, *exact;
} TRANSIENTS[] = {
    {"{ratio: 10, towards: min}",
     "fluid: {viscosity: 0.01}, time: {end: 1},"
     " boundaries: {ymin: {type: velocity, velocity: [1, 0, 0]}, ymax: {type: wall}}",
     "erfc(5*y/sqrt(t))"},
    {"{ratio: 10, towards: min}",
     "fluid: {viscosity: 0.01}, time: {end: 3}, initial: {velocity: ['-exp(-10*y)*sin(10*y)', 0, "
     "0]},"
     " boundaries: {default: {type: velocity, velocity: ['exp(-10*y)*sin(2*t - 10*y)', 0, 0]}}",
     "exp(-10*y)*sin(2*t - 10*y)"},
    {"{ratio: 3, towards: both}",
     "fluid: {viscosity: 1, force: [8, 0, 0]}, time: {end: 0.15}, boundaries: {default: {type: "
     "wall}}",
     "4*y*(1 - y)" SINE(1) SINE(3) SINE(5)},
    {"s",
     "fluid: {viscosity: 1}, time: {end: 2/pi^2}, boundaries: {default: {type: wall}},"
     " initial: {velocity: ['exp(2)*sin(pi*y)', 0, 0]}",
     "exp(2 - pi^2*t)*sin(pi*y)"}};

/* The tolerances are those of a unit speed on these meshes: at degree 1, (pi / 64)^2 / 6. */
START_TEST(long_steps_follow_a_transient) {
  const int degree = _i % 2 ? 4 : 1, across = degree == 1 ? 2 : 1;
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {degree: %d, box: {cells: [%d, %d, %d], periodic: [x, z], grading: {y: %s}}}, %s,"
      " exact: {velocity: ['%s', 0, 0]}}",
      degree, across, degree == 1 ? 64 : 8, across, TRANSIENTS[_i / 2].grading,
      TRANSIENTS[_i / 2].text, TRANSIENTS[_i / 2].exact);
  test_flow_run(&test);
  const FlowStatus *status = flow_status(test.flow);
  ck_assert_int_eq(scheme_of(&test), SCHEME_IMEX);
  ck_assert_double_lt((double)status->step, status->time / status->viscous_limit / 5);
  ck_assert_double_lt(test_flow_nodal_error(&test, 0), degree == 1 ? 4e-4 : 4e-5);
  test_flow_destroy(&test);
}
END_TEST

/* Explicit steps would number 1e7. Growing by 2% from the viscous time takes 650. */
START_TEST(rounding_errors_at_rest_do_not_hold_the_step_back) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {degree: 2, box: {cells: [2, 4, 2], grading: {y: {ratio: 300, towards: min}}}},"
      " fluid: {viscosity: 0.1, force: [1, -9.81, 0]}, boundaries: {default: {type: wall}},"
      " time: {end: 10}}");
  while (flow_status(test.flow)->time < 10 && flow_status(test.flow)->step < 800)
    ck_ok(flow_advance(test.flow, 10));
  ck_assert_double_eq(flow_status(test.flow)->time, 10);
  ck_assert_double_lt(flow_status(test.flow)->top_speed, 1e-9);
  test_flow_destroy(&test);
}
END_TEST

static double time_to_settle(const char *scheme) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {box: {cells: [16, 16, 2], periodic: z}}, fluid: {viscosity: 1},"
      " boundaries: {ymax: {type: velocity, velocity: [1, 0, 0]}, default: {type: wall}},"
      " time: {end: 100, steady: 1e-4, scheme: %s}}",
      scheme);
  while (!(flow_status(test.flow)->change_rate < 1e-4))
    ck_ok(flow_advance(test.flow, 100));
  const double time = flow_status(test.flow)->time;
  test_flow_destroy(&test);
  return time;
}

/* With steps at the convective limit the pressure lags, and it takes ten times as long. */
START_TEST(a_creeping_flow_settles_when_it_should) {
  ck_assert_double_eq_tol(time_to_settle("auto") / time_to_settle("explicit-star"), 1, 0.05);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_test(large_tests(), a_creeping_flow_settles_when_it_should);
  tcase_add_test(large_tests(), rounding_errors_at_rest_do_not_hold_the_step_back);
  tcase_add_test(tests, the_first_choice_follows_the_limits);
  tcase_add_test(tests, the_choice_follows_the_flow_without_dithering);
  tcase_add_test(large_tests(), changes_keep_the_second_order);
  add_sampled_tests(large_tests(), long_steps_follow_a_transient, 8, 8, 3);
}
