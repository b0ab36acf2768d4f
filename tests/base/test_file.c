#include "support/scratch.h"
#include "support/suite.h"
#include <signal.h>
#include <sys/resource.h>

START_TEST(a_failed_write_leaves_the_old_content) {
  if (!is_first_rank())
    return;
  const Path path = scratch_path("old");
  struct rlimit limit;
  NewFile file;
  ck_ok(file_append(path.text, "old\n", 4));
  getrlimit(RLIMIT_FSIZE, &limit);
  signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &(struct rlimit){6, limit.rlim_max});
  const PetscErrorCode appended = file_append(path.text, "a long row\n", 11);
  PetscErrorCode replaced = file_begin(&file, path.text);
  if (!replaced) {
    fputs("a long text\n", file.stream);
    replaced = file_commit(&file);
  }
  setrlimit(RLIMIT_FSIZE, &limit);
  ck_assert_int_eq(appended, ERROR_WRITE);
  ck_assert_int_eq(replaced, ERROR_WRITE);
  ck_assert_str_eq(scratch_content("old").text, "old\n");
  ck_assert(!file_exists(file.partial.text));
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_checked_fixture(tests, scratch_make, scratch_remove);
  tcase_add_test(tests, a_failed_write_leaves_the_old_content);
}
