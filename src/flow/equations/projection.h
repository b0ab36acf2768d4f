/* Steps 2 and 3: the new pressure, and the correction of the velocity. All calls are collective. */
#ifndef OCTAFLOW_FLOW_EQUATIONS_PROJECTION_H
#define OCTAFLOW_FLOW_EQUATIONS_PROJECTION_H

#include "flow/equations/force.h"
#include "flow/operators.h"

/* Borrows the parts that it points to. */
typedef struct {
  const Method *method;
  const Operators *operators;
  const Force *force;
  const FlowStatus *status;
  Boundary *boundary;
  Fields *fields;
  Clock *clock;
} Projection;

/* The three calls of a step. The first comes before the predictor. */
void projection_note_divergence(const Projection *projection);
PetscErrorCode projection_update_pressure(const Projection *projection, double step);
void projection_correct_velocity(const Projection *projection);

/* After any other change of the pressure. */
void projection_update_gradient(const Projection *projection);

/* Solves K p = D^T a to the tolerance, from the guess and the outflow's values in p. */
PetscErrorCode projection_solve_for(const Projection *projection, double *const acceleration[3],
                                    double tolerance, double *pressure);

/* Makes the velocity free of divergence without adding to the pressure. With `is_settled`, the
 * divergence that the stabilisation allows stays. */
PetscErrorCode projection_clean_velocity(const Projection *projection, bool is_settled);

#endif
