/* Carries a flow from explicit-star to imex or back, for time.scheme: auto. All calls are
 * collective, and do nothing if the case names its scheme. */
#ifndef OCTAFLOW_FLOW_SCHEME_CHANGE_H
#define OCTAFLOW_FLOW_SCHEME_CHANGE_H

#include "flow/composition.h"

/* Once the initial velocity and its acceleration are known. */
PetscErrorCode scheme_change_at_start(Flow *flow);

/* Before a step, and after it but for its newest acceleration. Both lie within the step, so a
 * checkpoint never holds half a change. */
PetscErrorCode scheme_change_prepare(Flow *flow);
PetscErrorCode scheme_change_complete(Flow *flow);

#endif
