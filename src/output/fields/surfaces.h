/* The snapshots of output.surfaces, in surfaces/ under their steps' numbers, and the file that
 * lists them. Calls are collective, except to clear. */
#ifndef OCTAFLOW_OUTPUT_FIELDS_SURFACES_H
#define OCTAFLOW_OUTPUT_FIELDS_SURFACES_H

#include "base/list.h"
#include "flow/flow.h"

#define SURFACES_FOLDER "surfaces"
#define SURFACES_INDEX "surfaces.pvd"

/* Start from {0}. */
typedef struct {
  const Case *settings;
  Flow *flow;
  int *patches;
  List entries; /* on the first rank */
} Surfaces;

/* An unknown name is an ERROR_INPUT. Writes nothing. */
PetscErrorCode surfaces_prepare(Surfaces *surfaces, const Case *settings, Flow *flow);
void surfaces_clear(Surfaces *surfaces);

/* Keeps the snapshots up to the flow's present step, and removes later ones. */
PetscErrorCode surfaces_continue(Surfaces *surfaces, const char *folder);

PetscErrorCode surfaces_write(Surfaces *surfaces, const char *folder);

#endif
