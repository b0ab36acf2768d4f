/* Steps 2 and 3: the new pressure, and the correction of the velocity.
 *
 * With the stabilisation S p = K p - D^T g, where g = D p / m, and a step k, step 2 is
 *     k K (p_new - p) = -(div u + k S p),   that is   K p_new = (D^T (u + k g) - flux) / k,
 * where flux is that of u through the boundary. It leaves div u = -k S p_new.
 *
 * So that this does not vanish with the step, a step shorter than tau removes only the part k / tau
 * of the old divergence, which then settles at -tau S p. Putting tau for k above would do the same,
 * but delay the pressure and cost the second order in time. */
#include "flow/flow_private.h"

/* Tau, as a part of the time in which the flow crosses a cell. */
static const double TAU_IN_CROSSINGS = 0.05;

/* In steps. In a fluid at rest tau has no bound of its own, and would magnify rounding errors. */
static const double LONGEST_TAU = 1e4;

/* A step takes one iteration even if the guess meets this tolerance. What is left is
 * then a small part of the extrapolation's error, which falls faster with the step than the
 * scheme's. */
static const double AUTOMATIC_TOLERANCE = 1e-3;

enum { STEPS_BETWEEN_MEANS = 16 };

static double stabilisation_time(const Flow *flow) {
  const double step = flow->clock.correction_step;
  const double viscous_rate = flow->settings->viscosity * flow->mesh->largest_eigenvalue;
  const double tau = TAU_IN_CROSSINGS / fmax(flow->top_rate, viscous_rate / 2);
  return flow->follows_paper || isinf(tau) ? step : fmin(fmax(step, tau), LONGEST_TAU * step);
}

typedef struct {
  Lanes *target;
  double factor;
} Scaling;

static void store_scaled(const NodeRun *run, void *context) {
  const Scaling scaling = *(const Scaling *)context;
  const Lanes *sums = run->sums[0];
  for (size_t i = 0, first = run->first, count = run->count; i < count; i++)
    scaling.target[first + i] = scaling.factor * sums[i];
}

static void add_force_stabilisation(const Discretisation *mesh, double factor, double *source) {
  for (int32_t i = 0; mesh->force_stabilisation && factor != 0 && i < mesh->space->size; i++)
    source[i] += factor * mesh->force_stabilisation[i];
}

/* source = factor * (D^T (u + tau g) - flux) */
static void form_source(const Discretisation *mesh, double tau, bool skips_inner_gradient,
                        double factor, double *source) {
  Scaling scaling = {(Lanes *)source, factor};
  Sweep sweep = {.addend_factor = tau,
                 .skips_inner_addends = skips_inner_gradient,
                 .finish = store_scaled,
                 .finish_context = &scaling,
                 .finish_fields = {source}};
  for (int l = 0; l < 3; l++) {
    sweep.inputs[l] = mesh->velocity[l];
    sweep.addends[l] = tau > 0 ? mesh->pressure_gradient[l] : NULL;
  }
  operator_apply(&mesh->space->levels[0], OPERATOR_DIVERGENCE, sweep);
  const NodeList *prescribed = &mesh->boundary.prescribed;
  for (int32_t i = 0; i < prescribed->count; i++)
    source[prescribed->nodes[i]] -= factor * mesh->boundary.fluxes[i];
  add_force_stabilisation(mesh, factor * tau, source);
}

static void form_divergence(const Discretisation *mesh) {
  form_source(mesh, 0, false, -1, mesh->divergence);
}

/* The size of the rounding errors in form_source, for a factor of one. */
static double source_noise(const Space *space, double speed) {
  const double nodes = (double)space->global_node_count;
  return 1e-15 * speed * pow(space->volume / nodes, 2.0 / 3) * sqrt(nodes);
}

static StoppingRule stopping_rule(const Flow *flow, double factor) {
  const double asked = flow->settings->pressure_tolerance;
  return (StoppingRule){.relative = asked > 0 ? asked : AUTOMATIC_TOLERANCE,
                        .absolute = factor * source_noise(flow->mesh->space, flow->top_speed),
                        .reduction = 0.9,
                        .expects_one_iteration = flow->clock.pressure_iterations == 1};
}

/* Extrapolation amplifies what the last solves left over: with one iteration a step, a parabola
 * needs that iteration to gain a factor of 10. Stretched cells have slow modes that the residual
 * hardly shows, so they get one degree less. The first pressures take up the start and are no
 * basis. */
