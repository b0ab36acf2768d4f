/* Starts and ends MPI and PETSc around a command. */
#ifndef OCTAFLOW_CLI_PARALLEL_H
#define OCTAFLOW_CLI_PARALLEL_H

#include "base/error.h"

/* PETSc sees these options and PETSC_OPTIONS, but no .petscrc that happens to lie around. */
PetscErrorCode parallel_start(char *program, int option_count, char **options);

/* Called after an error: whether every other rank calls it too within a minute. */
bool parallel_all_ranks_fail(void);

PetscErrorCode parallel_finish(void);

/* Before MPI has started: whether the launcher's variables leave this process as the first. */
bool parallel_is_first_process(void);

#endif
