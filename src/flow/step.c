/* The step has the size k. m is the lumped mass, K the stiffness, D the gradient, C the convection
 * and S the stabilisation; doc/method.md defines them. */
#include "flow/step.h"

#include "base/timer.h"
#include "flow/control/boost.h"
#include "flow/control/limits.h"
#include "flow/equations/slab.h"
#include "flow/scalars/advance.h"
#include "flow/scheme_change.h"

static PetscErrorCode begin_step(Flow *flow, double stop, StepChoice *step);
static PetscErrorCode end_step(Flow *flow, double stop, const StepChoice *step);

PetscErrorCode step_take(Flow *flow, double stop) {
  StepChoice step;
  PetscCall(begin_step(flow, stop, &step));

  /* 1. u += k (f - (viscosity K u + C(u) + D p) / m), then the boundary values */
  timer_switch(PHASE_MOMENTUM);
  PetscCall(predictor_advance(&flow->predictor, step.size));

  /* 2. k K phi = -(div u + k S p), and p += phi */
  timer_switch(PHASE_PRESSURE);
  PetscCall(projection_update_pressure(&flow->projection, step.size));

  /* 3. u -= k D phi / m, where the velocity is not prescribed */
  projection_correct_velocity(&flow->projection);
  PetscCall(bulk_correct(&flow->bulk));

  return end_step(flow, stop, &step);
}

/* Chooses k, takes the scalars' step, and brings the force f to the time of the step's pressure. */
static PetscErrorCode begin_step(Flow *flow, double stop, StepChoice *step) {
  Clock *clock = &flow->clock;
  PetscCall(scheme_change_prepare(flow));
  PetscCall(step_size_choose(&flow->control, stop, step));
  timer_switch(PHASE_OUTPUT);
  PetscCall(statistics_before_step(&flow->statistics, step->size));
  clock->wanted_step = step->wanted;
  clock->correction_step = predictor_correction_step(&flow->predictor, step->size);
  clock->cfl = step->size * flow->status.top_rate;
  timer_switch(PHASE_PRESSURE);
  projection_note_divergence(&flow->projection);
  timer_switch(PHASE_MOMENTUM);
  PetscCall(scalars_advance(&flow->scalars, step->size));
  return force_advance(&flow->force, clock, step->size, &flow->boundary,
                       flow->fields.pressure_gradient);
}

/* No polynomial fits both sides of a jump in the driving data. And the pressure of an impulse is no
 * basis for the next step, so it is dropped like that which projects the initial velocity. */
static void start_after_jump(Flow *flow, bool is_impulse) {
  flow->clock.known_steps = 0;
  if (!is_impulse)
    return;
  flow->clock.knows_divergence = false;
  double *const *pressures = flow->fields.pressures;
  memcpy(pressures[0], pressures[1], sizeof(double) * flow->operators.space->size);
  projection_update_gradient(&flow->projection);
}

/* Evaluates the next step's explicit terms, which also give its stable size and the forces. */
static PetscErrorCode end_step(Flow *flow, double stop, const StepChoice *step) {
  const double energy_before = flow->status.kinetic_energy;
  timer_switch(PHASE_MOMENTUM);
  clock_advance(&flow->clock, step->size, stop);
  composition_note_time(flow);
  statistics_after_step(&flow->statistics);
  if (step->crosses_jump)
    start_after_jump(flow, step->is_impulse);
  if (DIM == 3)
    PetscCall(slab_average_if_due(&flow->projection, &flow->resting_pressure));
  acceleration_age_history(&flow->acceleration);
  PetscCall(scheme_change_complete(flow));
  PetscCall(acceleration_update(&flow->acceleration));
  PetscCall(boost_review(&flow->method, flow->operators.space, &flow->fields, &flow->status,
                         &flow->clock));
  limits_note_start(&flow->method, energy_before, &flow->status);
  return blow_up_check(&flow->blow_up, energy_before);
}
