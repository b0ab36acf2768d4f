/* Step 1, the predictor, of each scheme. Below, f is the force, a the acceleration and g the
 * pressure gradient.
 */
#include "flow/flow_private.h"

enum { MOST_TERMS = 8 };

typedef struct {
  int count;
  double weights[MOST_TERMS];
  double *const *fields[MOST_TERMS];
} Sum;

static void add(Sum *sum, double weight, double *const field[3]) {
  if (!field[0] || weight == 0)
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
  for (int l = 0; l < 3; l++)
    if (sum->count == 4 && !factor) /* the default scheme's, unrolled */
      evaluate_terms(sum, 4, l, first, end, NULL, (Lanes *)target[l]);
    else
      evaluate_terms(sum, sum->count, l, first, end, (const Lanes *)factor, (Lanes *)target[l]);
}

static void evaluate(const Space *space, const Sum *sum, const double *factor,
                     double *const target[3]) {
  evaluate_between(0, space->size, sum, factor, target);
}

void extrapolation_weights(int count, const double *times, double at, double *weights) {
  for (int i = 0; i < count; i++) {
    weights[i] = 1;
    for (int j = 0; j < count; j++)
      weights[i] *= j == i ? 1 : (at - times[j]) / (times[i] - times[j]);
  }
}

/* Adds the accelerations' polynomial, taken `ahead` of the present, times the weight. */
static void weigh_accelerations(const Flow *flow, double ahead, double weight,
                                double weights[HISTORY]) {
  const double *steps = flow->clock.steps, times[HISTORY] = {0, -steps[0], -steps[0] - steps[1]};
  double at_time[HISTORY] = {0};
  const int count = flow->clock.known_steps > 1 ? HISTORY : flow->clock.known_steps > 0 ? 2 : 1;
  extrapolation_weights(count, times, ahead, at_time);
  for (int age = 0; age < HISTORY; age++)
    weights[age] += weight * at_time[age];
}

static PetscErrorCode impose_boundaries(Flow *flow, double step) {
  Discretisation *mesh = flow->mesh;
  mesh->boundary.pressure_lag = flow->scheme->pressure_delay * step;
  if (mesh->boundary.depends_on_time)
    return boundary_update(&mesh->boundary, flow->clock.time + step, mesh->velocity, mesh->work);
  boundary_impose(&mesh->boundary, mesh->velocity);
  return 0;
}

static void keep_previous_velocity(Discretisation *mesh) {
  for (int l = 0; l < 3 && mesh->previous_velocity[l]; l++)
    memcpy(mesh->previous_velocity[l], mesh->velocity[l], sizeof(double) * mesh->space->size);
}

/* u += k (f + mean of a over the step - g). Simpson's rule gives the mean of the parabola exactly.
 */
static PetscErrorCode predict_adams_bashforth(Flow *flow, double step) {
  Discretisation *mesh = flow->mesh;
  double weights[HISTORY] = {0};
  for (int i = 0; i < 3; i++)
    weigh_accelerations(flow, step * i / 2, step * (i == 1 ? 4 : 1) / 6, weights);
  Sum sum = {0};
  add(&sum, 1, mesh->velocity);
  for (int age = 0; age < HISTORY; age++)
    add(&sum, weights[age], mesh->accelerations[age]);
  add(&sum, step, mesh->force);
  keep_previous_velocity(mesh);
  const int32_t skeleton = mesh->space->levels[0].skeleton_start;
  evaluate_between(0, skeleton, &sum, NULL, mesh->velocity);
  add(&sum, -step, mesh->pressure_gradient);
  evaluate_between(skeleton, mesh->space->size, &sum, NULL, mesh->velocity);
  return impose_boundaries(flow, step);
}

/* u += k (f + a - g) */
static PetscErrorCode predict_forward_euler(Flow *flow, double step) {
  Discretisation *mesh = flow->mesh;
  Sum sum = {0};
  add(&sum, 1, mesh->velocity);
  add(&sum, step, mesh->force);
  add(&sum, step, mesh->accelerations[0]);
  add(&sum, -step, mesh->pressure_gradient);
  keep_previous_velocity(mesh);
  evaluate(mesh->space, &sum, NULL, mesh->velocity);
  return impose_boundaries(flow, step);
}

static void constrain(const void *flow, double *const change[3]) {
  boundary_constrain(&((const Flow *)flow)->mesh->boundary, change);
}

static bool has_implicit_outflow(const Flow *flow) {
  return flow->scheme->has_implicit_convection && !flow->mesh->boundary.is_closed;
}

static void add_boundary_terms(const void *context, double *const velocity[3],
                               double *const sums[3]) {
  const Flow *flow = context;
  const Discretisation *mesh = flow->mesh;
  slip_add_curvature(&mesh->boundary.slip, velocity, flow->settings->viscosity, NULL, sums);
  if (has_implicit_outflow(flow))
    outflow_add_implicit_rest(&mesh->boundary.outflow, mesh->predictor, velocity, sums);
}

