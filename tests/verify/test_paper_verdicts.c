/* How errors on either side of the paper's are judged. */
#include "support/suite.h"
#include "verify/paper_tables.h"

/* With one norm of the paper's own errors scaled. */
static PaperVerdict judge_scaled(const char *scheme, int norm, double factor) {
  const PaperRun run = {scheme, 1, 32, 1.0 / 128, 1};
  FlowErrors ours = *paper_errors(run);
  double *const norms[PAPER_NORMS] = {&ours.velocity_l2, &ours.velocity_h1, &ours.pressure_l2};
  *norms[norm] *= factor;
  return paper_judge(run, &ours);
}

START_TEST(every_norm_of_every_scheme_is_bounded_on_both_sides) {
  const char *scheme = PAPER_SCHEME_NAMES[_i];
  for (int norm = 0; norm < PAPER_NORMS; norm++) {
    ck_assert_int_eq(judge_scaled(scheme, norm, 0.95), PAPER_AGREES);
    ck_assert_int_eq(judge_scaled(scheme, norm, 1.05), PAPER_AGREES);
    ck_assert_int_ne(judge_scaled(scheme, norm, 0.8), PAPER_AGREES);
    ck_assert_int_eq(judge_scaled(scheme, norm, 1.2), PAPER_DISAGREES);
    ck_assert_int_eq(judge_scaled(scheme, norm, 0.1), PAPER_DISAGREES);
    ck_assert_int_eq(judge_scaled(scheme, norm, NAN), PAPER_DISAGREES);
  }
}
END_TEST

START_TEST(only_the_less_specified_schemes_may_differ) {
  ck_assert_int_eq(judge_scaled("explicit", 2, 0.25), PAPER_DIFFERS);
  ck_assert_int_eq(judge_scaled("implicit", 1, 0.8), PAPER_DIFFERS);
  for (int norm = 0; norm < PAPER_NORMS; norm++)
    ck_assert_int_eq(judge_scaled("explicit-star", norm, 0.9), PAPER_DISAGREES);
}
END_TEST

START_TEST(a_blow_up_agrees_only_with_a_blow_up) {
  const FlowErrors small = {2e-3, 7e-2, 5e-3};
  const PaperRun star = {"explicit-star", 1, 64, 1.0 / 128, 1};
  ck_assert_int_eq(paper_judge(star, NULL), PAPER_AGREES);
  ck_assert_int_eq(paper_judge(star, &small), PAPER_DISAGREES);
  ck_assert_int_eq(paper_judge((PaperRun){"explicit", 1, 64, 1.0 / 128, 1}, &small), PAPER_DIFFERS);
  ck_assert_int_eq(paper_judge((PaperRun){"implicit", 1, 64, 1.0 / 128, 1}, NULL), PAPER_DISAGREES);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, every_norm_of_every_scheme_is_bounded_on_both_sides, 0, PAPER_SCHEMES);
  tcase_add_test(tests, only_the_less_specified_schemes_may_differ);
  tcase_add_test(tests, a_blow_up_agrees_only_with_a_blow_up);
}