static int trusted_pressures(const Flow *flow) {
  const double convergence = flow->clock.pressure_convergence;
  const int stable =
      HISTORY - (convergence > 0.1) - (convergence > 0.3) - (flow->mesh->space->stretch > 1.55);
  return (int)fmax(1, fmin(flow->clock.known_steps - 2, stable));
}

static void guess_pressure(const Flow *flow, double step) {
  Discretisation *mesh = flow->mesh;
  const double *steps = flow->clock.steps, delay = flow->scheme->pressure_delay;
  const double times[HISTORY] = {-delay * steps[0], -steps[0] - delay * steps[1],
                                 -steps[0] - steps[1] - delay * steps[2]};
  double weights[HISTORY] = {0};
  extrapolation_weights(trusted_pressures(flow), times, (1 - delay) * step, weights);
  Lanes *newest = (Lanes *)mesh->pressures[0], *older = (Lanes *)mesh->pressures[1],
        *oldest = (Lanes *)mesh->pressures[2];
  for (int32_t i = 0, size = mesh->space->size / LANES; i < size; i++)
    oldest[i] = weights[0] * newest[i] + weights[1] * older[i] + weights[2] * oldest[i];
  mesh->pressures[0] = (double *)oldest;
  mesh->pressures[1] = (double *)newest;
  mesh->pressures[2] = (double *)older;
}

static double kept_part_of_divergence(const Flow *flow) {
  return 1 - flow->clock.correction_step / stabilisation_time(flow);
}

void projection_note_divergence(Flow *flow) {
  if (kept_part_of_divergence(flow) > 0 && !flow->clock.knows_divergence)
    form_divergence(flow->mesh);
  Boundary *boundary = &flow->mesh->boundary;
  if (!boundary->is_closed)
    outflow_begin_step(&boundary->outflow, kept_part_of_divergence(flow), flow->mesh->velocity);
}

PetscErrorCode projection_update_pressure(Flow *flow, double step) {
  Discretisation *mesh = flow->mesh;
  const double tau = flow->clock.correction_step;
  /* Nothing holds the mean in a closed domain, and extrapolation would let it drift. */
  if ((int64_t)flow->clock.step % STEPS_BETWEEN_MEANS == 0)
    for (int age = 0; age < HISTORY; age++)
      pressure_remove_means(mesh->pressure_solver, mesh->pressures[age]);
  form_source(mesh, tau, flow->scheme->cancels_inner_gradient, 1 / tau, mesh->work);
  const double kept = kept_part_of_divergence(flow) / tau;
  for (int32_t i = 0, size = mesh->space->size; kept > 0 && i < size; i++)
    mesh->work[i] += kept * mesh->divergence[i];
  guess_pressure(flow, step);
  if (!mesh->boundary.is_closed) {
    outflow_note_source(&mesh->boundary.outflow, tau, mesh->work);
    PetscCall(outflow_impose_pressure(&mesh->boundary.outflow, mesh->velocity, mesh->pressures[0]));
  }
  SolveReport report;
  PetscCall(pressure_solve(mesh->pressure_solver, mesh->work, stopping_rule(flow, 1 / tau),
                           mesh->pressures[0], &report));
  flow->clock.pressure_iterations = report.iterations;
  flow->clock.pressure_convergence = report.convergence;
  flow->clock.total_pressure_iterations += report.iterations;
  return 0;
}

typedef struct {
  const Discretisation *mesh;
  double step;
} Correction;

static void subtract_gradient(const NodeRun *run, void *context) {
  const Correction correction = *(const Correction *)context;
  const Discretisation *mesh = correction.mesh;
  const Lanes *inverse_mass = (const Lanes *)mesh->space->inverse_mass + run->first_coefficient;
  for (int l = 0; l < 3; l++) {
    Lanes *velocity = (Lanes *)mesh->velocity[l] + run->first;
    const Lanes *sums = run->sums[l];
    for (size_t i = 0, count = run->count; i < count; i++)
      velocity[i] -= correction.step * inverse_mass[i] * sums[i];
  }
}

