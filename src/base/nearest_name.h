/* Suggestions for a misspelt name. */
#ifndef OCTAFLOW_BASE_NEAREST_NAME_H
#define OCTAFLOW_BASE_NEAREST_NAME_H

#include <stddef.h>

/* The candidate that is the fewest typing slips from `name`, whatever the letter case, or NULL if
 * none is near. */
const char *nearest_name(const char *name, int count, const char *const *candidates);

/* Writes "a, b, c", and ends with "..." where the names do not fit. */
void join_names(int count, const char *const *names, size_t size, char *text);

#endif
