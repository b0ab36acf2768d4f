#include "base/log.h"

#include <petscsys.h>
#include <stdarg.h>

static bool is_quiet;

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
}

void log_set_quiet(bool quiet) {
  is_quiet = quiet;
}
