/* Moves the flow to a mesh that suits it. All calls are collective. */
#ifndef OCTAFLOW_FLOW_ADAPT_ADAPT_H
#define OCTAFLOW_FLOW_ADAPT_ADAPT_H

#include "flow/composition.h"

/* Changes each leaf by one level at most, and leaves the fields zero if anything has changed. */
PetscErrorCode adapt_mesh_only(Flow *flow, bool *has_changed);

/* Call it between steps. Carries the flow over to the new mesh. */
PetscErrorCode adapt_if_due(Flow *flow);

/* Takes over a forest of the same cells and another degree, and carries the velocity and the
 * pressure there. The multistep history is void afterwards. */
PetscErrorCode adapt_to_degree(Flow *flow, Forest *forest);

#endif
