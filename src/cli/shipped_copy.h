/* Copies a shipped file and the files that it mentions into one folder. */
#ifndef OCTAFLOW_CLI_SHIPPED_COPY_H
#define OCTAFLOW_CLI_SHIPPED_COPY_H

#include "cli/shipped.h"

/* Overwrites nothing: a file that exists and differs is an ERROR_INPUT. "" is the current folder.
 */
PetscErrorCode shipped_copy(const Shipped *item, const char *folder);

#endif
