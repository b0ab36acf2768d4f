/* The life of a flow: its start, and the time step. */
#include "flow/flow_private.h"

#include "base/timer.h"

static ConvectionForm form_for(const CaseTime *time) {
  if (time->scheme == SCHEME_EXPLICIT || time->scheme == SCHEME_IMPLICIT)
    return FORM_QUADRATURE;
  return time->convection == CONVECTION_SKEW ? FORM_SKEW : FORM_DIVERGENCE;
}

PetscErrorCode flow_create(const Case *settings, Forest *forest, Flow **created) {
  PetscCall(PetscNew(created));
  Flow *flow = *created;
  flow->settings = settings;
  flow->scheme = scheme_for(&settings->time);
  flow->form = form_for(&settings->time);
  PetscErrorCode code = patches_create(forest->mesh, settings, &flow->patches);
  if (code)
    forest_destroy(&forest);
  else
    code = discretisation_create(flow, NULL, forest, &flow->mesh);
  if (!code)
    code = step_size_prepare(flow);
  if (code)
    flow_destroy(created);
  return code;
}

void flow_destroy(Flow **flow) {
  if (!*flow)
    return;
  discretisation_destroy(&(*flow)->mesh);
  driving_destroy(&(*flow)->driving);
  patches_destroy(&(*flow)->patches);
  (void)PetscFree(*flow);
}

void flow_keep_predictor(Flow *flow) {
  Discretisation *mesh = flow->mesh;
  for (int l = 0; l < 3 && mesh->predictor[l]; l++)
    memcpy(mesh->predictor[l], mesh->velocity[l], sizeof(double) * mesh->space->size);
}

void flow_publish_clock(Flow *flow) {
  const Clock *clock = &flow->clock;
  FlowStatus *status = &flow->status;
  status->step = (int64_t)clock->step;
  status->time = clock->time;
  status->step_size = clock->steps[0];
  status->cfl = clock->cfl;
  status->pressure_iterations = (int)clock->pressure_iterations;
  status->total_pressure_iterations = (int64_t)clock->total_pressure_iterations;
  flow->mesh->has_present_pressure = false;
}

PetscErrorCode flow_set_initial_fields(Flow *flow) {
  const CaseFields *initial = &flow->settings->initial;
  Discretisation *mesh = flow->mesh;
  for (int l = 0; l < 3; l++)
    PetscCall(space_interpolate(mesh->space, initial->velocity[l], 0, mesh->velocity[l]));
  PetscCall(space_interpolate(mesh->space, initial->pressure, 0, mesh->pressures[0]));
  PetscCall(boundary_update(&mesh->boundary, 0, mesh->velocity, mesh->work));
  PetscCall(force_catch_up(flow));
  flow_keep_predictor(flow);
  return acceleration_update(flow);
}

PetscErrorCode flow_start(Flow *flow) {
  flow->clock.scheme = flow_scheme_code(flow);
  flow->clock.keeps_force_apart = true;
  PetscCall(flow_set_initial_fields(flow));
  PetscCall(adapt_initial_mesh(flow));
  if (!flow->follows_paper) {
    PetscCall(projection_clean_velocity(flow, false));
    flow_keep_predictor(flow);
    PetscCall(acceleration_update(flow));
  }
  PetscCall(balance_initial_pressure(flow));
  projection_update_gradient(flow);
  flow->last_sound_limit = flow->status.stable_step;
  flow_publish_clock(flow);
  return 0;
}

static void move_on(Flow *flow, double step, double stop) {
  Clock *clock = &flow->clock;
  memmove(clock->steps + 1, clock->steps, (HISTORY - 1) * sizeof *clock->steps);
  clock->steps[0] = step;
  clock->time = stop - clock->time < step * (1 + 1e-6) ? stop : clock->time + step;
  clock->step++;
  clock->known_steps++;
  flow_publish_clock(flow);

  Discretisation *mesh = flow->mesh;
  const int oldest = flow->scheme->accelerations - 1;
  VectorField reused;
  memcpy(reused, mesh->accelerations[oldest], sizeof reused);
  memmove(mesh->accelerations + 1, mesh->accelerations, oldest * sizeof reused);
  memcpy(mesh->accelerations[0], reused, sizeof reused);
}

/* No polynomial fits both sides of a jump in the driving data. And the pressure of an impulse is no
 * basis for the next step, so it is dropped like that which projects the initial velocity. */
static void start_after_jump(Flow *flow, bool is_impulse) {
  Discretisation *mesh = flow->mesh;
  flow->clock.known_steps = 0;
  if (!is_impulse)
    return;
  flow->clock.knows_divergence = false;
  memcpy(mesh->pressures[0], mesh->pressures[1], sizeof(double) * mesh->space->size);
  projection_update_gradient(flow);
}

static PetscErrorCode take_step(Flow *flow, double stop) {
  Clock *clock = &flow->clock;
  StepChoice choice;
  PetscCall(step_size_choose(flow, stop, &choice));
  const double step = choice.size, energy = flow->status.kinetic_energy;
  clock->wanted_step = choice.wanted;
  clock->correction_step = scheme_correction_step(flow, step);
  clock->cfl = step * flow->top_rate;
  timer_switch(PHASE_PRESSURE);
  projection_note_divergence(flow);

  /* 1. u += k (f - (viscosity K u + C(u) + D p) / m), then the boundary values */
  timer_switch(PHASE_MOMENTUM);
  PetscCall(force_advance(flow, step));
  PetscCall(flow->scheme->predict(flow, step));
  flow_keep_predictor(flow);

  /* 2. k K phi = -(div u + k S p), and p += phi */
  timer_switch(PHASE_PRESSURE);
  PetscCall(projection_update_pressure(flow, step));

  /* 3. u -= k D phi / m, where the velocity is not prescribed */
  projection_correct_velocity(flow);

  /* The next step's explicit terms, which also give its stable size and the forces. */
  timer_switch(PHASE_MOMENTUM);
  move_on(flow, step, stop);
  if (choice.crosses_jump)
    start_after_jump(flow, choice.is_impulse);
  PetscCall(slab_average_if_due(flow));
  PetscCall(acceleration_update(flow));
  step_control_note_start(flow, energy);
  return step_control_check_stability(flow, energy);
}

PetscErrorCode flow_advance(Flow *flow, double stop) {
  const Phase caller = timer_switch(PHASE_ADAPT);
  PetscErrorCode code = adapt_if_due(flow);
  if (!code)
    code = take_step(flow, stop);
  timer_switch(caller);
  return code;
}

const FlowStatus *flow_status(const Flow *flow) {
  return &flow->status;
}

const Space *flow_space(const Flow *flow) {
  return flow->mesh->space;
}

const double *flow_velocity(const Flow *flow, int component) {
  return flow->mesh->velocity[component];
}
