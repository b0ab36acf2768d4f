/* The keywords and data lines of an Abaqus file and of those it includes. Messages from here say
 * neither file nor line; abaqus_lines_blame adds them. */
#ifndef OCTAFLOW_FORMATS_ABAQUS_ABAQUS_LINES_H
#define OCTAFLOW_FORMATS_ABAQUS_ABAQUS_LINES_H

#include "base/text_file.h"

enum { MAX_INCLUDE_DEPTH = 8, MAX_INCLUDES = 1000, MAX_KEYWORD_LENGTH = 4096, MAX_PARAMETERS = 32 };

typedef struct {
  char *path, *owned_text, *next;
  size_t line;
} LineSource;

typedef struct {
  LineSource sources[MAX_INCLUDE_DEPTH + 1];
  int depth, include_count;
  size_t size_left; /* of the limit on all the files together */
  TextLoader load;
  char *held; /* a line that was looked at but not yet taken */
} AbaqusLines;

/* The names are spelled out as abaqus_spelling.h says; other values are as written, without quotes.
 */
typedef struct {
  char text[MAX_KEYWORD_LENGTH];
  const char *name;
  int parameter_count;
  const char *parameters[MAX_PARAMETERS], *values[MAX_PARAMETERS];
} Keyword;

PetscErrorCode abaqus_lines_init(AbaqusLines *lines, const char *path, char *text, TextLoader load);

void abaqus_lines_reset(AbaqusLines *lines);

/* Passes over any data lines. The name is NULL at the end. Follows *INCLUDE and INPUT=. */
PetscErrorCode abaqus_next_keyword(AbaqusLines *lines, Keyword *keyword);

/* NULL if a keyword or the end comes next. The line lasts until the next call. */
PetscErrorCode abaqus_next_data(AbaqusLines *lines, char **line);

/* Whether nothing but blanks is left of the file. */
bool abaqus_lines_ended(const AbaqusLines *lines);

PetscErrorCode abaqus_lines_blame(const AbaqusLines *lines, PetscErrorCode code);

/* NULL without that parameter, and "" if it has no value. */
const char *abaqus_parameter(const Keyword *keyword, const char *name);

/* Cuts the next field from a line, without outer blanks and quotes. NULL after the last one. */
char *abaqus_next_field(char **line);

/* Reads all of a line's fields, up to `limit`; an empty field is zero. */
PetscErrorCode abaqus_read_reals(char *line, int limit, double *values, int *count);

PetscErrorCode abaqus_read_integer(const char *field, int64_t *value);

#endif
