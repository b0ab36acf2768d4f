#include "support/suite.h"

#include "base/log.h"
#include "support/leaks.h"
#include <stdlib.h>

static TCase *large;
static bool has_large_tests, ran_large_tests;

TCase *large_tests(void) {
  has_large_tests = true;
  return large;
}

void add_sampled_tests(TCase *tests, const TTest *test, int count, int quick, int stride) {
  for (int i = 0; i < count; i++)
    if (getenv("OCTAFLOW_LONG") || (i < quick && i % stride == 0))
      tcase_add_loop_test(tests, test, i, i + 1);
}

static void note_large_tests(void) {
  ran_large_tests = true;
}

void report_skip(const char *what) {
  printf("skipped: %s\n", what);
  fflush(stdout);
}

int main(int argc, char **argv) {
  if (leaks_start_mpi(&argc, &argv) != MPI_SUCCESS)
    return EXIT_FAILURE;
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(error_install_handler());
  log_set_quiet(true);
  int rank;
  MPI_Comm_rank(PETSC_COMM_WORLD, &rank);

  Suite *suite = suite_create(argv[0]);
  TCase *tests = tcase_create("all");
  large = tcase_create("large");
  tcase_set_tags(large, "large");
  tcase_add_unchecked_fixture(large, note_large_tests, NULL);
  add_tests(tests);
  suite_add_tcase(suite, tests);
  suite_add_tcase(suite, large);
  SRunner *runner = srunner_create(suite);
  srunner_set_fork_status(runner, CK_NOFORK); /* MPI does not survive a fork */
  srunner_run_all(runner, rank == 0 ? CK_NORMAL : CK_SILENT);
  if (srunner_ntests_failed(runner) > 0) {
    if (rank != 0)
      srunner_print(runner, CK_NORMAL);
    fflush(stdout);
    MPI_Abort(PETSC_COMM_WORLD, EXIT_FAILURE);
  }
  if (srunner_ntests_run(runner) == 0)
    report_skip("all tests");
  else if (has_large_tests && !ran_large_tests)
    report_skip("the large tests");
  srunner_free(runner);
  PetscCall(PetscFinalize());
  return leaks_end_mpi() == MPI_SUCCESS ? EXIT_SUCCESS : EXIT_FAILURE;
}
