#include "base/error.h"

#include <stdarg.h>

static char message[16384];
static void (*end_job_for_bad_option)(void);

PetscErrorCode error_raise(PetscErrorCode code, const char *format, ...) {
  char text[sizeof message];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  memcpy(message, text, strlen(text) + 1);
  return code;
}

const char *error_message(void) {
  return message;
}

bool error_is_for_user(PetscErrorCode code) {
  return code == ERROR_INPUT || code == ERROR_DIVERGED || code == ERROR_WRITE;
}

PetscErrorCode error_agree(MPI_Comm comm, PetscErrorCode code) {
  int rank, size;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &size);
  int first = code ? rank : size;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm);
  if (first == size)
    return code;
  int shared = (int)code;
  MPI_Bcast(&shared, 1, MPI_INT, first, comm);
  MPI_Bcast(message, sizeof message, MPI_CHAR, first, comm);
  return (PetscErrorCode)shared;
}

static PetscErrorCode trace_faults(MPI_Comm comm, int line, const char *function, const char *file,
                                   PetscErrorCode code, PetscErrorType type, const char *text,
                                   void *context) {
  if (error_is_for_user(code))
    return code;
  const bool blames_option = code == PETSC_ERR_ARG_UNKNOWN_TYPE ||
                             (function && strstr(function, "PetscOptions") == function);
  if (type == PETSC_ERROR_INITIAL && blames_option && end_job_for_bad_option) {
    error_raise(ERROR_INPUT, "PETSc rejects an option: %s", text ? text : "");
    end_job_for_bad_option();
  }
  if (type == PETSC_ERROR_INITIAL)
    error_raise(code, "%s", text ? text : "");
  return PetscTraceBackErrorHandler(comm, line, function, file, code, type, text, context);
}

PetscErrorCode error_install_handler(void) {
  return PetscPushErrorHandler(trace_faults, NULL);
}

void error_on_bad_option(void (*end_job)(void)) {
  end_job_for_bad_option = end_job;
}
