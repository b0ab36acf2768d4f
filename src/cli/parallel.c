#include "cli/parallel.h"

#include <dlfcn.h>
#include <unistd.h>

enum { PATIENCE_SECONDS = 60, POLL_MICROSECONDS = 200 };

/* A communicator of its own keeps the last barrier apart from a collective that others wait in. */
static MPI_Comm last_meeting;
static char **petsc_arguments;

/* Each core has a rank already, so threads in the BLAS only get in each other's way. */
static void keep_blas_to_one_thread(void) {
  void (*set_threads)(int);
  *(void **)&set_threads = dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
  if (set_threads && !getenv("OPENBLAS_NUM_THREADS"))
    set_threads(1);
}

PetscErrorCode parallel_start(char *program, int option_count, char **options) {
  keep_blas_to_one_thread();
  char *const leading[] = {program, "-skip_petscrc", "-no_signal_handler"};
  const int leading_count = sizeof leading / sizeof *leading;
  int count = leading_count + option_count;
  petsc_arguments = calloc((size_t)count + 1, sizeof *petsc_arguments);
  if (!petsc_arguments)
    return PETSC_ERR_MEM;
  for (int i = 0; i < count; i++)
    petsc_arguments[i] = i < leading_count ? leading[i] : options[i - leading_count];
  PetscCall(PetscInitialize(&count, &petsc_arguments, NULL, NULL));
  PetscCall(error_install_handler());
  PetscCallMPI(MPI_Comm_dup(PETSC_COMM_WORLD, &last_meeting));
  return 0;
}

bool parallel_all_ranks_fail(void) {
  MPI_Request request;
  MPI_Ibarrier(last_meeting, &request);
  const double deadline = MPI_Wtime() + PATIENCE_SECONDS;
  int arrived = 0;
  while (MPI_Test(&request, &arrived, MPI_STATUS_IGNORE) == MPI_SUCCESS && !arrived &&
         MPI_Wtime() < deadline)
    usleep(POLL_MICROSECONDS);
  return arrived;
}

PetscErrorCode parallel_finish(void) {
  PetscCallMPI(MPI_Comm_free(&last_meeting));
  PetscCall(PetscPopErrorHandler());
  PetscCall(PetscFinalize());
  free(petsc_arguments);
  return 0;
}

bool parallel_is_first_process(void) {
  static const char *const variables[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"};
  for (size_t i = 0; i < sizeof variables / sizeof *variables; i++) {
    const char *rank = getenv(variables[i]);
    if (rank)
      return strcmp(rank, "0") == 0;
  }
  return true;
}
