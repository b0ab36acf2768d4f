/* Below, f is the force, a the acceleration and g the pressure gradient. */
#include "flow/equations/predictor.h"

enum { MOST_TERMS = 8, CHUNK = 16384 };

typedef struct {
  int count;
  double weights[MOST_TERMS];
  double *const *fields[MOST_TERMS];
} Sum;

static void add(Sum *sum, double weight, double *const field[3]) {
  if (!(field[0] || field[1] || field[2]) || weight == 0)
    return;
  sum->weights[sum->count] = weight;
  sum->fields[sum->count++] = field;
}

KERNEL_INLINE void evaluate_terms(const Sum *sum, int count, int component, int32_t first,
                                  int32_t end, const Lanes *factor, Lanes *target) {
  const Lanes *fields[MOST_TERMS];
  double weights[MOST_TERMS];
  for (int term = 0; term < count; term++) {
    fields[term] = (const Lanes *)sum->fields[term][component];
    weights[term] = sum->weights[term];
  }
  for (int32_t i = first / LANES; i < end / LANES; i++) {
    Lanes value = lanes_of(0);
    for (int term = 0; term < count; term++)
      value += weights[term] * fields[term][i];
    target[i] = factor ? factor[i] * value : value;
  }
}

/* target = factor * sum, where the factor is a field or NULL. The target may be a term. */
static void evaluate_between(int32_t first, int32_t end, const Sum *sum, const double *factor,
                             double *const target[3]) {
  for (int l = 0; l < DIM; l++) {
    Sum own = {0};
    for (int term = 0; term < sum->count; term++)
      if (sum->fields[term][l])
        add(&own, sum->weights[term], sum->fields[term]);
    if (own.count == 4 && !factor) /* the default scheme's, unrolled */
      evaluate_terms(&own, 4, l, first, end, NULL, (Lanes *)target[l]);
    else if (own.count == 5 && !factor)
      evaluate_terms(&own, 5, l, first, end, NULL, (Lanes *)target[l]);
    else
      evaluate_terms(&own, own.count, l, first, end, (const Lanes *)factor, (Lanes *)target[l]);
  }
}

static void evaluate(const Space *space, const Sum *sum, const double *factor,
                     double *const target[3]) {
  evaluate_between(0, space->size, sum, factor, target);
}

static PetscErrorCode impose_boundaries(const Predictor *predictor, double step) {
  Boundary *boundary = predictor->boundary;
  Fields *fields = predictor->fields;
  boundary->pressure_lag = predictor->method->scheme->pressure_delay * step;
  if (boundary->depends_on_time)
    return boundary_update(boundary, predictor->clock->time + step, fields->velocity,
                           predictor->operators->work);
  boundary_impose(boundary, fields->velocity);
  return 0;
}

static PetscErrorCode finish_explicitly(const Predictor *predictor, double step) {
  const Fields *fields = predictor->fields;
  Immersion *immersion = predictor->boundary->immersion;
  PetscCall(impose_boundaries(predictor, step));
  if (immersion)
    solid_drag_predictor(
        &immersion->solid, step,
        predictor->method->scheme->cancels_inner_gradient ? fields->pressure_gradient : NULL,
        fields->velocity);
  return 0;
}

static void keep_previous_velocity(const Predictor *predictor) {
  Fields *fields = predictor->fields;
  for (int l = 0; l < DIM && fields->previous_velocity[l]; l++)
    memcpy(fields->previous_velocity[l], fields->velocity[l],
           sizeof(double) * predictor->operators->space->size);
}

/* u += k (f + mean of a over the step - g). */
static PetscErrorCode predict_adams_bashforth(const Predictor *predictor, double step) {
  const Space *space = predictor->operators->space;
  Fields *fields = predictor->fields;
  double weights[HISTORY];
  clock_weigh_step(predictor->clock, step, weights);
  Sum sum = {0};
  add(&sum, 1, fields->velocity);
  for (int age = 0; age < HISTORY; age++)
    add(&sum, weights[age], fields->accelerations[age]);
  add(&sum, step, predictor->force->acting);
  keep_previous_velocity(predictor);
  const int32_t skeleton = space->levels[0].skeleton_start;
  /* Backwards: the last sweep has left the end in cache, and the next needs the start. */
  for (int32_t end = skeleton; end > 0; end -= CHUNK)
    evaluate_between(PetscMax(end - CHUNK, 0), end, &sum, NULL, fields->velocity);
  add(&sum, -step, fields->pressure_gradient);
  evaluate_between(skeleton, space->size, &sum, NULL, fields->velocity);
  return finish_explicitly(predictor, step);
}

/* u += k (f + a - g) */
static PetscErrorCode predict_forward_euler(const Predictor *predictor, double step) {
  Fields *fields = predictor->fields;
  Sum sum = {0};
  add(&sum, 1, fields->velocity);
  add(&sum, step, predictor->force->acting);
  add(&sum, step, fields->accelerations[0]);
  add(&sum, -step, fields->pressure_gradient);
  keep_previous_velocity(predictor);
  evaluate(predictor->operators->space, &sum, NULL, fields->velocity);
  return finish_explicitly(predictor, step);
}

static void constrain(const void *context, double *const change[3]) {
  const Predictor *predictor = context;
  boundary_constrain(predictor->boundary, change);
}

