/* The settings in which two case files differ. */
#ifndef OCTAFLOW_CHECKPOINT_CASE_CHANGES_H
#define OCTAFLOW_CHECKPOINT_CASE_CHANGES_H

#include "base/error.h"

typedef struct {
  int count;
  char **lines; /* "KEY.PATH: OLD -> NEW", in the order of the keys */
} CaseChanges;

/* The texts are YAML. What follows a mistake in one of them counts as not set. */
PetscErrorCode case_changes_find(const char *old_text, const char *new_text, CaseChanges *changes);
void case_changes_clear(CaseChanges *changes);

#endif
