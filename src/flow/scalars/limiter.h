/* Brings a scalar back within its bounds without changing its total. What a node has too much goes
 * to the others in its cells, and only what finds no room there is spread by total.h. */
#ifndef OCTAFLOW_FLOW_SCALARS_LIMITER_H
#define OCTAFLOW_FLOW_SCALARS_LIMITER_H

#include "flow/scalars/conditions.h"

/* Collective. The shares are those of cells.h, and are made on demand. */
PetscErrorCode limiter_apply(const ScalarConditions *conditions, double **shares, ValueRange bounds,
                             double *values);

#endif
