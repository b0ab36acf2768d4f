/* The surfaces of output.surfaces as a grid of quadrilaterals, or in 2D of lines. */
#ifndef OCTAFLOW_OUTPUT_FIELDS_SURFACE_SNAPSHOT_H
#define OCTAFLOW_OUTPUT_FIELDS_SURFACE_SNAPSHOT_H

#include "output/fields/snapshot.h"

/* Collective. Fills a snapshot that is {0}. Clear it after a failure too. */
PetscErrorCode surface_snapshot_take(const Case *settings, Flow *flow, const int *patches,
                                     Snapshot *snapshot);

#endif
