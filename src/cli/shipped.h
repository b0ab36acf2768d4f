/* Finds the cases, meshes and job templates that come with the program. */
#ifndef OCTAFLOW_CLI_SHIPPED_H
#define OCTAFLOW_CLI_SHIPPED_H

#include "base/error.h"

enum { MAX_SHIPPED = 128, SHIPPED_NAME_SIZE = 64 };

typedef struct {
  bool is_case;
  char name[SHIPPED_NAME_SIZE]; /* the file's name without its extension */
  char summary[200];            /* its first comment */
  char path[PATH_MAX];
} Shipped;

/* The cases and then the job templates, each sorted by name. Free the array with PetscFree. */
PetscErrorCode shipped_list(int *count, Shipped **items);

#endif
