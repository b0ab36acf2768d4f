/* Chooses the leaves to split and to merge. */
#ifndef OCTAFLOW_FLOW_MARKING_H
#define OCTAFLOW_FLOW_MARKING_H

#include "flow/flow_private.h"

/* Collective. The forest that suits the present flow, within the budget; NULL if it is the present
 * one. Leaves change by one level at most. */
PetscErrorCode marking_next_forest(const Flow *flow, Forest **forest);

#endif
