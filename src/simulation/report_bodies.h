/* What the report says of the immersed bodies. */
#ifndef OCTAFLOW_SIMULATION_REPORT_BODIES_H
#define OCTAFLOW_SIMULATION_REPORT_BODIES_H

#include "flow/flow.h"

/* Collective. Lists them as the mesh sees them, and warns of what it does not resolve. */
PetscErrorCode report_bodies(const Case *settings, const Flow *flow);

#endif
