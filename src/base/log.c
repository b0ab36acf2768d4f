#include "base/log.h"

#include <stdarg.h>

static bool is_quiet, keeps_warnings;
static int warning_count;
static char **warnings;

static void keep_warning(const char *format, va_list arguments) {
  char **longer = realloc(warnings, sizeof *warnings * ((size_t)warning_count + 1));
  if (!longer)
    return;
  warnings = longer;
  if (vasprintf(&warnings[warning_count], format, arguments) >= 0)
    warning_count++;
}

static void print_line(FILE *stream, const char *prefix, const char *format, va_list arguments) {
  int rank = 0, has_mpi;
  MPI_Initialized(&has_mpi);
  if (has_mpi)
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank != 0)
    return;
  fputs(prefix, stream);
  vfprintf(stream, format, arguments);
  fputc('\n', stream);
  fflush(stream);
}

void log_info(const char *format, ...) {
  if (is_quiet)
    return;
  va_list arguments;
  va_start(arguments, format);
  print_line(stdout, "", format, arguments);
  va_end(arguments);
}

void log_warning(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  print_line(stderr, "warning: ", format, arguments);
  va_end(arguments);
  if (!keeps_warnings)
    return;
  va_start(arguments, format);
  keep_warning(format, arguments);
  va_end(arguments);
}

void log_keep_warnings(void) {
  keeps_warnings = true;
}

int log_warning_count(void) {
  return warning_count;
}

const char *log_warning_text(int index) {
  return warnings[index];
}

void log_set_quiet(bool quiet) {
  is_quiet = quiet;
}

PetscErrorCode log_unused_petsc_options(void) {
  static bool has_warned;
  if (has_warned)
    return 0;
  has_warned = true;
  PetscInt count;
  char **names, **values;
  PetscCall(PetscOptionsLeftGet(NULL, &count, &names, &values));
  for (PetscInt i = 0; i < count; i++)
    /* PETSc reads the options of its reports only as it finishes. */
    if (!strstr(names[i], "view") && strncmp(names[i], "options_", strlen("options_")) != 0)
      log_warning("PETSc did not use the option -%s", names[i]);
  PetscCall(PetscOptionsLeftRestore(NULL, &count, &names, &values));
  return 0;
}