static void correct_and_keep_gradient(const NodeRun *run, void *context) {
  const Correction correction = *(const Correction *)context;
  const Discretisation *mesh = correction.mesh;
  const Lanes *inverse_mass = (const Lanes *)mesh->space->inverse_mass + run->first_coefficient;
  for (int l = 0; l < 3; l++) {
    Lanes *velocity = (Lanes *)mesh->velocity[l] + run->first;
    Lanes *gradient = (Lanes *)mesh->pressure_gradient[l] + run->first;
    const Lanes *sums = run->sums[l];
    for (size_t i = 0, count = run->count; i < count; i++) {
      const Lanes updated = sums[i] * inverse_mass[i];
      velocity[i] -= correction.step * (updated - gradient[i]);
      gradient[i] = updated;
    }
  }
}

static void correct_and_keep_skeleton_gradient(const NodeRun *run, void *context) {
  (run->is_inner ? subtract_gradient : correct_and_keep_gradient)(run, context);
}

static void sweep_gradient(const double *field, RunFinisher finish, Correction correction) {
  double *const *velocity = correction.mesh->velocity;
  operator_apply(&correction.mesh->space->levels[0], OPERATOR_GRADIENT,
                 (Sweep){.inputs = {field},
                         .finish = finish,
                         .finish_context = &correction,
                         .finish_fields = {velocity[0], velocity[1], velocity[2]}});
}

void projection_correct_velocity(Flow *flow) {
  Discretisation *mesh = flow->mesh;
  sweep_gradient(mesh->pressures[0],
                 flow->scheme->cancels_inner_gradient ? correct_and_keep_skeleton_gradient
                                                      : correct_and_keep_gradient,
                 (Correction){mesh, flow->clock.correction_step});
  /* Before the boundary values return: the divergence that they bring must not be kept. */
  flow->clock.knows_divergence = kept_part_of_divergence(flow) > 0;
  if (flow->clock.knows_divergence)
    form_divergence(mesh);
  boundary_impose(&mesh->boundary, mesh->velocity);
  if (!mesh->boundary.is_closed) {
    outflow_pass_flux(&mesh->boundary.outflow, flow->clock.correction_step, mesh->pressures[0],
                      mesh->velocity);
    boundary_impose(&mesh->boundary, mesh->velocity);
  }
}

void projection_update_gradient(Flow *flow) {
  sweep_gradient(flow->mesh->pressures[0], correct_and_keep_gradient, (Correction){flow->mesh, 0});
}

/* Solves for tau p + the potential, from the guess tau p. */
PetscErrorCode projection_clean_velocity(Flow *flow, bool is_settled) {
  Discretisation *mesh = flow->mesh;
  const double tau = is_settled ? stabilisation_time(flow) : 0;
  const double asked = flow->settings->pressure_tolerance;
  StoppingRule rule = {.relative = 1,
                       .absolute = source_noise(flow->mesh->space, flow->top_speed),
                       .reduction = is_settled ? 0.25 : 1e-6,
                       .expects_one_iteration = is_settled && asked <= 0};
  if (asked > 0)
    rule.relative = asked;
  double *potential;
  SolveReport report;
  PetscCall(space_new_field(mesh->space, &potential));
  const int32_t size = mesh->space->size;
  for (int32_t i = 0; i < size; i++)
    potential[i] = tau * mesh->pressures[0][i];
  form_source(mesh, tau, false, 1, mesh->work);
  const PetscErrorCode code =
      pressure_solve(mesh->pressure_solver, mesh->work, rule, potential, &report);
  for (int32_t i = 0; i < size; i++)
    potential[i] -= tau * mesh->pressures[0][i];
  sweep_gradient(potential, subtract_gradient, (Correction){mesh, 1});
  boundary_impose(&mesh->boundary, mesh->velocity);
  free(potential);
  return code;
}

PetscErrorCode projection_solve_for(Flow *flow, double *const acceleration[3], double tolerance,
                                    double *pressure) {
  Discretisation *mesh = flow->mesh;
  const Space *space = mesh->space;
  double largest = 0;
  for (int l = 0; l < 3; l++)
    for (int32_t i = 0; i < space->size; i++)
      largest = PetscMax(largest, fabs(acceleration[l][i]));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, space->comm));
  operator_divergence(&space->levels[0], acceleration, sweep_store, &mesh->work);
  add_force_stabilisation(mesh, 1, mesh->work);
  const StoppingRule rule = {
      .relative = tolerance, .absolute = source_noise(space, largest), .reduction = 1};
  SolveReport report;
  return pressure_solve(mesh->pressure_solver, mesh->work, rule, pressure, &report);
}