static bool has_implicit_outflow(const Predictor *predictor) {
  return predictor->method->scheme->has_implicit_convection && !predictor->boundary->is_closed;
}

static void add_boundary_terms(const void *context, double *const velocity[3],
                               double *const sums[3]) {
  const Predictor *predictor = context;
  Boundary *boundary = predictor->boundary;
  slip_add_curvature(&boundary->slip, velocity, predictor->method->settings->viscosity, NULL, sums);
  if (has_implicit_outflow(predictor))
    outflow_add_implicit_rest(&boundary->outflow, predictor->fields->predictor, velocity, sums);
}

/* Solves (m / k + viscosity K + convection) u = source, from the velocity as the guess. */
static PetscErrorCode solve_implicitly(const Predictor *predictor, double step) {
  const Operators *operators = predictor->operators;
  Boundary *boundary = predictor->boundary;
  Fields *fields = predictor->fields;
  const Space *space = operators->space;
  PetscCall(impose_boundaries(predictor, step));
  for (int32_t i = 0; i < space->size; i++)
    operators->work[i] = space->owned_mass[i] * (1 / predictor->clock->correction_step);
  if (has_implicit_outflow(predictor))
    outflow_add_implicit_diagonal(&boundary->outflow, fields->predictor, fields->velocity,
                                  operators->work, fields->momentum_source);
  if (boundary->immersion)
    solid_add_drag(&boundary->immersion->solid, operators->work, fields->momentum_source);
  const bool has_terms = boundary->slip.is_curved || has_implicit_outflow(predictor);
  PetscCall(momentum_solver_set(
      operators->momentum_solver, operators->work, predictor->clock->correction_step,
      predictor->method->settings->viscosity, fields->predictor,
      (BoundaryTerms){constrain, has_terms ? add_boundary_terms : NULL, predictor, NULL}));
  PetscCall(momentum_solve(operators->momentum_solver, fields->momentum_source, fields->velocity));
  if (boundary->immersion)
    solid_note_slips(&boundary->immersion->solid, fields->velocity);
  return 0;
}

/* The system holds convection and viscosity, so of a only the added terms are left. */
static PetscErrorCode predict_backward_euler(const Predictor *predictor, double step) {
  const Space *space = predictor->operators->space;
  Fields *fields = predictor->fields;
  Sum source = {0};
  add(&source, 1 / step, fields->velocity);
  add(&source, 1, fields->added_acceleration);
  add(&source, 1, predictor->force->acting);
  add(&source, -1, fields->pressure_gradient);
  evaluate(space, &source, space->owned_mass, fields->momentum_source);
  keep_previous_velocity(predictor);
  return solve_implicitly(predictor, step);
}

static double step_ratio(const Predictor *predictor, double step) {
  const Clock *clock = predictor->clock;
  return clock->known_steps > 0 ? step / clock->steps[0] : 0;
}

/* Two-step backward differences, with a extrapolated to the new time by a parabola: a line would
 * make pure convection grow. */
static PetscErrorCode predict_imex(const Predictor *predictor, double step) {
  const Space *space = predictor->operators->space;
  Fields *fields = predictor->fields;
  const double ratio = step_ratio(predictor, step);
  double weights[HISTORY] = {0};
  clock_weigh_history(predictor->clock, step, 1, weights);
  Sum source = {0}, guess = {0};
  add(&source, (1 + ratio) / step, fields->velocity);
  add(&source, -ratio * ratio / (1 + ratio) / step, fields->previous_velocity);
  for (int age = 0; age < HISTORY; age++)
    add(&source, weights[age], fields->accelerations[age]);
  add(&source, 1, predictor->force->acting);
  add(&source, -1, fields->pressure_gradient);
  evaluate(space, &source, space->owned_mass, fields->momentum_source);

  add(&guess, 1 + ratio, fields->velocity);
  add(&guess, -ratio, fields->previous_velocity);
  evaluate(space, &guess, NULL, fields->previous_velocity);
  for (int l = 0; l < DIM; l++) {
    double *present = fields->velocity[l];
    fields->velocity[l] = fields->previous_velocity[l];
    fields->previous_velocity[l] = present;
  }
  return solve_implicitly(predictor, step);
}

PetscErrorCode predictor_advance(const Predictor *predictor, double step) {
  static PetscErrorCode (*const PREDICT[])(const Predictor *, double) = {
      [PREDICTOR_ADAMS_BASHFORTH] = predict_adams_bashforth,
      [PREDICTOR_IMEX] = predict_imex,
      [PREDICTOR_FORWARD_EULER] = predict_forward_euler,
      [PREDICTOR_BACKWARD_EULER] = predict_backward_euler};
  PetscCall(PREDICT[predictor->method->scheme->predictor](predictor, step));
  predictor_keep_velocity(predictor);
  return 0;
}

void predictor_keep_velocity(const Predictor *predictor) {
  Fields *fields = predictor->fields;
  for (int l = 0; l < DIM && fields->predictor[l]; l++)
    memcpy(fields->predictor[l], fields->velocity[l],
           sizeof(double) * predictor->operators->space->size);
}

double predictor_correction_step(const Predictor *predictor, double step) {
  const double ratio =
      predictor->method->scheme->uses_previous_velocity ? step_ratio(predictor, step) : 0;
  return step * (1 + ratio) / (1 + 2 * ratio);
}
