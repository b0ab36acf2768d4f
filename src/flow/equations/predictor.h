/* Step 1, the only one in which the schemes differ. */
#ifndef OCTAFLOW_FLOW_EQUATIONS_PREDICTOR_H
#define OCTAFLOW_FLOW_EQUATIONS_PREDICTOR_H

#include "flow/equations/force.h"
#include "flow/operators.h"

/* Borrows the parts that it points to. */
typedef struct {
  const Method *method;
  const Operators *operators;
  const Force *force;
  const Clock *clock;
  Boundary *boundary;
  Fields *fields;
} Predictor;

/* Collective. Turns the velocity into the predictor, with the boundary values at the step's end. */
PetscErrorCode predictor_advance(const Predictor *predictor, double step);

/* Takes the velocity for the last predictor, if the scheme transports that. */
void predictor_keep_velocity(const Predictor *predictor);

/* The factor of the pressure gradient in the coming step. */
double predictor_correction_step(const Predictor *predictor, double step);

#endif
