/* The schemes are those of predictor.c. The new values are made in the field of the previous ones.
 */
#include "flow/scalars/advance.h"

#include "flow/scalars/body_terms.h"

static const double TOLERANCE = 1e-3;

static void swap_values(ScalarFields *fields) {
  double *newest = fields->previous;
  fields->previous = fields->values;
  fields->values = newest;
}

static void advance_adams_bashforth(const Scalars *scalars, const Scalar *scalar, double step) {
  ScalarFields *fields = scalar->fields;
  double weights[HISTORY];
  clock_weigh_step(scalars->clock, step, weights);
  const Lanes *values = (const Lanes *)fields->values, *newest = (const Lanes *)fields->rates[0],
              *older = (const Lanes *)fields->rates[1], *oldest = (const Lanes *)fields->rates[2];
  Lanes *next = (Lanes *)fields->previous;
  for (int32_t i = 0, count = scalars->operators->space->size / LANES; i < count; i++)
    next[i] = values[i] + (weights[0] * newest[i] + weights[1] * older[i] + weights[2] * oldest[i]);
  swap_values(fields);
  if (scalar->conditions.bodies)
    body_terms_drag(scalar->conditions.bodies, step, fields->values);
  conditions_impose(&scalar->conditions, fields->values);
}

/* The system is (diagonal + diffusivity K) c = source. Leaves a guess as the values. */
static void form_system(const Scalars *scalars, const Scalar *scalar, double step, double *diagonal,
                        double *source) {
  const Space *space = scalars->operators->space;
  const Clock *clock = scalars->clock;
  const ScalarConditions *conditions = &scalar->conditions;
  ScalarFields *fields = scalar->fields;
  const double ratio = clock->known_steps > 0 ? step / clock->steps[0] : 0;
  const double inertia = 1 / clock->correction_step, momentum = ratio * ratio / (1 + ratio) / step;
  double weights[HISTORY] = {0};
  clock_weigh_history(clock, step, 1, weights);
  for (int32_t i = 0; i < space->size / LANES; i++) {
    const Lanes mass = ((const Lanes *)conditions->mass)[i], value = ((Lanes *)fields->values)[i];
    const Lanes change = value - ((Lanes *)fields->previous)[i];
    Lanes rate = momentum * change;
    for (int age = 0; age < HISTORY; age++)
      rate += weights[age] * ((Lanes *)fields->rates[age])[i];
    ((Lanes *)diagonal)[i] = mass * inertia;
    ((Lanes *)source)[i] = mass * (inertia * value + rate);
    ((Lanes *)fields->previous)[i] = value + ratio * change;
  }
  for (int32_t i = 0; i < conditions->exchange.count; i++) {
    const int32_t node = space->levels[0].skeleton_start + conditions->exchange.nodes[i];
    if (space->owned_mass[node] > 0) {
      diagonal[node] += conditions->conductances[i];
      source[node] += conditions->loads[i];
    }
  }
  if (conditions->bodies)
    body_terms_add_to_system(conditions->bodies, diagonal, source);
  swap_values(fields);
  conditions_impose(conditions, fields->values);
}

typedef struct {
  const ScalarConditions *conditions;
  const double *diagonal;
  double step;
} System;

static void add_bodies(const void *context, double *const values[3], double *const product[3]) {
  const System *system = context;
  body_terms_mend_product(system->conditions->bodies, system->diagonal, values[0], product[0]);
}

static void precondition_at_bodies(const void *context, double *const residual[3],
                                   double *const change[3]) {
  const System *system = context;
  body_terms_precondition(system->conditions->bodies, system->diagonal, system->step, residual[0],
                          change[0]);
}

static void constrain(const void *context, double *const change[3]) {
  const ScalarConditions *conditions = ((const System *)context)->conditions;
  const NodeList *fixed = &conditions->fixed;
  if (conditions->bodies)
    body_terms_constrain(conditions->bodies, change[0]);
  for (int32_t i = 0; i < fixed->count; i++)
    change[0][fixed->nodes[i]] = 0;
}

/* Without fixed nodes K takes nothing from the total, so a constant removes what the solve has left
 * of its error. */
static void meet_total(const ScalarConditions *conditions, const double *diagonal,
                       const double *source, double *values) {
  const Space *space = conditions->space;
  Lanes missing = lanes_of(0), weight = missing;
  for (int32_t i = 0; i < space->size / LANES; i++) {
    missing += ((const Lanes *)source)[i] - ((const Lanes *)diagonal)[i] * ((Lanes *)values)[i];
    weight += ((const Lanes *)diagonal)[i];
  }
  double sums[2] = {lanes_total(missing), lanes_total(weight)};
  MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, space->comm);
  for (int32_t i = 0; i < space->size / LANES; i++)
    ((Lanes *)values)[i] += lanes_where_positive(((const Lanes *)conditions->inverse_mass)[i],
                                                 lanes_of(sums[0] / sums[1]));
}

static PetscErrorCode advance_imex(const Scalars *scalars, Scalar *scalar, double step) {
  const Space *space = scalars->operators->space;
  const ScalarConditions *conditions = &scalar->conditions;
  double *diagonal = scalars->operators->work, *source = scalars->fields->momentum_source[0];
  form_system(scalars, scalar, step, diagonal, source);
  double *values = scalar->fields->values;
  if (scalar->settings->diffusivity == 0) {
    for (int32_t i = 0; i < space->size; i++)
      values[i] = diagonal[i] > 0 ? source[i] / diagonal[i] : values[i];
    space_share(space, 1, &values);
    conditions_impose(conditions, values);
    return 0;
  }
  const double asked = scalars->method->settings->pressure_tolerance;
  if (!scalar->solver)
    PetscCall(momentum_solver_create_for_scalar(
        space, asked > 0 ? fmin(asked, TOLERANCE) : TOLERANCE, &scalar->solver));
  const System system = {conditions, diagonal, scalars->clock->correction_step};
  const BodyConditions *bodies = conditions->bodies;
  PetscCall(momentum_solver_set(scalar->solver, diagonal, scalars->clock->correction_step,
                                scalar->settings->diffusivity, NULL,
                                (BoundaryTerms){constrain, bodies ? add_bodies : NULL, &system,
                                                bodies ? precondition_at_bodies : NULL}));
  PetscCall(momentum_solve(scalar->solver, (double *[3]){source}, (double *[3]){values}));
  if (!conditions->has_fixed && !(bodies && bodies->takes_part_of_total))
    meet_total(conditions, diagonal, source, values);
  return 0;
}

static void age_rates(ScalarFields *fields) {
  double *reused = fields->rates[HISTORY - 1];
  memmove(fields->rates + 1, fields->rates, (HISTORY - 1) * sizeof reused);
  fields->rates[0] = reused;
}

PetscErrorCode scalars_advance(Scalars *scalars, double step) {
  for (int index = 0; index < scalars->count; index++) {
    Scalar *scalar = &scalars->items[index];
    PetscCall(conditions_set_time(&scalar->conditions, scalars->clock->time + step));
    range_unite(&scalar->status->bounds, scalar->conditions.given);
    if (scalars->method->scheme->has_implicit_viscosity)
      PetscCall(advance_imex(scalars, scalar, step));
    else
      advance_adams_bashforth(scalars, scalar, step);
    if (scalar->settings->is_bounded)
      PetscCall(limiter_apply(&scalar->conditions, &scalar->shares, scalar->status->bounds,
                              scalar->fields->values));
    age_rates(scalar->fields);
  }
  return 0;
}
