/* With the stabilisation S p = K p - D^T g, where g = D p / m, and a step k, step 2 is
 *     k K (p_new - p) = -(div u + k S p),   that is   K p_new = (D^T (u + k g) - flux) / k,
 * where flux is that of u through the boundary. It leaves div u = -k S p_new.
 *
 * So that this does not vanish with the step, a step shorter than tau removes only the part k / tau
 * of the old divergence, which then settles at -tau S p. Putting tau for k above would do the same,
 * but delay the pressure and cost the second order in time. */
#include "flow/equations/projection.h"

#include "flow/bodies/wet_solver.h"

/* Tau, as a part of the time in which the flow crosses a cell. */
static const double TAU_IN_CROSSINGS = 0.05;

/* In steps. In a fluid at rest tau has no bound of its own, and would magnify rounding errors. */
static const double LONGEST_TAU = 1e4;

/* A step takes one iteration even if the guess meets this tolerance. What is left is
 * then a small part of the extrapolation's error, which falls faster with the step than the
 * scheme's. */
static const double AUTOMATIC_TOLERANCE = 1e-3;

/* What leaks into the bodies in a step may have this part of the flow's speed, both by the square
 * root of their energy. A leak above it is cut to a tenth of that, but by no more than the second
 * factor at once. */
static const double LEAK_TOLERANCE = 1e-4, LEAK_REDUCTION = 1e-4;

/* In a fluid at rest: the part of the pressure by which it may change in a step. */
static const double LEAK_AT_REST = 1e-10;

enum { STEPS_BETWEEN_MEANS = 16, STEPS_BETWEEN_MEASURES = 8 };
static const double WORST_TRUSTED_CONVERGENCE = 0.25;

