/* Fluxes, forces and torques on the patches. Both calls are collective. */
#ifndef OCTAFLOW_FLOW_BOUNDARY_LOADS_H
#define OCTAFLOW_FLOW_BOUNDARY_LOADS_H

#include "flow/boundary/traction.h"

/* The volume that leaves through each patch in unit time. */
PetscErrorCode loads_sum_fluxes(const Boundary *boundary, double *const velocity[3],
                                double *fluxes);

/* The traction must be up to date. A body's load is left at zero. */
PetscErrorCode loads_sum(const Traction *traction, const double *pressure, int count,
                         const int *patches, FlowLoad *loads);

#endif
