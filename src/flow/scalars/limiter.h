/* Brings a scalar back within its bounds without changing its total. What a node has too much goes
 * to the others in its cells, and only what finds no room there is spread by total.h. */
#ifndef OCTAFLOW_FLOW_SCALARS_LIMITER_H
#define OCTAFLOW_FLOW_SCALARS_LIMITER_H

#include "flow/scalars/conditions.h"

/* Start from {0}. */
typedef struct {
  double *shares; /* of each node's mass that one of its cells has; zero at the fixed nodes */
} Limiter;

/* Collective. */
PetscErrorCode limiter_apply(Limiter *limiter, const ScalarConditions *conditions,
                             ValueRange bounds, double *values);
void limiter_clear(Limiter *limiter);

#endif
