/* How fast buoyancy can turn the fluid over, or make it swing. */
#ifndef OCTAFLOW_FLOW_SCALARS_FREQUENCY_H
#define OCTAFLOW_FLOW_SCALARS_FREQUENCY_H

#include "flow/scalars/scalars.h"

/* Collective. Updates the status' buoyancy frequency, if it may matter. It needs the stable step
 * without it. */
PetscErrorCode frequency_update(const Scalars *scalars);

#endif