/* Solves (m / k + viscosity K + convection) u = source, from the velocity as the guess. */
static PetscErrorCode solve_implicitly(Flow *flow, double step) {
  Discretisation *mesh = flow->mesh;
  const Space *space = mesh->space;
  PetscCall(impose_boundaries(flow, step));
  for (int32_t i = 0; i < space->size; i++)
    mesh->work[i] = space->owned_mass[i] * (1 / flow->clock.correction_step);
  if (has_implicit_outflow(flow))
    outflow_add_implicit_diagonal(&mesh->boundary.outflow, mesh->predictor, mesh->velocity,
                                  mesh->work, mesh->momentum_source);
  const bool has_terms = mesh->boundary.slip.is_curved || has_implicit_outflow(flow);
  PetscCall(momentum_solver_set(
      mesh->momentum_solver, mesh->work, flow->settings->viscosity, mesh->predictor,
      (BoundaryTerms){constrain, has_terms ? add_boundary_terms : NULL, flow}));
  return momentum_solve(mesh->momentum_solver, mesh->momentum_source, mesh->velocity);
}

static PetscErrorCode predict_backward_euler(Flow *flow, double step) {
  Discretisation *mesh = flow->mesh;
  Sum source = {0};
  add(&source, 1 / step, mesh->velocity);
  add(&source, 1, mesh->force);
  add(&source, -1, mesh->pressure_gradient);
  evaluate(mesh->space, &source, mesh->space->owned_mass, mesh->momentum_source);
  keep_previous_velocity(mesh);
  return solve_implicitly(flow, step);
}

static double step_ratio(const Flow *flow, double step) {
  return flow->clock.known_steps > 0 ? step / flow->clock.steps[0] : 0;
}

/* Two-step backward differences, with a extrapolated to the new time by a parabola: a line would
 * make pure convection grow. */
static PetscErrorCode predict_imex(Flow *flow, double step) {
  Discretisation *mesh = flow->mesh;
  const double ratio = step_ratio(flow, step);
  double weights[HISTORY] = {0};
  weigh_accelerations(flow, step, 1, weights);
  Sum source = {0}, guess = {0};
  add(&source, (1 + ratio) / step, mesh->velocity);
  add(&source, -ratio * ratio / (1 + ratio) / step, mesh->previous_velocity);
  for (int age = 0; age < HISTORY; age++)
    add(&source, weights[age], mesh->accelerations[age]);
  add(&source, 1, mesh->force);
  add(&source, -1, mesh->pressure_gradient);
  evaluate(mesh->space, &source, mesh->space->owned_mass, mesh->momentum_source);

  add(&guess, 1 + ratio, mesh->velocity);
  add(&guess, -ratio, mesh->previous_velocity);
  evaluate(mesh->space, &guess, NULL, mesh->previous_velocity);
  for (int l = 0; l < 3; l++) {
    double *present = mesh->velocity[l];
    mesh->velocity[l] = mesh->previous_velocity[l];
    mesh->previous_velocity[l] = present;
  }
  return solve_implicitly(flow, step);
}

/* A Courant limit is the method's reach along the imaginary axis, over 1.04: the most that the
 * convection operator gains on a diagonal. */
static const Scheme ADAMS_BASHFORTH = {.predict = predict_adams_bashforth,
                                       .accelerations = HISTORY,
                                       .cancels_inner_gradient = true,
                                       .pressure_delay = 0.5,
                                       .courant_limit = 0.69};
static const Scheme IMEX = {.predict = predict_imex,
                            .accelerations = HISTORY,
                            .has_implicit_viscosity = true,
                            .courant_limit = 0.6};
static const Scheme FORWARD_EULER = {.predict = predict_forward_euler,
                                     .accelerations = 1,
                                     .transports_predictor = true,
                                     .courant_limit = 0.69};
static const Scheme BACKWARD_EULER = {.predict = predict_backward_euler,
                                      .accelerations = 1,
                                      .has_implicit_viscosity = true,
                                      .has_implicit_convection = true,
                                      .transports_predictor = true,
                                      .courant_limit = 1};

const Scheme *scheme_for(const CaseTime *time) {
  if (time->scheme == SCHEME_IMEX)
    return &IMEX;
  if (time->scheme == SCHEME_IMPLICIT)
    return &BACKWARD_EULER;
  return time->order == 1 ? &FORWARD_EULER : &ADAMS_BASHFORTH;
}

double scheme_correction_step(const Flow *flow, double step) {
  const double ratio = flow->scheme == &IMEX ? step_ratio(flow, step) : 0;
  return step * (1 + ratio) / (1 + 2 * ratio);
}
