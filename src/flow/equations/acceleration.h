/* The explicit terms of the momentum equation. The same sweep measures the flow for the status. */
#ifndef OCTAFLOW_FLOW_EQUATIONS_ACCELERATION_H
#define OCTAFLOW_FLOW_EQUATIONS_ACCELERATION_H

#include "flow/equations/terms.h"
#include "flow/scalars/scalars.h"

/* Borrows the parts that it points to. */
typedef struct {
  const Method *method;
  const Operators *operators;
  const Boundary *boundary;
  const Clock *clock;
  Fields *fields;
  FlowStatus *status;
  Scalars *scalars;
  const Term *terms;
} Acceleration;

/* Collective. Evaluates the newest acceleration, and the status from the velocity; then the
 * scalars' rates. */
PetscErrorCode acceleration_update(const Acceleration *acceleration);

/* Collective. Adds the viscous part of a velocity's acceleration to the target, times a factor. */
void acceleration_add_viscous(const Acceleration *acceleration, double *const velocity[3],
                              double factor, double *const target[3]);

/* Makes each one a step older. The newest is then to be evaluated. */
void acceleration_age_history(const Acceleration *acceleration);

#endif
