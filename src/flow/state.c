/* What a checkpoint holds. The names are part of the checkpoint format, and an entry that is added
 * to a released format is STATE_OPTIONAL. */
#include "flow/flow_private.h"

#include <float.h>

static const char *const VELOCITY[] = {"velocity_x", "velocity_y", "velocity_z"};
static const char *const PREVIOUS[] = {"previous_velocity_x", "previous_velocity_y",
                                       "previous_velocity_z"};
static const char *const PREDICTOR[] = {"predictor_x", "predictor_y", "predictor_z"};
static const char *const ACCELERATIONS[HISTORY - 1][3] = {
    {"acceleration_1_x", "acceleration_1_y", "acceleration_1_z"},
    {"acceleration_2_x", "acceleration_2_y", "acceleration_2_z"}};
static const char *const PRESSURES[HISTORY] = {"pressure", "pressure_1", "pressure_2"};

static void add_fields(FlowState *state, const char *const names[3], double *const fields[3],
                       FlowStateNeed need) {
  for (int i = 0; i < 3 && fields[i]; i++)
    state->fields[state->field_count++] = (FlowStateEntry){names[i], fields[i], need};
}

void flow_state(Flow *flow, FlowState *state) {
  Discretisation *mesh = flow->mesh;
  Clock *clock = &flow->clock;
  const FlowStateEntry numbers[] = {
      {"step", &clock->step, STATE_REQUIRED},
      {"time", &clock->time, STATE_REQUIRED},
      {"step_size", &clock->steps[0], STATE_REQUIRED},
      {"step_size_1", &clock->steps[1], STATE_REQUIRED},
      {"step_size_2", &clock->steps[2], STATE_REQUIRED},
      {"wanted_step", &clock->wanted_step, STATE_REQUIRED},
      {"correction_step", &clock->correction_step, STATE_REQUIRED},
      {"known_steps", &clock->known_steps, STATE_REQUIRED},
      {"knows_divergence", &clock->knows_divergence, STATE_REQUIRED},
      {"scheme", &clock->scheme, STATE_REQUIRED},
      {"pressure_iterations", &clock->pressure_iterations, STATE_REQUIRED},
      {"total_pressure_iterations", &clock->total_pressure_iterations, STATE_REQUIRED},
      {"pressure_convergence", &clock->pressure_convergence, STATE_REQUIRED},
      {"cfl", &clock->cfl, STATE_REQUIRED},
      {"keeps_force_apart", &clock->keeps_force_apart, STATE_OPTIONAL},
      {"change_rate", &flow->status.change_rate, STATE_REQUIRED}};
  *state = (FlowState){.number_count = sizeof numbers / sizeof *numbers};
  memcpy(state->numbers, numbers, sizeof numbers);
  add_fields(state, VELOCITY, mesh->velocity, STATE_REQUIRED);
  add_fields(state, PRESSURES, mesh->pressures, STATE_REQUIRED);
  add_fields(state, PREDICTOR, mesh->predictor, STATE_OF_SCHEME);
  if (flow->settings->time.scheme == SCHEME_IMEX)
    add_fields(state, PREVIOUS, mesh->previous_velocity, STATE_OF_SCHEME);
  for (int age = 1; age < HISTORY; age++)
    add_fields(state, ACCELERATIONS[age - 1], mesh->accelerations[age], STATE_OF_SCHEME);
  state->fields[state->field_count++] =
      (FlowStateEntry){"weak_divergence", mesh->divergence, STATE_REQUIRED};
}

double flow_scheme_code(const Flow *flow) {
  const CaseTime *time = &flow->settings->time;
  return 100 * (1 + (int)time->scheme) + 10 * time->order + (int)flow->form;
}

static bool continues_its_scheme(const Flow *flow) {
  return flow->clock.scheme == flow_scheme_code(flow);
}

bool flow_state_needs(const Flow *flow, const FlowStateEntry *entry) {
  return entry->need == STATE_OF_SCHEME ? continues_its_scheme(flow)
                                        : entry->need == STATE_REQUIRED;
}

static bool is_within(double value, double largest) {
  return value >= 0 && value <= largest;
}

static bool is_possible(const Clock *clock) {
  const double largest_count = 0x1p53;
  return is_within(clock->step, largest_count) && is_within(clock->known_steps, clock->step) &&
         is_within(clock->pressure_iterations, INT_MAX) &&
         is_within(clock->total_pressure_iterations, largest_count) &&
         is_within(clock->time, DBL_MAX);
}

static PetscErrorCode take_force_from_history(Flow *flow) {
  const Discretisation *mesh = flow->mesh;
  double time = flow->clock.time;
  for (int age = 1; age < flow->scheme->accelerations && mesh->force[0]; age++) {
    time -= flow->clock.steps[age - 1];
    PetscCall(force_set_time(flow, fmax(time, 0)));
    for (int l = 0; l < 3; l++)
      for (int32_t i = 0; i < mesh->space->size; i++)
        mesh->accelerations[age][l][i] -= mesh->force[l][i];
  }
  flow->clock.keeps_force_apart = true;
  return 0;
}

PetscErrorCode flow_resume(Flow *flow) {
  Discretisation *mesh = flow->mesh;
  if (!is_possible(&flow->clock))
    return error_raise(ERROR_INPUT, "its time or its counts of steps are impossible");
  if (!continues_its_scheme(flow)) {
    flow->clock.scheme = flow_scheme_code(flow);
    flow->clock.known_steps = 0;
    flow_keep_predictor(flow);
  }
  if (!flow->clock.keeps_force_apart)
    PetscCall(take_force_from_history(flow));
  PetscCall(force_catch_up(flow));
  PetscCall(boundary_update(&mesh->boundary, flow->clock.time, mesh->velocity, mesh->work));
  projection_update_gradient(flow);
  const double change_rate = flow->status.change_rate; /* needs the velocity before the step */
  PetscCall(acceleration_update(flow));
  flow->status.change_rate = change_rate;
  flow->last_sound_limit = flow->status.stable_step;
  flow_publish_clock(flow);
  return 0;
}
