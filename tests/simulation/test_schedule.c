#include "simulation/schedule.h"
#include "support/suite.h"

static double next_output(double end, double time, double step) {
  const Case settings = {.time.end = end, .output.interval = 0.1};
  return schedule_next_output(&settings, &(FlowStatus){.time = time, .step_size = step});
}

START_TEST(every_output_time_comes_once) {
  int count = 0;
  for (double time = 0; time < 1000; count++)
    time = next_output(1000, time, 0.01);
  ck_assert_int_eq(count, 10000);
}
END_TEST

START_TEST(an_output_time_never_forces_a_sliver) {
  ck_assert_double_eq(next_output(0.3, 0.2, 0.01), 0.3); /* 3 * 0.1 is not 0.3 */
  ck_assert_double_eq(next_output(0.2001, 0.1, 0.01), 0.2001);
  ck_assert_double_eq(next_output(1, 0.0999, 0.01), 0.2); /* a run that ended there, extended */
  ck_assert_double_eq(next_output(1, 0.095, 0.01), 0.1);
}
END_TEST

START_TEST(a_checkpoint_falls_on_the_first_step_at_or_past_its_time) {
  ck_assert(schedule_has_passed(0.1, 0.29, 0.3));
  ck_assert(!schedule_has_passed(0.1, 0.3, 0.31));
  ck_assert(schedule_has_passed(0.1, 0.39, 0.42));
  ck_assert(!schedule_has_passed(0, 0, 1));
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_test(tests, every_output_time_comes_once);
  tcase_add_test(tests, an_output_time_never_forces_a_sliver);
  tcase_add_test(tests, a_checkpoint_falls_on_the_first_step_at_or_past_its_time);
}
