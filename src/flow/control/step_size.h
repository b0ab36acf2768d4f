/* The step to take: stable, and short enough for the driving data and for what they set off. */
#ifndef OCTAFLOW_FLOW_CONTROL_STEP_SIZE_H
#define OCTAFLOW_FLOW_CONTROL_STEP_SIZE_H

#include "flow/control/driving.h"
#include "flow/equations/force.h"
#include "flow/operators.h"

/* Borrows the parts in the first group, and owns the rest. */
typedef struct {
  const Method *method;
  const Operators *operators;
  const Patches *patches;
  const Fields *fields;
  const Force *force;
  const Clock *clock;
  const FlowStatus *status;

  Driving *driving; /* NULL if no data change in time, or nothing needs to know */
} StepControl;

/* Collective. Surveys the driving data. With time.steady, sets the time at which they settle. */
PetscErrorCode step_size_prepare(StepControl *control, double *driving_settles);
void step_size_clear(StepControl *control);

typedef struct {
  double size, wanted; /* after and before it is fitted to the stop */
  bool crosses_jump;   /* of the driving data */
  bool is_impulse;     /* the jump is that of a velocity */
} StepChoice;

/* Collective, both. */
PetscErrorCode step_size_choose(const StepControl *control, double stop, StepChoice *choice);
PetscErrorCode step_size_forecast(const StepControl *control, double stop, FlowForecast *forecast);

/* About how many automatic steps a run from 0 to the end takes, if the flow stays as it is.
 * `with_driving` needs driving data. */
double step_size_count(const StepControl *control, bool with_driving);

/* About the size of the coming steps, or more. */
double step_size_expected(const StepControl *control);

#endif
