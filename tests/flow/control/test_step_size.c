/* The automatic step and time.steady, against exact solutions of flows that are slow enough for no
 * limit of stability to help. */
#include "flow/state.h"
#include "simulation/schedule.h"
#include "support/meshes.h"
#include "support/suite.h"

static const char *const SCHEMES[] = {"scheme: explicit-star", "scheme: imex", "scheme: explicit",
                                      "scheme: implicit", "order: 1"};
enum { SCHEME_COUNT = sizeof SCHEMES / sizeof *SCHEMES, IMEX = 1, IMPLICIT = 3 };

/* One leaf, which leaves all other ranks empty. */
#define BOX "mesh: {box: {cells: [2, 2, 2], periodic: [x, y, z]}, block: 2}"
#define HANGING                                                                                    \
  "mesh: {box: {cells: [4, 2, 2], max: [2, 1, 1]}, block: 2,"                                      \
  " regions: [{where: 'x < 1', refine: 1}]}"
#define LAYERS "mesh: {box: {cells: [2, 16, 2], max: [1e3, 1, 1e3], periodic: [x, z]}, block: 2}"

typedef struct {
  double error, last_error, top_speed, time;
  int64_t steps;
} Outcome;

/* Runs the flow as `octaflow run` does, and destroys it. The error is the largest after `from`. */
static Outcome follow(TestFlow test, double from) {
  const FlowStatus *status = flow_status(test.flow);
  Outcome outcome = {0};
  while (!schedule_is_finished(test.settings, status)) {
    ck_ok(flow_advance(test.flow, test.settings->time.end));
    ck_assert_int_lt(status->step, 5000);
    outcome.last_error = status->time > from ? test_flow_nodal_error(&test, 0) : 0;
    outcome.error = fmax(outcome.error, outcome.last_error);
    outcome.top_speed = fmax(outcome.top_speed, sqrt(2 * status->kinetic_energy));
  }
  outcome.time = status->time;
  outcome.steps = status->step;
  test_flow_destroy(&test);
  return outcome;
}

static TestFlow pushed_box(const char *force, const char *exact, double end, const char *time) {
  return test_flow_create(PETSC_COMM_WORLD,
                          "{" BOX ", fluid: {viscosity: 0, force: ['%s', 0, 0]},"
                          " exact: {velocity: ['%s', 0, 0]}, time: {end: %.17g, %s}}",
                          force, exact, end, time);
}

static TestFlow plug_flow(MPI_Comm comm, const char *inflow, double end, const char *time) {
  return test_flow_create(comm,
                          "{" HANGING ", fluid: {viscosity: 0.01}, time: {end: %g, %s},"
                          " boundaries: {xmin: {type: velocity, velocity: ['%s', 0, 0]},"
                          "  xmax: {type: outflow}, default: {type: slip}},"
                          " exact: {velocity: ['%s', 0, 0]}}",
                          end, time, inflow, inflow);
}

START_TEST(a_force_is_integrated_whatever_its_shape_and_units) {
  const struct {
    const char *force, *exact;
    double end, peak;
    int most_steps;
  } cases[] = {{"1e-3*cos(t)", "1e-3*sin(t)", 4 * M_PI, 1e-3, 1000},
               {"1e6*sin(1e6*t)", "1 - cos(1e6*t)", 1e-5, 2, 800},
               {"1e-3*(t > 700 && t < 700.1)", "1e-3*min(max(t - 700, 0), 0.1)", 1000, 1e-4, 200},
               {"1e-9*exp(-(t - 9)^2)", "1e-9*sqrt(pi)/2*erfc(9 - t)", 1e6, 1.77e-9, 900},
               {"1e-3*sign(sin(pi*t))", "1e-3*(1 - abs(mod(t, 2) - 1))", 4.5, 1e-3, 200},
               {"1e-3*max(1 - t, 0)", "1e-3*(1 - max(1 - t, 0)^2)/2", 100, 5e-4, 300}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    const Outcome run =
        follow(pushed_box(cases[i].force, cases[i].exact, cases[i].end, SCHEMES[_i]), 0);
    ck_assert_msg(run.error < 0.02 * cases[i].peak && run.steps <= cases[i].most_steps,
                  "%s: off by %g in %d steps", cases[i].force, run.error, (int)run.steps);
  }
}
END_TEST

/* The constant is integrated exactly, so the error is that of the wiggle. */
START_TEST(a_wiggle_on_a_constant_or_after_a_large_event_is_resolved) {
  Outcome run =
      follow(pushed_box("1e-3 + 1e-9*cos(10*t)", "1e-3*t + 1e-10*sin(10*t)", 3, SCHEMES[_i]), 0);
  ck_assert_double_lt(run.error, 0.02 * 1e-10);
  run = follow(pushed_box("1e-3*(t > 9.9) + 1e-6*cos(10*t)", "1e-7*sin(10*t)", 10, SCHEMES[_i]),
               INFINITY);
  ck_assert_int_gt(run.steps, 16 * 15); /* in each of its periods */
}
END_TEST

