/* The time step. */
#ifndef OCTAFLOW_FLOW_STEP_H
#define OCTAFLOW_FLOW_STEP_H

#include "flow/composition.h"

/* Collective. Takes one step towards `stop`. */
PetscErrorCode step_take(Flow *flow, double stop);

#endif
