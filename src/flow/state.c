/* What a checkpoint holds. The names are part of the checkpoint format. */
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

static void add_fields(FlowState *state, const char *const names[3], double *const fields[3]) {
  for (int i = 0; i < 3 && fields[i]; i++)
    state->fields[state->field_count++] = (FlowStateEntry){names[i], fields[i]};
}

void flow_state(Flow *flow, FlowState *state) {
  Discretisation *mesh = flow->mesh;
  Clock *clock = &flow->clock;
  const FlowStateEntry numbers[] = {
      {"step", &clock->step},
      {"time", &clock->time},
      {"step_size", &clock->steps[0]},
      {"step_size_1", &clock->steps[1]},
      {"step_size_2", &clock->steps[2]},
      {"wanted_step", &clock->wanted_step},
      {"correction_step", &clock->correction_step},
      {"known_steps", &clock->known_steps},
      {"knows_divergence", &clock->knows_divergence},
      {"scheme", &clock->scheme},
      {"pressure_iterations", &clock->pressure_iterations},
      {"total_pressure_iterations", &clock->total_pressure_iterations},
      {"pressure_convergence", &clock->pressure_convergence},
      {"cfl", &clock->cfl},
      {"change_rate", &flow->status.change_rate}};
  *state = (FlowState){.number_count = sizeof numbers / sizeof *numbers};
  memcpy(state->numbers, numbers, sizeof numbers);
  add_fields(state, VELOCITY, mesh->velocity);
  add_fields(state, PRESSURES, mesh->pressures);
  add_fields(state, PREDICTOR, mesh->predictor);
  if (flow->settings->time.scheme == SCHEME_IMEX)
    add_fields(state, PREVIOUS, mesh->previous_velocity);
  for (int age = 1; age < HISTORY; age++)
    add_fields(state, ACCELERATIONS[age - 1], mesh->accelerations[age]);
  state->fields[state->field_count++] = (FlowStateEntry){"weak_divergence", mesh->divergence};
}

double flow_scheme_code(const Flow *flow) {
  const CaseTime *time = &flow->settings->time;
  return 100 * (1 + (int)time->scheme) + 10 * time->order + (int)flow->form;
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

PetscErrorCode flow_resume(Flow *flow) {
  Discretisation *mesh = flow->mesh;
  if (!is_possible(&flow->clock))
    return error_raise(ERROR_INPUT, "its time or its counts of steps are impossible");
  if (flow->clock.scheme != flow_scheme_code(flow)) {
    flow->clock.scheme = flow_scheme_code(flow);
    flow->clock.known_steps = 0;
    flow_keep_predictor(flow);
  }
  PetscCall(boundary_update(&mesh->boundary, flow->clock.time, mesh->velocity, mesh->work));
  projection_update_gradient(flow);
  const double change_rate = flow->status.change_rate; /* needs the velocity before the step */
  PetscCall(acceleration_update(flow));
  flow->status.change_rate = change_rate;
  flow->last_sound_limit = flow->status.stable_step;
  flow_publish_clock(flow);
  return 0;
}
