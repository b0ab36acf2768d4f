#include "flow/state.h"

#include "case/words.h"
#include "flow/adapt/adapt.h"
#include "flow/field_table.h"
#include "flow/start.h"

_Static_assert((int)FLOW_WORD_SIZE == (int)METHOD_WORD_SIZE,
               "a method's words are values of the state");

static void list_values(Flow *flow, FlowState *state) {
  Clock *clock = &flow->clock;
  const FlowStateValue values[] = {
      {"scheme", STATE_WORD, .word = flow->history_method.scheme},
      {"order", STATE_COUNT, .count = &flow->history_method.order},
      {"convection", STATE_WORD, .word = flow->history_method.convection},
      {"step", STATE_COUNT, .count = &clock->step},
      {"time", STATE_REAL, .real = &clock->time},
      {"step_size", STATE_REAL, .real = &clock->steps[0]},
      {"step_size_1", STATE_REAL, .real = &clock->steps[1]},
      {"step_size_2", STATE_REAL, .real = &clock->steps[2]},
      {"wanted_step", STATE_REAL, .real = &clock->wanted_step},
      {"correction_step", STATE_REAL, .real = &clock->correction_step},
      {"known_steps", STATE_COUNT, .count = &clock->known_steps},
      {"knows_divergence", STATE_FLAG, .flag = &clock->knows_divergence},
      {"pressure_iterations", STATE_COUNT, .count = &clock->pressure_iterations},
      {"total_pressure_iterations", STATE_COUNT, .count = &clock->total_pressure_iterations},
      {"pressure_convergence", STATE_REAL, .real = &clock->pressure_convergence},
      {"cfl", STATE_REAL, .real = &clock->cfl},
      {"change_rate", STATE_REAL, .real = &flow->status.change_rate}};
  _Static_assert(sizeof values <= sizeof state->values, "raise FLOW_MAX_VALUES");
  memcpy(state->values, values, sizeof values);
  state->value_count = sizeof values / sizeof *values;
}

static void list_scalar_values(Flow *flow, FlowState *state) {
  static const char *const NAMES[FLOW_SCALAR_VALUES] = {
      "lower_bound", "upper_bound", "least", "greatest", "mean_weight", "flux_weight"};
  for (int index = 0; index < flow->scalars.count; index++) {
    ScalarStatus *status = &flow->status.scalars[index];
    double *const reals[] = {&status->bounds.low, &status->bounds.high, &status->seen.low,
                             &status->seen.high,  &status->mean_weight, &status->flux_weight};
    for (int i = 0; i < FLOW_SCALAR_VALUES; i++) {
      char *name = state->scalar_value_names[index][i];
      snprintf(name, FLOW_NAME_SIZE, "%s.%s", NAMES[i], flow->method.settings->scalars[index].name);
      state->values[state->value_count++] =
          (FlowStateValue){name, STATE_REAL, .real = reals[i], .is_optional = true};
    }
  }
  if (flow->scalars.count > 0)
    state->values[state->value_count++] =
        (FlowStateValue){"buoyancy_frequency", STATE_REAL,
                         .real = &flow->status.pace.buoyancy_frequency, .is_optional = true};
}

static void add_optional(FlowState *state, FlowStateValue value) {
  value.is_optional = true;
  state->values[state->value_count++] = value;
}

static void add_real(FlowState *state, const char *name, double *real) {
  add_optional(state, (FlowStateValue){name, STATE_REAL, .real = real});
}

static void list_bulk(Flow *flow, FlowState *state) {
  static const char *const NAMES[][2] = {{"bulk_velocity_x", "driving_force_x"},
                                         {"bulk_velocity_y", "driving_force_y"},
                                         {"bulk_velocity_z", "driving_force_z"}};
  add_optional(state, (FlowStateValue){"holds_bulk", STATE_FLAG, .flag = &flow->bulk.is_held});
  for (int l = 0; l < DIM; l++) {
    add_real(state, NAMES[l][0], &flow->bulk.held[l]);
    add_real(state, NAMES[l][1], &flow->status.driving_force[l]);
  }
}

static void list_boost(Boost *boost, FlowState *state) {
  add_real(state, "boost_excess", &boost->excess);
  add_real(state, "boost_growth", &boost->growth);
  add_real(state, "boost_ceiling", &boost->ceiling);
  add_real(state, "boost_bend", &boost->bend);
  add_optional(state, (FlowStateValue){"boost_is_alarmed", STATE_FLAG, .flag = &boost->is_alarmed});
}

static void list_statistics(Flow *flow, FlowState *state) {
  static const char *const DRIVING[] = {"mean_driving_force_x", "mean_driving_force_y",
                                        "mean_driving_force_z"};
  Statistics *statistics = &flow->statistics;
  add_real(state, "statistics_start", &statistics->start);
  add_real(state, "pending_weight", &statistics->pending);
  add_real(state, "flow_weight", &statistics->flow_weight);
  if (flow->fields.mean_traction[0])
    add_real(state, "wall_weight", &statistics->wall_weight);
  for (int l = 0; l < DIM; l++)
    add_real(state, DRIVING[l], &statistics->driving_force[l]);
  add_optional(state, (FlowStateValue){"force_records", STATE_TABLE, .table = &statistics->forces});
}

static void list_components(const FieldRow *row, Flow *flow, FlowState *state) {
  static const char *const SUFFIXES[] = {"_x", "_y", "_z"};
  for (int l = 0; l < field_table_count(row) && l < 3; l++) {
    FlowStateField *field = &state->fields[state->field_count];
    snprintf(field->name, sizeof field->name, "%.*s%s", FLOW_NAME_SIZE - 1, row->name,
             row->components > 1 ? SUFFIXES[l] : "");
    field->values = field_table_components(row, &flow->fields)[l];
    field->is_of_scheme = row->uses & FIELD_OF_SCHEME;
    field->lacked = row->uses & FIELD_OPTIONAL ? &flow->lacked[state->field_count] : NULL;
    state->field_count++;
  }
}

