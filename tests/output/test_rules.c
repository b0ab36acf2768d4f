/* The parts of src/io that need neither files nor a flow. */
#include "checkpoint/case_changes.h"
#include "output/monitors/trilinear.h"
#include "output/names.h"
#include "simulation/schedule.h"
#include "support/suite.h"

START_TEST(file_names_stay_in_their_folder_and_apart) {
  ck_assert_str_eq(name_for_file("wake x=2.5").text, "wake x=2.5");
  ck_assert_str_eq(name_for_file("Düse").text, "Düse");
  ck_assert_str_eq(name_for_file("../a\\b\n").text, "%2E.%2Fa%5Cb%0A");
  ck_assert_str_eq(name_for_file("-rf%2F").text, "%2Drf%252F");
  char first[301] = {0}, second[301] = {0};
  memset(first, '?', 300);
  memset(second, '?', 299);
  ck_assert_uint_lt(strlen(name_for_file(first).text), 200);
  ck_assert_str_ne(name_for_file(first).text, name_for_file(second).text);
}
END_TEST

START_TEST(columns_stay_text) {
  char header[100] = "";
  FILE *stream = fmemopen(header, sizeof header, "w");
  name_print_column(stream, "u", "=1+1");
  name_print_column(stream, "u", "a,\"b\"");
  name_print_column(stream, "u", "c;=2\n\xe9");
  fclose(stream);
  ck_assert_str_eq(header, ",u_=1+1,\"u_a,\"\"b\"\"\",u_c%3B=2%0Aé");
}
END_TEST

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

static void warp(const Vector3 reference, Vector3 point) {
  const double x = reference[0], y = reference[1], z = reference[2];
  point[0] = 100 + 10 * x + 2 * y * z;
  point[1] = y + 0.4 * x * y + 0.2 * z;
  point[2] = z + 0.3 * x * y * z;
}

START_TEST(points_are_found_in_a_warped_cell) {
  Vector3 corners[8], point;
  double weights[8];
  for (int corner = 0; corner < 8; corner++)
    warp((Vector3){corner & 1, corner >> 1 & 1, corner >> 2}, corners[corner]);
  unsigned short seed[3] = {1, 2, 3};
  for (int trial = 0; trial < 200; trial++) {
    const Vector3 reference = {erand48(seed), trial % 2 ? erand48(seed) : 1, erand48(seed)};
    warp(reference, point);
    ck_assert_double_lt(trilinear_locate(corners, point, weights), 1e-12);
    ck_assert_double_eq_tol(weights[5], reference[0] * (1 - reference[1]) * reference[2], 1e-11);
  }
  ck_assert_double_eq_tol(trilinear_locate(corners, (Vector3){105, 0.5, -0.01}, weights), 0.01,
                          1e-12);
  ck_assert_double_eq(weights[4] + weights[5] + weights[6] + weights[7], 0);
}
END_TEST

START_TEST(changed_settings_are_listed_by_key) {
  CaseChanges changes;
  ck_ok(case_changes_find("time: {end: 1, step: 2}\nv: [1, [2, 3]]\nold: x",
                          "v: [1, [2, 4]]\ntime:\n  step: 2\n  end: 5\nadded: {a: y}", &changes));
  ck_assert_int_eq(changes.count, 4);
  ck_assert_str_eq(changes.lines[0], "added.a: (not set) -> y");
  ck_assert_str_eq(changes.lines[1], "old: x -> (not set)");
  ck_assert_str_eq(changes.lines[2], "time.end: 1 -> 5");
  ck_assert_str_eq(changes.lines[3], "v[1][1]: 3 -> 4");
  case_changes_clear(&changes);
  ck_ok(case_changes_find("a: 1\nb: [[[{", "a: 1", &changes));
  ck_assert_int_eq(changes.count, 0);
  case_changes_clear(&changes);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_test(tests, file_names_stay_in_their_folder_and_apart);
  tcase_add_test(tests, columns_stay_text);
  tcase_add_test(tests, every_output_time_comes_once);
  tcase_add_test(tests, an_output_time_never_forces_a_sliver);
  tcase_add_test(tests, a_checkpoint_falls_on_the_first_step_at_or_past_its_time);
  tcase_add_test(tests, points_are_found_in_a_warped_cell);
  tcase_add_test(tests, changed_settings_are_listed_by_key);
}
