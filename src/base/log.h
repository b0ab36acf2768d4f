/* Lines for the user. Only the first rank prints, so call these on all ranks or on that one. */
#ifndef OCTAFLOW_BASE_LOG_H
#define OCTAFLOW_BASE_LOG_H

#include <stdbool.h>

void log_info(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Goes to standard error, behind "warning: ". */
void log_warning(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* From now on, keeps the text of each warning. The first rank's list is what was printed. */
void log_keep_warnings(void);
int log_warning_count(void);
const char *log_warning_text(int index);

/* Silences log_info, for output that a program will read. */
void log_set_quiet(bool quiet);

#endif