START_TEST(a_spot_of_force_is_found_in_space_and_time) {
  const char *const cases[][2] = {
      {"exp(-(10*(y - t + 50))^2)", "sqrt(pi)/20*erfc(10*(y - t + 50))"},
      {"(abs(y - 0.5) < 0.02)*(abs(t - 70) < 0.05)",
       "(abs(y - 0.5) < 0.02)*min(max(t - 69.95, 0), 0.1)"},
      {"0.1*(y < t - 50 && t < 52)", "0.1*max(min(t, 52) - 50 - y, 0)"}};
  const Outcome run =
      follow(test_flow_create(PETSC_COMM_WORLD,
                              "{" LAYERS ", fluid: {viscosity: 0, force: ['%s', 0, 0]},"
                              " boundaries: {default: {type: slip}}, time: {end: 100},"
                              " exact: {velocity: ['%s', 0, 0]}}",
                              cases[_i][0], cases[_i][1]),
             0);
  ck_assert_double_lt(run.error, 0.02 * 0.1);
  ck_assert_int_lt(run.steps, 700);
}
END_TEST

START_TEST(a_late_pulse_at_the_inlet_is_met_with_the_same_steps_on_any_ranks) {
  const char *pulse = "0.01*exp(-((t - 30)/0.2)^2)";
  const Outcome run = follow(plug_flow(PETSC_COMM_WORLD, pulse, 31, SCHEMES[_i]), 0);
  ck_assert_double_eq_tol(run.top_speed, 0.01, 1e-4);
  ck_assert_double_lt(run.error, 2e-4);
  ck_assert_int_eq(follow(plug_flow(PETSC_COMM_SELF, pulse, 31, SCHEMES[_i]), 31).steps, run.steps);
}
END_TEST

START_TEST(a_jump_at_the_inlet_does_not_overshoot) {
  TestFlow test = plug_flow(PETSC_COMM_WORLD, "t > 1", 1.5, SCHEMES[_i]);
  const Space *space = flow_space(test.flow);
  while (flow_status(test.flow)->time < 1.5) {
    ck_ok(flow_advance(test.flow, 1.5));
    double fastest = 0;
    for (int32_t i = 0; i < space->size; i++)
      fastest = fmax(fastest, flow_velocity(test.flow, 0)[i]);
    MPI_Allreduce(MPI_IN_PLACE, &fastest, 1, MPI_DOUBLE, MPI_MAX, space->comm);
    ck_assert_double_lt(fastest, 1.08);
  }
  ck_assert_double_lt(test_flow_nodal_error(&test, 0), 0.01);
  ck_assert_int_lt(flow_status(test.flow)->step, 150);
  test_flow_destroy(&test);
}
END_TEST

/* Only the difference of the two pressures moves the plug. */
START_TEST(an_outflow_pressure_is_followed) {
  const Outcome run =
      follow(test_flow_create(PETSC_COMM_WORLD,
                              "{" HANGING ", fluid: {viscosity: 1e-4}, time: {end: 10, %s},"
                              " boundaries: {xmin: {type: outflow, pressure: '2e-4*cos(t)'},"
                              "  xmax: {type: outflow}, default: {type: slip}},"
                              " exact: {velocity: ['1e-4*sin(t)', 0, 0]}}",
                              SCHEMES[_i]),
             0);
  ck_assert_double_lt(run.error, 0.02 * 1e-4);
}
END_TEST

/* Fourier series; the terms that are left out are below 1e-4 from t = 0.05 on. */
START_TEST(viscous_transients_are_followed_however_late_the_end) {
  const struct {
    const char *wall, *force, *initial, *exact;
    double from;
  } cases[] = {{"1", "0", "0",
                "1 - y - 2/pi*(sin(pi*y)*exp(-pi^2*t) + sin(2*pi*y)/2*exp(-4*pi^2*t)"
                " + sin(3*pi*y)/3*exp(-9*pi^2*t))",
                0.05},
               {"t > 7", "0", "0",
                "1 - y - 2/pi*(sin(pi*y)*exp(pi^2*(7 - t)) + sin(2*pi*y)/2*exp(4*pi^2*(7 - t))"
                " + sin(3*pi*y)/3*exp(9*pi^2*(7 - t)))",
                7.05},
               {"0", "8", "0",
                "4*y*(1 - y) - 32/pi^3*(sin(pi*y)*exp(-pi^2*t) + sin(3*pi*y)/27*exp(-9*pi^2*t))",
                0.05},
               {"0", "0", "sin(pi*y)", "sin(pi*y)*exp(-pi^2*t)", 0}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    const Outcome run = follow(
        test_flow_create(PETSC_COMM_WORLD,
                         "{" LAYERS ", fluid: {viscosity: 1, force: [%s, 0, 0]},"
                         " initial: {velocity: ['%s', 0, 0]}, exact: {velocity: ['%s', 0, 0]},"
                         " boundaries: {ymin: {type: velocity, velocity: ['%s', 0, 0]},"
                         "  ymax: {type: wall}}, time: {end: 1000, steady: 1e-3, %s}}",
                         cases[i].force, cases[i].initial, cases[i].exact, cases[i].wall,
                         SCHEMES[_i ? IMPLICIT : IMEX]),
        cases[i].from);
    ck_assert_double_lt(run.error, 0.01);
    ck_assert_double_gt(run.time, cases[i].from + 0.8);
    ck_assert_double_lt(run.time, cases[i].from + 2);
  }
}
END_TEST