void flow_state(Flow *flow, FlowState *state) {
  list_values(flow, state);
  list_scalar_values(flow, state);
  if (flow->method.settings->bulk.given)
    list_bulk(flow, state);
  if (flow->method.settings->time.is_boosted)
    list_boost(&flow->clock.boost, state);
  if (flow->method.settings->statistics.given)
    list_statistics(flow, state);
  FieldRow rows[FLOW_MAX_FIELDS];
  const int count = field_table_rows(&flow->method, FIELD_STORED, rows);
  state->field_count = 0;
  for (int i = 0; i < count; i++)
    list_components(&rows[i], flow, state);
}

PetscErrorCode flow_adopt_stored_scheme(Flow *flow) {
  const MethodName stored = flow->history_method;
  if (!flow->method.settings->time.chooses_scheme ||
      strcmp(stored.scheme, CASE_SCHEME_WORDS[SCHEME_IMEX]) != 0)
    return 0;
  PetscCall(composition_set_scheme(flow, SCHEME_IMEX));
  flow->history_method = stored;
  return 0;
}

static bool continues_its_method(const Flow *flow) {
  return method_has_name(&flow->method, &flow->history_method);
}

bool flow_state_needs(const Flow *flow, const FlowStateField *field) {
  return !field->is_of_scheme || continues_its_method(flow);
}

bool flow_state_lacked(const Flow *flow, const double *values) {
  for (size_t i = 0; i < sizeof flow->lacked / sizeof *flow->lacked; i++)
    if (values && flow->lacked[i] == values)
      return true;
  return false;
}

static PetscErrorCode check_clock(const Clock *clock) {
  return clock_is_possible(clock)
             ? 0
             : error_raise(ERROR_INPUT, "its time or its counts of steps are impossible");
}

static void start_history_anew(Flow *flow) {
  flow->history_method = method_name(&flow->method);
  flow->clock.known_steps = 0;
  predictor_keep_velocity(&flow->predictor);
}

/* The stored pressure knows nothing of a new scalar, whose buoyancy so sets in with the next step.
 */
static void note_new_scalars(Flow *flow) {
  for (int i = 0; i < flow->scalars.count; i++)
    if (flow_state_lacked(flow, flow->fields.scalars[i].values)) {
      flow->status.scalars[i].is_new = true;
      scalars_set_neutral(&flow->scalars, i);
    }
}

static PetscErrorCode begin_new_scalars(Flow *flow, bool *has_begun) {
  for (int i = 0; i < flow->scalars.count; i++)
    if (flow->status.scalars[i].is_new) {
      PetscCall(scalars_begin(&flow->scalars, i));
      start_history_anew(flow);
      *has_begun = true;
    }
  return 0;
}

static PetscErrorCode catch_up_with_clock(Flow *flow) {
  PetscCall(check_clock(&flow->clock));
  field_table_mend_seam(&flow->method, FIELD_STORED, flow->operators.space, &flow->fields);
  note_new_scalars(flow);
  PetscCall(force_catch_up(&flow->force, &flow->clock));
  return boundary_update(&flow->boundary, flow->clock.time, flow->fields.velocity,
                         flow->operators.work);
}

PetscErrorCode flow_resume(Flow *flow) {
  if (!continues_its_method(flow))
    start_history_anew(flow);
  PetscCall(catch_up_with_clock(flow));
  projection_update_gradient(&flow->projection);
  bool has_new_scalar = false;
  PetscCall(begin_new_scalars(flow, &has_new_scalar));
  const double change_rate = flow->status.change_rate; /* needs the velocity before the step */
  PetscCall(acceleration_update(&flow->acceleration));
  flow->status.change_rate = has_new_scalar ? INFINITY : change_rate;
  if (has_new_scalar) /* its transient is as young as that of a start */
    flow->clock.wanted_step = fmin(flow->clock.wanted_step, 0.5 / flow->status.pace.diffusive_rate);
  PetscCall(start_meet_bulk_velocity(flow));
  blow_up_begin_watch(&flow->blow_up);
  composition_note_time(flow);
  return statistics_begin(&flow->statistics);
}

static PetscErrorCode take_force_from_history(Flow *flow) {
  double *const *force = flow->force.given;
  double time = flow->clock.time;
  for (int age = 1; age < flow->method.scheme->accelerations && force[0]; age++) {
    time -= flow->clock.steps[age - 1];
    PetscCall(force_set_time(&flow->force, fmax(time, 0)));
    for (int l = 0; l < DIM; l++)
      for (int32_t i = 0; i < flow->operators.space->size; i++)
        flow->fields.accelerations[age][l][i] -= force[l][i];
  }
  return 0;
}

PetscErrorCode flow_resume_with_force_in_history(Flow *flow) {
  PetscCall(check_clock(&flow->clock));
  PetscCall(take_force_from_history(flow));
  return flow_resume(flow);
}

/* What was steady at one degree is not yet so at another. */
PetscErrorCode flow_resume_on(Flow *flow, Forest *forest) {
  const PetscErrorCode code = catch_up_with_clock(flow);
  if (code) {
    forest_destroy(&forest);
    return code;
  }
  memset(flow->lacked, 0, sizeof flow->lacked);
  PetscCall(adapt_to_degree(flow, forest));
  start_history_anew(flow);
  flow->status.change_rate = INFINITY;
  return flow_resume(flow);
}
