/* Numbers as mesh files spell them. */
#ifndef OCTAFLOW_FORMATS_PARSE_NUMBER_H
#define OCTAFLOW_FORMATS_PARSE_NUMBER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Each takes the whole of the word, whatever the locale. Fortran's 1.d-3 is a real. */
bool parse_integer(const char *word, size_t length, int64_t *value);
bool parse_real(const char *word, size_t length, double *value);

#endif
