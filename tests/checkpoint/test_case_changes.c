#include "checkpoint/case_changes.h"
#include "support/suite.h"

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
  tcase_add_test(tests, changed_settings_are_listed_by_key);
}
