/* A scratch folder that all ranks share. */
#ifndef OCTAFLOW_TESTS_SUPPORT_SCRATCH_H
#define OCTAFLOW_TESTS_SUPPORT_SCRATCH_H

#include "base/file.h"

/* Collective: a test's fixture. */
void scratch_make(void);
void scratch_remove(void);

Path scratch_path(const char *name);

/* The text of a short file. */
Path scratch_content(const char *name);

bool is_first_rank(void);

#endif