static double stabilisation_time(const Projection *projection) {
  const double step = projection->clock->correction_step;
  const double viscous_rate =
      projection->method->settings->viscosity * projection->operators->eigenvalue_bound;
  const double tau = TAU_IN_CROSSINGS / fmax(projection->status->top_rate, viscous_rate / 2);
  return projection->method->follows_paper || isinf(tau)
             ? step
             : fmin(fmax(step, tau), LONGEST_TAU * step);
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

static void add_force_stabilisation(const Projection *projection, double factor, double *source) {
  const Force *force = projection->force;
  for (int32_t i = 0; force->stabilisation && factor != 0 && i < projection->operators->space->size;
       i++)
    source[i] += factor * force->stabilisation[i];
}

/* An outflow and a body read the source, and so need its sums before the solve. */
static bool solver_takes_shares(const Projection *projection) {
  return projection->boundary->is_closed && !projection->boundary->immersion &&
         pressure_solver_is_lean(projection->operators->pressure_solver);
}

/* source = factor * (D^T (u + tau g) - flux). That of a step's own solve may leave parts out. */
static void form_source(const Projection *projection, double tau, bool is_of_step, double factor,
                        double *source) {
  Boundary *boundary = projection->boundary;
  Fields *fields = projection->fields;
  Scaling scaling = {(Lanes *)source, factor};
  Sweep sweep = {.addend_factor = tau,
                 .skips_inner_addends =
                     is_of_step && projection->method->scheme->cancels_inner_gradient,
                 .skips_halo = is_of_step && solver_takes_shares(projection),
                 .finish = store_scaled,
                 .finish_context = &scaling,
                 .finish_fields = {source}};
  for (int l = 0; l < DIM; l++) {
    sweep.inputs[l] = fields->velocity[l];
    sweep.addends[l] = tau > 0 ? fields->pressure_gradient[l] : NULL;
  }
  if (boundary->immersion)
    immersion_begin_source(boundary->immersion, tau, fields->velocity, fields->pressure_gradient);
  operator_apply(&projection->operators->space->levels[0], OPERATOR_DIVERGENCE, sweep);
  if (sweep.skips_halo)
    pressure_take_shares(projection->operators->pressure_solver, source);
  if (boundary->immersion)
    immersion_end_source(boundary->immersion, tau, fields->velocity, factor, source);
  const NodeList *prescribed = &boundary->prescribed;
  for (int32_t i = 0; i < prescribed->count; i++)
    source[prescribed->nodes[i]] -= factor * boundary->fluxes[i];
  add_force_stabilisation(projection, factor * tau, source);
}

static void form_divergence(const Projection *projection) {
  form_source(projection, 0, false, -1, projection->fields->divergence);
}

/* The size of the rounding errors in form_source, for a factor of one. */
static double source_noise(const Space *space, double speed) {
  const double nodes = (double)space->global_node_count;
  return 1e-15 * speed * pow(space->volume / nodes, (DIM - 1.0) / DIM) * sqrt(nodes);
}

/* Measuring what a cycle gains costs a fifth of the solve, and the gain changes slowly. */
static double trusted_convergence(const Projection *projection) {
  const Clock *clock = projection->clock;
  const bool is_trusted = clock->step % STEPS_BETWEEN_MEASURES != 0 &&
                          clock->known_steps > HISTORY &&
                          clock->pressure_convergence < WORST_TRUSTED_CONVERGENCE;
  return is_trusted ? clock->pressure_convergence : 0;
}

static StoppingRule stopping_rule(const Projection *projection, double factor) {
  const double asked = projection->method->settings->pressure_tolerance;
  return (StoppingRule){.relative = asked > 0 ? asked : AUTOMATIC_TOLERANCE,
                        .absolute = factor * source_noise(projection->operators->space,
                                                          projection->status->top_speed),
                        .reduction = 0.9,
                        .expects_one_iteration = projection->clock->pressure_iterations == 1,
                        .trusted_convergence = asked > 0 ? 0 : trusted_convergence(projection)};
}

/* Extrapolation amplifies what the last solves left over: with one iteration a step, a parabola
 * needs that iteration to gain a factor of 10. Stretched cells have slow modes that the residual
 * hardly shows, so they get one degree less. The first pressures take up the start and are no
 * basis. */
static int trusted_pressures(const Projection *projection) {
  Clock *clock = projection->clock;
  const double convergence = clock->pressure_convergence;
  const int stable = HISTORY - (convergence > 0.1) - (convergence > 0.3) -
                     (projection->operators->space->stretch > 1.55);
  return (int)PetscMax(1, PetscMin(clock->known_steps - 2, stable));
}

/* The guess replaces the oldest pressure. */
static void guess_pressure(const Projection *projection, double step) {
  Fields *fields = projection->fields;
  const double *steps = projection->clock->steps,
               delay = projection->method->scheme->pressure_delay;
  const double times[HISTORY] = {-delay * steps[0], -steps[0] - delay * steps[1],
                                 -steps[0] - steps[1] - delay * steps[2]};
  double weights[HISTORY] = {0};
  extrapolation_weights(trusted_pressures(projection), times, (1 - delay) * step, weights);
  Lanes *newest = (Lanes *)fields->pressures[0], *older = (Lanes *)fields->pressures[1],
        *oldest = (Lanes *)fields->pressures[2];
  for (int32_t i = 0, size = projection->operators->space->size / LANES; i < size; i++)
    oldest[i] = weights[0] * newest[i] + weights[1] * older[i] + weights[2] * oldest[i];
}

/* The oldest becomes the newest. */
static void age_pressures(Fields *fields) {
  double *reused = fields->pressures[HISTORY - 1];
  memmove(fields->pressures + 1, fields->pressures, (HISTORY - 1) * sizeof reused);
  fields->pressures[0] = reused;
}

static void add_dry_source(const Projection *projection, double *source) {
  if (projection->boundary->immersion)
    shore_add_dry_source(&projection->boundary->immersion->shore, source);
}

static PetscErrorCode solve_from_guess(const Projection *projection, double step,
                                       SolveReport *report) {
  const Operators *operators = projection->operators;
  Boundary *boundary = projection->boundary;
  Fields *fields = projection->fields;
  const double tau = projection->clock->correction_step;
  /* Nothing holds the mean in a closed domain, and extrapolation would let it drift. */
  if (projection->clock->step % STEPS_BETWEEN_MEANS == 0)
    for (int age = 0; age < HISTORY; age++)
      pressure_remove_means(operators->pressure_solver, fields->pressures[age]);
  guess_pressure(projection, step);
  age_pressures(fields);
  if (!boundary->is_closed) {
    outflow_note_source(&boundary->outflow, tau, operators->work);
    PetscCall(outflow_impose_pressure(&boundary->outflow, fields->velocity, fields->pressures[0]));
  }
  add_dry_source(projection, operators->work);
  return pressure_solve(operators->pressure_solver, operators->work,
                        stopping_rule(projection, 1 / tau), fields->pressures[0], report);
}

static double kept_part_of_divergence(const Projection *projection) {
  return 1 - projection->clock->correction_step / stabilisation_time(projection);
}

void projection_note_divergence(const Projection *projection) {
  if (kept_part_of_divergence(projection) > 0 && !projection->clock->knows_divergence)
    form_divergence(projection);
  Boundary *boundary = projection->boundary;
  if (!boundary->is_closed)
    outflow_begin_step(&boundary->outflow, kept_part_of_divergence(projection),
                       projection->fields->velocity);
}

static void form_step_source(const Projection *projection, double *source) {
  const Operators *operators = projection->operators;
  const double tau = projection->clock->correction_step;
  form_source(projection, tau, true, 1 / tau, source);
  const double kept = kept_part_of_divergence(projection) / tau;
  for (int32_t i = 0, size = operators->space->size; kept > 0 && i < size; i++)
    source[i] += kept * projection->fields->divergence[i];
}

static PetscErrorCode solve_in_fluid(const Projection *projection, StoppingRule rule,
                                     double *pressure, SolveReport *report) {
  const Boundary *boundary = projection->boundary;
  return wet_solve(boundary->immersion, projection->operators->pressure_solver,
                   &boundary->outflow.list, projection->operators->work, rule, pressure, report);
}

/* The outflow takes K p from what arrives, and so needs the dry cells' part of it back. */
static void note_dry_source(const Projection *projection, double step) {
  Boundary *boundary = projection->boundary;
  double *work = projection->operators->work;
  if (boundary->is_closed)
    return;
  for (int32_t i = 0; i < boundary->outflow.list.count; i++)
    work[boundary->outflow.list.nodes[i]] = 0;
  shore_add_dry_source(&boundary->immersion->shore, work);
  outflow_note_source(&boundary->outflow, step, work);
}

/* See shore.h. In a smooth flow around a body the leak is far below the tolerance. */
static PetscErrorCode stop_leak(const Projection *projection) {
  const Operators *operators = projection->operators;
  Shore *shore = &projection->boundary->immersion->shore;
  double *const *pressures = projection->fields->pressures;
  const double step = projection->clock->correction_step;
  DryIntegrals dry = shore_measure(shore, pressures[0], pressures[1], operators->work);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &dry, 2, MPI_DOUBLE, MPI_SUM, operators->space->comm));
  const double asked = projection->method->settings->pressure_tolerance;
  const double allowed =
      (asked > 0 ? fmin(asked, LEAK_TOLERANCE) : LEAK_TOLERANCE) *
          sqrt(2 * projection->status->kinetic_energy * operators->space->fluid_volume) +
      LEAK_AT_REST * step * sqrt(fabs(dry.of_pressure));
  const double leak = step * sqrt(fabs(dry.of_change));
  if (leak > allowed) {
    const StoppingRule rule = {.relative = INFINITY,
                               .absolute = stopping_rule(projection, 1 / step).absolute,
                               .reduction = fmax(0.1 * allowed / leak, LEAK_REDUCTION)};
    SolveReport report;
    form_step_source(projection, operators->work);
    PetscCall(solve_in_fluid(projection, rule, pressures[0], &report));
    projection->clock->total_pressure_iterations += report.iterations;
    shore_measure(shore, pressures[0], pressures[1], operators->work);
  }
  note_dry_source(projection, step);
  return 0;
}

