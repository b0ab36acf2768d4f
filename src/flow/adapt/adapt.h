/* Moves the flow to a mesh that suits it. Both calls are collective. */
#ifndef OCTAFLOW_FLOW_ADAPT_ADAPT_H
#define OCTAFLOW_FLOW_ADAPT_ADAPT_H

#include "flow/composition.h"

/* Changes each leaf by one level at most, and leaves the fields zero if anything has changed. */
PetscErrorCode adapt_mesh_only(Flow *flow, bool *has_changed);

/* Call it between steps. Carries the flow over to the new mesh. */
PetscErrorCode adapt_if_due(Flow *flow);

#endif
