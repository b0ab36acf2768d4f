#include "support/suite.h"

#include "base/log.h"
#include <stdlib.h>

static TCase *large;

TCase *large_tests(void) {
  return large;
}

int main(int argc, char **argv) {
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(error_install_handler());
  log_set_quiet(true);
  int rank;
  MPI_Comm_rank(PETSC_COMM_WORLD, &rank);

  Suite *suite = suite_create(argv[0]);
  TCase *tests = tcase_create("all");
  large = tcase_create("large");
  tcase_set_tags(large, "large");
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
  srunner_free(runner);
  PetscCall(PetscFinalize());
  return EXIT_SUCCESS;
}
