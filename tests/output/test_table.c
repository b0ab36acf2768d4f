#include "output/monitors/table.h"
#include "support/scratch.h"
#include "support/suite.h"

static void continue_table(const char *old_text, const char *columns) {
  Table table = {0};
  ck_ok(file_append(scratch_path("t.csv").text, old_text, strlen(old_text)));
  ck_ok(table_open(&table, scratch_path("t").text, columns, 2));
  table_add_row(&table, 3, 0.3, 1, (double[]){7});
  ck_ok(table_flush(&table, false));
  ck_ok(table_flush(&table, true));
  table_close(&table);
}

START_TEST(a_table_continues_after_the_given_step) {
  if (!is_first_rank())
    return;
  static const char *const endings[] = {"", "3,0.3,9\n4,0.4,9\n", "1"};
  continue_table(path_format("step,time,a\n1,0.1,5\n2,0.2,6\n%s", endings[_i]).text, ",a");
  ck_assert_str_eq(scratch_content("t.csv").text, "step,time,a\n1,0.1,5\n2,0.2,6\n3,0.3,7\n");
}
END_TEST

START_TEST(a_table_with_other_columns_is_set_aside) {
  if (!is_first_rank())
    return;
  continue_table("step,time,ab\n2,0.2,6\n3,0.3,9\n", ",a");
  ck_assert_str_eq(scratch_content("t.until-step-2.csv").text, "step,time,ab\n2,0.2,6\n");
  ck_assert_str_eq(scratch_content("t.csv").text, "step,time,a\n3,0.3,7\n");
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_checked_fixture(tests, scratch_make, scratch_remove);
  tcase_add_loop_test(tests, a_table_continues_after_the_given_step, 0, 3);
  tcase_add_test(tests, a_table_with_other_columns_is_set_aside);
}