PetscErrorCode projection_update_pressure(const Projection *projection, double step) {
  const Operators *operators = projection->operators;
  Fields *fields = projection->fields;
  Clock *clock = projection->clock;
  SolveReport report = {.iterations = 1};
  if (pressure_solver_is_direct(operators->pressure_solver) &&
      projection->method->settings->pressure_tolerance <= 0) {
    age_pressures(fields);
    double *pressure = fields->pressures[0]; /* in place, which keeps one field out of the cache */
    form_step_source(projection, pressure);
    add_dry_source(projection, pressure);
    PetscCall(pressure_solve_directly(operators->pressure_solver, pressure));
  } else {
    form_step_source(projection, operators->work);
    PetscCall(solve_from_guess(projection, step, &report));
  }
  clock->pressure_iterations = report.iterations;
  clock->pressure_convergence = report.convergence;
  clock->total_pressure_iterations += report.iterations;
  return projection->boundary->immersion ? stop_leak(projection) : 0;
}

typedef struct {
  const Space *space;
  const Fields *fields;
  double step;
  const bool *batches_by_bodies; /* or NULL */
} Correction;

static void subtract_gradient(const NodeRun *run, void *context) {
  const Correction correction = *(const Correction *)context;
  const Lanes *inverse_mass =
      (const Lanes *)correction.space->inverse_mass + run->first_coefficient;
  for (size_t i = 0, first = run->first, count = run->count; i < count; i++) {
    const Lanes factor = correction.step * inverse_mass[i];
    UNROLLED for (int l = 0; l < DIM; l++)((Lanes *)correction.fields->velocity[l])[first + i] -=
        factor * run->sums[l][i];
  }
}

