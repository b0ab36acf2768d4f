/* The initial condition. Both calls are collective. */
#ifndef OCTAFLOW_FLOW_START_H
#define OCTAFLOW_FLOW_START_H

#include "flow/composition.h"

/* Adapts the mesh to it, projects its velocity, and finds the pressure that balances it. */
PetscErrorCode start_flow(Flow *flow);

/* Only the case's expressions and boundary values, as they stand. */
PetscErrorCode start_set_given_fields(Flow *flow);

/* If the case has a new fluid.bulk_velocity, sets the flow to it at once. */
PetscErrorCode start_meet_bulk_velocity(Flow *flow);

#endif
