/* Users' names, made safe for the places where results put them. */
#ifndef OCTAFLOW_OUTPUT_NAMES_H
#define OCTAFLOW_OUTPUT_NAMES_H

#include "base/file.h"

/* One component of a path, different for different names. What a shell or a file system could
 * misread becomes %XX. */
Path name_for_file(const char *name);

/* Prints ",QUANTITY_NAME" into a CSV header. A spreadsheet takes it for text, since the user's part
 * never comes first. */
void name_print_column(FILE *stream, const char *quantity, const char *name);

/* The name in UTF-8; one that is not is taken for Latin-1. */
Path name_as_utf8(const char *name);

#endif