START_TEST(no_step_from_rest_outruns_the_speed_that_it_brings) {
  const char *const forces[] = {"100", "100*(t > 50)"};
  for (int i = 0; i < 2; i++) {
    TestFlow test = pushed_box(forces[i], "0", 1e4, SCHEMES[_i]);
    const FlowStatus *status = flow_status(test.flow);
    while (status->kinetic_energy < 1e3) {
      ck_ok(flow_advance(test.flow, 1e4));
      const double cells_crossed = sqrt(2 * status->kinetic_energy) * status->step_size / 0.5;
      ck_assert_double_lt(cells_crossed, _i == IMPLICIT ? 1.2 : 0.75);
    }
    test_flow_destroy(&test);
  }
}
END_TEST

/* 85% of the Courant limit 0.69, in cells of 0.5 at a speed of 1. */
START_TEST(constant_data_leave_the_step_at_the_limit_or_the_cap) {
  const char *const times[] = {"", "max_step: 0.1", "max_step: 0.099999"};
  const int steps[] = {(int)ceil(10 / (0.85 * 0.69 * 0.5)), 100, 101};
  const Outcome run =
      follow(test_flow_create(PETSC_COMM_WORLD,
                              "{" BOX ", fluid: {viscosity: 0, force: ['0*t', 0, 0]},"
                              " initial: {velocity: [1, 0, 0]}, time: {end: 10, %s}}",
                              times[_i]),
             INFINITY);
  ck_assert_int_eq(run.steps, steps[_i]);
}
END_TEST

static TestFlow resume_copy(TestFlow *original, TestFlow copy) {
  FlowState from, to;
  flow_state(original->flow, &from);
  flow_state(copy.flow, &to);
  for (int i = 0; i < from.field_count; i++)
    memcpy(to.fields[i].values, from.fields[i].values,
           sizeof(double) * flow_space(copy.flow)->size);
  const size_t sizes[] = {[STATE_REAL] = sizeof(double),
                          [STATE_COUNT] = sizeof(int64_t),
                          [STATE_FLAG] = sizeof(bool),
                          [STATE_WORD] = FLOW_WORD_SIZE};
  for (int i = 0; i < from.value_count; i++)
    memcpy(to.values[i].word, from.values[i].word, sizes[from.values[i].type]);
  ck_ok(flow_resume(copy.flow));
  return copy;
}

START_TEST(a_resumed_flow_takes_the_same_steps) {
  const char *inflow = "0.1*(t > 0.5)*cos(t)";
  TestFlow unbroken = plug_flow(PETSC_COMM_WORLD, inflow, 1, SCHEMES[_i]);
  TestFlow resumed = plug_flow(PETSC_COMM_WORLD, inflow, 1, SCHEMES[_i]);
  while (flow_status(unbroken.flow)->time <= 0.5)
    ck_ok(flow_advance(unbroken.flow, 1));
  resumed = resume_copy(&unbroken, resumed);
  while (flow_status(unbroken.flow)->time < 1) {
    ck_ok(flow_advance(unbroken.flow, 1));
    ck_ok(flow_advance(resumed.flow, 1));
    ck_assert_double_eq_tol(flow_status(resumed.flow)->time, flow_status(unbroken.flow)->time,
                            1e-12);
  }
  test_flow_destroy(&unbroken);
  test_flow_destroy(&resumed);
}
END_TEST

/* A step takes the force at its middle, so the last good one may end just before t = 2 or just
 * after. The steps shrink towards the root, whose slope has no bound. */
START_TEST(a_value_that_is_not_finite_fails_only_when_it_is_reached) {
  TestFlow test = pushed_box("1e-3*sqrt(2 - t)", "0", 10, "");
  PetscErrorCode code = 0;
  while (!code && flow_status(test.flow)->time < 10)
    code = flow_advance(test.flow, 10);
  ck_assert_int_eq(code, ERROR_INPUT);
  ck_assert_double_eq_tol(flow_status(test.flow)->time, 2, 1e-6);
  test_flow_destroy(&test);
}
END_TEST

