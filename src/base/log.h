/* Lines for the user. Only the first rank prints, so call these on all ranks or on that one. */
#ifndef OCTAFLOW_BASE_LOG_H
#define OCTAFLOW_BASE_LOG_H

#include <petscsys.h>
#include <stdbool.h>

void log_info(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Goes to standard error, behind "warning: ". */
void log_warning(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* From now on, keeps the text of each warning. The first rank's list is what was printed. */
void log_keep_warnings(void);
int log_warning_count(void);
const char *log_warning_text(int index);

/* Warns of the options that PETSc was given and has not read. Only the first call does so. */
PetscErrorCode log_unused_petsc_options(void);

/* Silences log_info, for output that a program will read. */
void log_set_quiet(bool quiet);

#endif