static void correct_and_keep_gradient(const NodeRun *run, void *context) {
  const Correction correction = *(const Correction *)context;
  const Lanes *inverse_mass =
      (const Lanes *)correction.space->inverse_mass + run->first_coefficient;
  for (size_t i = 0, first = run->first, count = run->count; i < count; i++) {
    UNROLLED for (int l = 0; l < DIM; l++) {
      Lanes *gradient = (Lanes *)correction.fields->pressure_gradient[l] + first + i;
      const Lanes updated = run->sums[l][i] * inverse_mass[i];
      ((Lanes *)correction.fields->velocity[l])[first + i] -=
          correction.step * (updated - *gradient);
      *gradient = updated;
    }
  }
}

/* The drag beside a body needs the gradient inside the blocks too. */
static void correct_and_keep_skeleton_gradient(const NodeRun *run, void *context) {
  const Correction *correction = context;
  (run->is_inner ? subtract_gradient : correct_and_keep_gradient)(run, context);
  if (!run->is_inner || !correction->batches_by_bodies ||
      !correction
           ->batches_by_bodies[(uint32_t)run->first / IN_BLOCK(correction->space->block - 1U)])
    return;
  const Lanes *inverse_mass =
      (const Lanes *)correction->space->inverse_mass + run->first_coefficient;
  for (int l = 0; l < DIM; l++)
    for (size_t i = 0; i < run->count; i++)
      ((Lanes *)correction->fields->pressure_gradient[l])[run->first + i] =
          run->sums[l][i] * inverse_mass[i];
}

static void sweep_gradient(const Projection *projection, const double *field, RunFinisher finish,
                           double step) {
  const Immersion *immersion = projection->boundary->immersion;
  Correction correction = {projection->operators->space, projection->fields, step,
                           immersion ? immersion->solid.batches : NULL};
  double *const *velocity = correction.fields->velocity;
  operator_apply(&correction.space->levels[0], OPERATOR_GRADIENT,
                 (Sweep){.inputs = {field},
                         .finish = finish,
                         .finish_context = &correction,
                         .finish_fields = {velocity[0], velocity[1], velocity[2]}});
}

void projection_correct_velocity(const Projection *projection) {
  Boundary *boundary = projection->boundary;
  Fields *fields = projection->fields;
  Clock *clock = projection->clock;
  sweep_gradient(projection, fields->pressures[0],
                 projection->method->scheme->cancels_inner_gradient
                     ? correct_and_keep_skeleton_gradient
                     : correct_and_keep_gradient,
                 clock->correction_step);
  /* Before the boundary values return: the divergence that they bring must not be kept. */
  clock->knows_divergence = kept_part_of_divergence(projection) > 0;
  Immersion *immersion = boundary->immersion;
  if (clock->knows_divergence && immersion) {
    solid_impose(&immersion->solid, fields->velocity);
    shore_correct(&immersion->shore, clock->correction_step, fields->velocity);
  }
  if (clock->knows_divergence)
    form_divergence(projection);
  if (immersion) {
    shore_accept(&immersion->shore);
    solid_drag_correction(&immersion->solid, clock->correction_step, fields->velocity);
  }
  boundary_impose(boundary, fields->velocity);
  if (!boundary->is_closed) {
    outflow_pass_flux(&boundary->outflow, clock->correction_step, fields->pressures[0],
                      fields->velocity);
    boundary_impose(boundary, fields->velocity);
  }
}

