/* The histories are converted, not dropped: the next step has a local error of third order, like
 * any other. */
#include "flow/scheme_change.h"

#include "flow/control/scheme_choice.h"
#include "flow/scalars/rates.h"

PetscErrorCode scheme_change_at_start(Flow *flow) {
  if (!flow->method.settings->time.chooses_scheme)
    return 0;
  PetscCall(scheme_choice_at_start(&flow->control, &flow->status.scheme));
  if (flow->status.scheme.kind == flow->method.kind)
    return 0;
  PetscCall(composition_set_scheme(flow, flow->status.scheme.kind));
  return acceleration_update(&flow->acceleration);
}

PetscErrorCode scheme_change_prepare(Flow *flow) {
  if (!flow->method.settings->time.chooses_scheme)
    return 0;
  PetscCall(scheme_choice_review(&flow->control, &flow->status.scheme));
  /* The predictor fills this field if it exists. */
  double **previous = flow->fields.previous_velocity;
  for (int l = 0; l < DIM && flow->status.scheme.kind != flow->method.kind; l++)
    if (!previous[l])
      PetscCall(space_new_field(flow->operators.space, &previous[l]));
  return 0;
}

/* Adds or removes the viscous part of the two older accelerations. The oldest velocity is not
 * kept, so the line through the newer two stands in for it. Spoils the newest acceleration. */
static void convert_accelerations(Flow *flow, double sign) {
  const Fields *fields = &flow->fields;
  const double *steps = flow->clock.steps;
  double *const *previous = fields->previous_velocity, *const *oldest = fields->accelerations[0];
  acceleration_add_viscous(&flow->acceleration, previous, sign, fields->accelerations[1]);
  for (int l = 0; l < DIM; l++)
    for (int32_t i = 0; i < flow->operators.space->size; i++)
      oldest[l][i] =
          previous[l][i] + steps[1] / steps[0] * (previous[l][i] - fields->velocity[l][i]);
  acceleration_add_viscous(&flow->acceleration, oldest, sign, fields->accelerations[2]);
}

static void pressure_times(const Clock *clock, double delay, double times[HISTORY]) {
  double end = 0;
  for (int age = 0; age < HISTORY; end -= clock->steps[age++])
    times[age] = end - delay * clock->steps[age];
}

/* The two schemes have their pressures at different times. The first ones take up the start. */
static void convert_pressures(Flow *flow, double old_delay) {
  if (flow->clock.known_steps <= HISTORY + 1)
    return;
  double before[HISTORY], after[HISTORY], weights[HISTORY][HISTORY];
  pressure_times(&flow->clock, old_delay, before);
  pressure_times(&flow->clock, flow->method.scheme->pressure_delay, after);
  for (int age = 0; age < HISTORY; age++)
    extrapolation_weights(HISTORY, before, after[age], weights[age]);
  double *const *pressures = flow->fields.pressures;
  for (int32_t i = 0; i < flow->operators.space->size; i++) {
    const Vector3 old = {pressures[0][i], pressures[1][i], pressures[2][i]};
    for (int age = 0; age < HISTORY; age++)
      pressures[age][i] = vector3_dot(weights[age], old);
  }
}

PetscErrorCode scheme_change_complete(Flow *flow) {
  const SchemeKind kind = flow->status.scheme.kind;
  if (kind == flow->method.kind)
    return 0;
  const double old_delay = flow->method.scheme->pressure_delay;
  convert_accelerations(flow, kind == SCHEME_IMEX ? -1 : 1);
  rates_convert_history(&flow->scalars, kind == SCHEME_IMEX ? -1 : 1);
  PetscCall(composition_set_scheme(flow, kind));
  convert_pressures(flow, old_delay);
  projection_update_gradient(&flow->projection);
  return force_catch_up(&flow->force, &flow->clock);
}