START_TEST(steady_waits_for_the_data_and_no_longer) {
  const struct {
    const char *inflow;
    double earliest, latest;
  } cases[] = {/* The slopes fall below 1e-4 at t = 13.8 and t = 6.9. */
               {"0.05*(1 + tanh(t - 10))", 13.7, 17},
               {"0.1*(1 - exp(-t))", 6.8, 10},
               {"0.01 + 0.01*(abs(t - 20) < 0.01)", 20.01, 28},
               {"0.01 + 1e-6*t", 30, 30},
               {"0.01 + 1e-4*cos(2*pi*t/30)", 30, 30}};
  const char *const times[] = {"steady: 1e-4", "steady: 1e-4, step: 0.1"};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    const Outcome run = follow(plug_flow(PETSC_COMM_WORLD, cases[i].inflow, 30, times[_i]), 30);
    ck_assert_msg(run.time >= cases[i].earliest && run.time <= cases[i].latest, "%s: ended at %g",
                  cases[i].inflow, run.time);
  }
}
END_TEST

START_TEST(steady_waits_for_a_weak_force_but_not_for_a_fluid_at_rest) {
  const Outcome weak =
      follow(test_flow_create(PETSC_COMM_WORLD,
                              "{" LAYERS ", fluid: {viscosity: 1, force: [8e-6, 0, 0]},"
                              " boundaries: {default: {type: wall}}, time: {end: 10, steady: 1e-4},"
                              " exact: {velocity: ['4e-6*y*(1 - y)', 0, 0]}}"),
             0.5);
  ck_assert_double_gt(weak.time, 0.5);
  ck_assert_double_lt(weak.time, 1);
  ck_assert_double_lt(weak.last_error, 0.01 * 1e-6);
  ck_assert_int_eq(follow(pushed_box("0", "0", 10, "steady: 1e-4"), 0).steps, 10);
}
END_TEST

START_TEST(a_fixed_step_is_faulted_only_for_passing_over_a_peak) {
  const struct {
    const char *force;
    bool is_missed;
  } cases[] = {{"sin(20*pi*t)", true},
               {"abs(t - 7.33) < 0.01", true},
               {"9.81 + 1e-3*sin(30*t)", true},
               {"sin(3*t)", false},
               {"t > 1.05", false},
               {"min(t, 1)", false}};
  TestFlow test = pushed_box(cases[_i].force, "0", 10, "step: 0.1");
  FlowForecast forecast;
  ck_ok(flow_forecast(test.flow, 10, &forecast));
  ck_assert_int_eq(forecast.missed != NULL, cases[_i].is_missed);
  ck_assert(!forecast.missed || strstr(forecast.missed, "fluid.force"));
  test_flow_destroy(&test);
}
END_TEST

void add_tests(TCase *tests) {
  add_sampled_tests(large_tests(), a_force_is_integrated_whatever_its_shape_and_units, SCHEME_COUNT,
                    2, 1);
  tcase_add_loop_test(tests, a_wiggle_on_a_constant_or_after_a_large_event_is_resolved, 0, 2);
  add_sampled_tests(large_tests(), a_spot_of_force_is_found_in_space_and_time, 3, 1, 1);
  tcase_add_loop_test(tests, a_late_pulse_at_the_inlet_is_met_with_the_same_steps_on_any_ranks, 0,
                      2);
  add_sampled_tests(large_tests(), a_jump_at_the_inlet_does_not_overshoot, SCHEME_COUNT, 2, 1);
  tcase_add_loop_test(tests, an_outflow_pressure_is_followed, 0, 3);
  tcase_add_loop_test(large_tests(), viscous_transients_are_followed_however_late_the_end, 0, 2);
  add_sampled_tests(large_tests(), no_step_from_rest_outruns_the_speed_that_it_brings, SCHEME_COUNT,
                    2, 1);
  tcase_add_loop_test(tests, constant_data_leave_the_step_at_the_limit_or_the_cap, 0, 3);
  tcase_add_loop_test(tests, a_resumed_flow_takes_the_same_steps, 0, SCHEME_COUNT);
  tcase_add_test(tests, a_value_that_is_not_finite_fails_only_when_it_is_reached);
  tcase_add_loop_test(large_tests(), steady_waits_for_the_data_and_no_longer, 0, 2);
  tcase_add_test(tests, steady_waits_for_a_weak_force_but_not_for_a_fluid_at_rest);
  tcase_add_loop_test(tests, a_fixed_step_is_faulted_only_for_passing_over_a_peak, 0, 6);
}
