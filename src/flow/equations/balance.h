/* Pressures that balance a state. A step that starts from another one moves the fluid along the
 * walls, where it cannot take the wrong gradient back. */
#ifndef OCTAFLOW_FLOW_EQUATIONS_BALANCE_H
#define OCTAFLOW_FLOW_EQUATIONS_BALANCE_H

#include "flow/equations/projection.h"

/* The pressure of the fluid at rest under the given force. Start from {0}; it is made on demand. */
typedef struct {
  double *values;
  double time; /* at which they hold */
} RestingPressure;

void resting_pressure_clear(RestingPressure *resting);

/* Collective. Sets the pressure that the initial state calls for. */
PetscErrorCode balance_initial_pressure(const Projection *projection);

/* Collective. Adds the resting pressure, times the sign, to the pressures. What is left without it
 * can be averaged or interpolated without stirring the fluid. */
PetscErrorCode balance_shift_pressures(const Projection *projection, RestingPressure *resting,
                                       double sign);

#endif
