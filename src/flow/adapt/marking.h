/* Chooses the leaves to split and to merge. */
#ifndef OCTAFLOW_FLOW_ADAPT_MARKING_H
#define OCTAFLOW_FLOW_ADAPT_MARKING_H

#include "flow/flow_private.h"

/* Collective. The forest that suits the present flow, within the budget; NULL if the present one
 * will do. Leaves change by one level at most. */
PetscErrorCode marking_next_forest(const Flow *flow, Forest **forest);

#endif