static void measure_shore(const Projection *projection, const double *pressure) {
  Immersion *immersion = projection->boundary->immersion;
  if (!immersion)
    return;
  shore_measure(&immersion->shore, pressure, pressure, projection->operators->work);
  shore_accept(&immersion->shore);
}

void projection_update_gradient(const Projection *projection) {
  measure_shore(projection, projection->fields->pressures[0]);
  sweep_gradient(projection, projection->fields->pressures[0], correct_and_keep_gradient, 0);
}

/* Solves for tau p + the potential, from the guess tau p. */
PetscErrorCode projection_clean_velocity(const Projection *projection, bool is_settled) {
  const Space *space = projection->operators->space;
  const Operators *operators = projection->operators;
  Fields *fields = projection->fields;
  const double tau = is_settled ? stabilisation_time(projection) : 0;
  const double asked = projection->method->settings->pressure_tolerance;
  StoppingRule rule = {.relative = 1,
                       .absolute = source_noise(space, projection->status->top_speed),
                       .reduction = is_settled ? 0.25 : 1e-6,
                       .expects_one_iteration = is_settled && asked <= 0};
  if (asked > 0)
    rule.relative = asked;
  double *potential;
  SolveReport report;
  PetscCall(space_new_field(space, &potential));
  const int32_t size = space->size;
  for (int32_t i = 0; i < size; i++)
    potential[i] = tau * fields->pressures[0][i];
  form_source(projection, tau, false, 1, operators->work);
  /* Short first steps would keep most of an imbalance of the fluxes. */
  Outflow *outflow =
      is_settled || projection->boundary->is_closed ? NULL : &projection->boundary->outflow;
  if (outflow) {
    outflow_begin_step(outflow, 0, fields->velocity);
    outflow_note_source(outflow, 1, operators->work);
  }
  const PetscErrorCode code = solve_in_fluid(projection, rule, potential, &report);
  if (outflow && projection->boundary->immersion) {
    measure_shore(projection, potential);
    note_dry_source(projection, 1);
    measure_shore(projection, fields->pressures[0]);
  }
  for (int32_t i = 0; i < size; i++)
    potential[i] -= tau * fields->pressures[0][i];
  sweep_gradient(projection, potential, subtract_gradient, 1);
  boundary_impose(projection->boundary, fields->velocity);
  if (outflow) {
    outflow_pass_flux(outflow, 1, potential, fields->velocity);
    boundary_impose(projection->boundary, fields->velocity);
  }
  free(potential);
  return code;
}

/* Into the work field: D^T a, over the wet cells. */
static PetscErrorCode form_source_for(const Projection *projection, double *const acceleration[3]) {
  const Space *space = projection->operators->space;
  Immersion *immersion = projection->boundary->immersion;
  double *source = projection->operators->work;
  if (!immersion) {
    operator_divergence(&space->levels[0], acceleration, sweep_store, &source);
    return 0;
  }
  const Solid *solid = &immersion->solid;
  VectorField wet = {0};
  for (int l = 0; l < DIM; l++) {
    PetscCall(space_new_field(space, &wet[l]));
    PetscCall(PetscArraycpy(wet[l], acceleration[l], space->size));
    for (int32_t i = solid->band_count; i < solid->count; i++)
      wet[l][solid->nodes[i]] = 0;
  }
  operator_divergence(&space->levels[0], wet, sweep_store, &source);
  shore_mend_divergence(&immersion->shore, wet, false, 1, source);
  for (int l = 0; l < DIM; l++)
    free(wet[l]);
  return 0;
}

PetscErrorCode projection_solve_for(const Projection *projection, double *const acceleration[3],
                                    double tolerance, double *pressure) {
  const Operators *operators = projection->operators;
  const Space *space = operators->space;
  double largest = 0;
  for (int l = 0; l < DIM; l++)
    for (int32_t i = 0; i < space->size; i++)
      largest = PetscMax(largest, fabs(acceleration[l][i]));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, space->comm));
  PetscCall(form_source_for(projection, acceleration));
  add_force_stabilisation(projection, 1, operators->work);
  const StoppingRule rule = {
      .relative = tolerance, .absolute = source_noise(space, largest), .reduction = 1};
  SolveReport report;
  return solve_in_fluid(projection, rule, pressure, &report);
}
