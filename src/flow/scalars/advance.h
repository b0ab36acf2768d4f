/* The scalars' step. It comes before the velocity's, whose force then has the new buoyancy. */
#ifndef OCTAFLOW_FLOW_SCALARS_ADVANCE_H
#define OCTAFLOW_FLOW_SCALARS_ADVANCE_H

#include "flow/scalars/scalars.h"

/* Collective. It also makes the rates a step older. */
PetscErrorCode scalars_advance(Scalars *scalars, double step);

#endif
