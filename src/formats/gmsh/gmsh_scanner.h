/* The numbers and lines of a Gmsh file, in text or binary. The first fault is kept in `code`, and
 * after it every read gives zero, so loops need only test that code. */
#ifndef OCTAFLOW_FORMATS_GMSH_GMSH_SCANNER_H
#define OCTAFLOW_FORMATS_GMSH_GMSH_SCANNER_H

#include "base/error.h"

typedef struct {
  const char *path, *start, *next, *end;
  char section[64];
  bool binary; /* whether the numbers that come next are */
  bool has_binary, swapped;
  int size_bytes;
  PetscErrorCode code;
} Scanner;

void scanner_fail(Scanner *scanner, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Takes over a fault of the caller's, and puts the place before its message. */
void scanner_check(Scanner *scanner, PetscErrorCode code);

/* These are the specification's int, size_t and double. */
int64_t scanner_integer(Scanner *scanner);
int64_t scanner_size(Scanner *scanner);
double scanner_real(Scanner *scanner);

/* The rest of the line without its outer blanks; it is not terminated. */
const char *scanner_line(Scanner *scanner, size_t *length);

/* Takes the word if it comes next, in any letter case. */
bool scanner_accept(Scanner *scanner, const char *word);

/* Goes past the next "$Name" line. False at the end of the file. */
bool scanner_begin_section(Scanner *scanner);

void scanner_end_section(Scanner *scanner);

void scanner_skip_section(Scanner *scanner);

#endif
