/* Errors travel up as PETSc codes. The three below are the ones a user can act on: they carry a
 * message and no stack trace, and must have reached every rank by the time they reach cli/. */
#ifndef OCTAFLOW_BASE_ERROR_H
#define OCTAFLOW_BASE_ERROR_H

#include <petscsys.h>
#include <stdbool.h>

#define ERROR_INPUT ((PetscErrorCode)202)
#define ERROR_DIVERGED ((PetscErrorCode)203)
#define ERROR_WRITE ((PetscErrorCode)204)

/* Records the message on this rank and returns the code. The arguments may hold error_message(). */
PetscErrorCode error_raise(PetscErrorCode code, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The message recorded last. */
const char *error_message(void);

bool error_is_for_user(PetscErrorCode code);

/* Collective. Gives all ranks the code and the message of the lowest rank that failed, or 0. */
PetscErrorCode error_agree(MPI_Comm comm, PetscErrorCode code);

/* Keeps PETSc's stack trace for faults of the program, and drops it for the codes above. */
PetscErrorCode error_install_handler(void);

/* Has that handler call `end_job` when PETSc rejects the value of an option, with the message
 * recorded. It must not return: PETSc may have stopped on some ranks only. */
void error_on_bad_option(void (*end_job)(void));

#endif
