/* Reads a case, and frees it. */
#ifndef OCTAFLOW_CASE_CASE_FILE_H
#define OCTAFLOW_CASE_CASE_FILE_H

#include "case/case.h"

/* Collective: one rank reads the file. Each override is "KEY.PATH=VALUE". */
PetscErrorCode case_read(MPI_Comm comm, const char *path, int override_count,
                         const char *const *overrides, Case **settings);

/* The same from UTF-8 text in memory, which messages and relative paths take to be at `path`. */
PetscErrorCode case_parse(const char *text, const char *path, int override_count,
                          const char *const *overrides, Case **settings);

/* As if the case had named this scheme. */
PetscErrorCode case_set_scheme(Case *settings, const char *scheme);

void case_destroy(Case **settings);

#endif
