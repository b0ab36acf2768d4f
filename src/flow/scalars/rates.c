/* With the weak divergence d, the skew form C turns a constant c into c d / 2. So the convection is
 * C c - c d / 2, which no added constant changes. It misses the total by the small product d.c, and
 * that is given back. */
#include "flow/scalars/rates.h"

#include "flow/control/limits.h"
#include "flow/scalars/body_terms.h"
#include "flow/scalars/cells.h"
#include "flow/scalars/frequency.h"
#include "flow/scalars/scalar_terms.h"
#include "flow/scalars/total.h"

/* A scalar is still starting while it would change by this part of its range in the time so far. */
static const double STARTING_CHANGE = 0.01;

/* So many times the range of its initial and boundary values is a blow-up. */
static const double WILD_RANGE = 100;

/* Integrals; those of c are taken about a value nearby, against the rounding of a large one. */
enum { GAIN, FIRST, SECOND, CHANGE, SQUARED_CHANGE, SLOPES, WEIGHT, VOLUME_FLUX, SLIVER, SUMS };

_Static_assert(SQUARED_CHANGE + 1 == TALLY_SUMS, "the sweep finds the first sums");

/* Among bodies it does not repeat from cell to cell. */
static const Lanes *scalar_mass(const NodeRun *run, const ScalarConditions *conditions) {
  return (const Lanes *)conditions->mass +
         (conditions->bodies ? run->first : run->first_coefficient);
}

static void measure_change(const NodeRun *run, ScalarTally *finish) {
  const ScalarFields *fields = finish->scalar->fields;
  const Lanes *mass = scalar_mass(run, &finish->scalar->conditions);
  const Lanes *values = (const Lanes *)fields->values + run->first,
              *previous = (const Lanes *)fields->previous + run->first;
  for (size_t i = 0; i < run->count; i++) {
    const Lanes change = values[i] - previous[i];
    finish->sums[CHANGE] += mass[i] * change;
    finish->sums[SQUARED_CHANGE] += mass[i] * change * change;
  }
}

static void finish_rate(const NodeRun *run, void *context) {
  ScalarTally *finish = context;
  const Scalar *scalar = finish->scalar;
  const Space *space = scalar->conditions.space;
  const Lanes *whole_mass = (const Lanes *)space->owned_mass + run->first_coefficient;
  const Lanes *mass = scalar_mass(run, &scalar->conditions);
  const Lanes *inverse_mass = (const Lanes *)space->inverse_mass + run->first_coefficient;
  const Lanes *values = (const Lanes *)scalar->fields->values + run->first;
  const Lanes *terms = run->sums[TRANSPORT_TERMS], *inflow = run->sums[TRANSPORT_INFLOW];
  Lanes *rates = (Lanes *)scalar->fields->rates[0] + run->first;
  const double origin = finish->origin;
  Lanes gain = lanes_of(0), first = gain, second = gain, low = finish->low, high = finish->high;
  for (size_t i = 0, count = run->count; i < count; i++) {
    const Lanes value = values[i], excess = value - origin;
    const Lanes rate = rates[i] = -(terms[i] + 0.5 * value * inflow[i]) * inverse_mass[i];
    gain += whole_mass[i] * rate;
    first += mass[i] * excess;
    second += mass[i] * excess * excess;
    low = lanes_min(low, lanes_choose(mass[i], value, low));
    high = lanes_max(high, lanes_choose(mass[i], value, high));
  }
  finish->sums[GAIN] += gain;
  finish->sums[FIRST] += first;
  finish->sums[SECOND] += second;
  finish->low = low;
  finish->high = high;
  for (size_t i = 0; scalar->source && i < run->count; i++)
    rates[i] += ((const Lanes *)scalar->source)[run->first + i];
  dilution_note_run(finish->dilution, run);
  if (finish->measures_change)
    measure_change(run, finish);
}

static bool is_implicit(const Scalars *scalars) {
  return scalars->method->scheme->has_implicit_viscosity;
}

static double own_value(const Space *space, const double *values) {
  for (int32_t i = 0; i < space->size; i++)
    if (space->owned_mass[i] > 0)
      return values[i];
  return 0;
}

/* Alone, or together with that of the momentum. */
static PetscErrorCode sweep_transport(Scalars *scalars, Scalar *scalar, const Sweep *momentum) {
  const Space *space = scalars->operators->space;
  const CaseTime *time = &scalars->method->settings->time;
  double *const *velocity = scalars->fields->velocity;
  ScalarTally *finish = &scalars->tally;
  PetscCall(scalar_set_time(scalar, scalars->clock->time));
  conditions_impose(&scalar->conditions, scalar->fields->values);
  dilution_begin(&scalars->dilution, scalar->settings->diffusivity);
  *finish = (ScalarTally){.low = lanes_of(INFINITY),
                          .high = lanes_of(-INFINITY),
                          .origin = own_value(space, scalar->fields->values),
                          .dilution = &scalars->dilution,
                          .scalar = scalar,
                          .measures_change = is_implicit(scalars) || time->steady > 0 ||
                                             time->step > scalars->status->stable_step};
  MomentumTerms terms = {.form = FORM_SKEW,
                         .buoyancy = vector3_norm(scalar->settings->buoyancy),
                         .viscosity = is_implicit(scalars) || scalar->conditions.bodies
                                          ? 0
                                          : scalar->settings->diffusivity,
                         .damping = time->damping};
  Sweep sweep = {.inputs = {velocity[0], velocity[1], velocity[2]},
                 .kernel_context = &terms,
                 .finish = finish_rate,
                 .finish_context = finish,
                 .finish_fields = {scalar->fields->rates[0]}};
  sweep.inputs[TRANSPORTED] = scalar->fields->values;
  if (momentum)
    operator_apply_momentum_and_transport(&space->levels[0], *momentum, sweep);
  else
    operator_apply(&space->levels[0], OPERATOR_TRANSPORT, sweep);
  return 0;
}

PetscErrorCode rates_sweep_with_momentum(Scalars *scalars, Sweep momentum) {
  if (scalars->count > 0)
    return sweep_transport(scalars, &scalars->items[0], &momentum);
  operator_apply(&scalars->operators->space->levels[0], OPERATOR_MOMENTUM, momentum);
  return 0;
}

/* Adds the diffusion and the exchange, over the mass and times the factor. Returns this rank's part
 * of the integral of diffusivity |grad c|^2. */
static double add_implicit_terms(const Scalars *scalars, const Scalar *scalar, const double *values,
                                 double factor, double *rate) {
  const Space *space = scalars->operators->space;
  const double diffusivity = scalar->settings->diffusivity, least = scalar->status->range.low;
  conditions_add_exchange(&scalar->conditions, values, factor, rate);
  if (diffusivity == 0)
    return 0;
  double *work = scalars->operators->work;
  operator_apply_to(&space->levels[0], OPERATOR_VISCOUS, values, sweep_store, (double *[]){work},
                    NULL);
  if (scalar->conditions.bodies)
    body_terms_mend_stiffness(scalar->conditions.bodies, values, work);
  Lanes slopes = lanes_of(0);
  for (int32_t i = 0; i < space->size / LANES; i++) {
    const Lanes loss =
        diffusivity * ((const Lanes *)scalar->conditions.inverse_mass)[i] * ((Lanes *)work)[i];
    ((Lanes *)rate)[i] -= factor * loss;
    slopes +=
        ((const Lanes *)scalar->conditions.mass)[i] * loss * (((const Lanes *)values)[i] - least);
  }
  return lanes_total(slopes);
}

/* Completes the rate, and notes what it would add to the fixed nodes. Returns what
 * add_implicit_terms does. */
static double note_gains(const Scalars *scalars, const Scalar *scalar) {
  const Space *space = scalars->operators->space;
  const NodeList *fixed = &scalar->conditions.fixed;
  const double *values = scalar->fields->values;
  double *whole = scalar->fields->rates[0], slopes = 0;
  if (is_implicit(scalars)) {
    whole = memcpy(scalars->fields->momentum_source[0], whole, sizeof(double) * space->size);
    slopes = add_implicit_terms(scalars, scalar, values, 1, whole);
  } else if (scalar->conditions.bodies) {
    add_implicit_terms(scalars, scalar, values, 1, whole);
  } else {
    conditions_add_exchange(&scalar->conditions, values, 1, whole);
  }
  for (int32_t i = 0; i < fixed->count; i++) {
    const double inverse_mass = scalar->conditions.inverse_mass[fixed->nodes[i]];
    scalar->gains[i] = inverse_mass > 0 ? whole[fixed->nodes[i]] / inverse_mass : 0;
  }
  return slopes;
}

/* Takes this rank's integrals about the least value instead, and finds that of total.h's weight. */
static void list_sums(const Scalar *scalar, const ScalarTally *finish, double own_volume,
                      double sums[SUMS]) {
  const ValueRange range = scalar->status->range;
  const NodeList *fixed = &scalar->conditions.fixed;
  const double shift = finish->origin - range.low;
  for (int i = 0; i <= SQUARED_CHANGE; i++)
    sums[i] = lanes_total(finish->sums[i]);
  sums[SECOND] += shift * (2 * sums[FIRST] + shift * own_volume);
  sums[FIRST] += shift * own_volume;
  sums[WEIGHT] = (range.high - range.low) * sums[FIRST] - sums[SECOND];
  for (int32_t i = 0; i < fixed->count; i++)
    sums[WEIGHT] -= scalar->conditions.mass[fixed->nodes[i]] * (fixed->values[0][i] - range.low) *
                    (range.high - fixed->values[0][i]);
}

static double deviation_of(const double means[SUMS]) {
  return sqrt(fmax(means[SECOND] - means[FIRST] * means[FIRST], 0));
}

/* `means` are the integrals over the volume. */
static void note_change(const Scalars *scalars, const Scalar *scalar, const double means[SUMS],
                        ScalarPace *pace) {
  const Clock *clock = scalars->clock;
  const ScalarStatus *status = scalar->status;
  if (!range_is_wide(status->seen))
    return;
  const double span = status->seen.high - status->seen.low, deviation = deviation_of(means);
  const double rate =
      clock->known_steps > 0 ? sqrt(means[SQUARED_CHANGE]) / clock->steps[0] : INFINITY;
  const double scaled = rate / fmin(span, 1);
  const bool is_starting = scaled < scalars->method->settings->time.steady &&
                           rate * clock->time > STARTING_CHANGE * span;
  pace->change_rate = fmax(pace->change_rate, is_starting ? INFINITY : scaled);
  if (!is_implicit(scalars) || !range_is_wide(status->range))
    return;
  /* Only the change that diffusion can make counts, since the convective limit sees to the rest. */
  const double drift =
      clock->known_steps > 0 ? fabs(means[CHANGE]) / clock->steps[0] * clock->time : 0;
  const double size = fmax(deviation, fmax(status->range.high - status->range.low, drift) / 4);
  pace->change_time = fmin(pace->change_time, size / fmin(rate, fabs(means[SLOPES]) / deviation));
}

/* An unstable mode soon changes by more in a step than the whole field varies. */
static bool is_swinging(const Scalar *scalar, const double means[SUMS]) {
  const double swing = sqrt(fmax(means[SQUARED_CHANGE] - means[CHANGE] * means[CHANGE], 0));
  return range_is_wide(scalar->status->range) && swing > deviation_of(means) / 2;
}

static bool is_far_out(const ScalarStatus *status) {
  const ValueRange range = status->range, bounds = status->bounds;
  return range_is_wide(bounds) && range.high - range.low > WILD_RANGE * (bounds.high - bounds.low);
}

static PetscErrorCode check_health(const Scalars *scalars, const Scalar *scalar,
                                   const double means[SUMS]) {
  const Clock *clock = scalars->clock;
  const double step = scalars->method->settings->time.step, stable = scalars->status->stable_step;
  const bool is_too_long = step > stable && clock->known_steps > HISTORY;
  const bool has_diverged = !isfinite(means[SECOND] + means[GAIN]) || is_far_out(scalar->status) ||
                            (is_too_long && is_swinging(scalar, means));
  /* A blow-up of the velocity is the cause, and has its own message. */
  if (!has_diverged || !isfinite(scalars->status->kinetic_energy))
    return 0;
  char advice[160] = "Refine the mesh, raise its diffusivity, or set bounded: true";
  if (is_too_long)
    snprintf(advice, sizeof advice,
             "The step %g is above the stable one, about %.3g: lower time.step or set it to auto",
             step, stable);
  return error_raise(ERROR_DIVERGED, "the scalar %s diverged at step %lld, t = %g. %s",
                     scalar->settings->name, (long long)clock->step, clock->time, advice);
}

static PetscErrorCode add_dilution(Scalars *scalars, Scalar *scalar, double *decay) {
  Dilution *dilution = &scalars->dilution;
  const ValueRange seen = scalar->status->seen;
  through_flow_subtract_fluxes(&scalars->through_flow, dilution->inflow);
  const BodyConditions *bodies = scalar->conditions.bodies;
  if (bodies) /* no cell that a wall cuts takes part */
    dilution_leave_out(dilution, bodies->solid->count, bodies->solid->nodes);
  PetscCall(dilution_survey(dilution, &scalar->conditions.fixed, decay));
  if (*decay == 0)
    return 0;
  PetscCall(cells_find_shares(&scalar->conditions, &scalar->shares));
  dilution_add(dilution, scalar->shares,
               vector3_norm(scalar->settings->buoyancy) * (seen.high - seen.low),
               scalar->fields->values, scalar->fields->rates[0]);
  return 0;
}

static PetscErrorCode update_scalar(Scalars *scalars, Scalar *scalar, ScalarPace *pace) {
  const Space *space = scalars->operators->space;
  const ScalarConditions *conditions = &scalar->conditions;
  ScalarStatus *status = scalar->status;
  double *values = scalar->fields->values, *rate = scalar->fields->rates[0];
  PetscCall(through_flow_check_inlets(&scalars->through_flow, conditions, scalars->clock->time,
                                      &status->has_warned));
  if (scalar != scalars->items)
    PetscCall(sweep_transport(scalars, scalar, NULL));
  const ScalarTally finish = scalars->tally;
  Carriage carriage = {.by_patch = scalar->carried};
  double decay, sums[SUMS] = {0};
  PetscCall(through_flow_carry(&scalars->through_flow, conditions, scalars->fields->velocity,
                               values, rate, &carriage));
  double dilution;
  PetscCall(add_dilution(scalars, scalar, &dilution));
  PetscCall(scalar_terms_add(scalars, scalar, &decay, &carriage.left_inside));
  decay += dilution;
  if (conditions->bodies) {
    carriage.left_inside += body_terms_mend_rate(conditions->bodies, values, scalar->source, rate);
    body_terms_carry(conditions->bodies, values, NULL, &carriage.left_inside, &carriage.volume);
  }

  double maxima[] = {lanes_largest(-finish.low), lanes_largest(finish.high), carriage.rate,
                     carriage.decay, decay};
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, maxima, 5, MPI_DOUBLE, MPI_MAX, space->comm));
  status->range = (ValueRange){-maxima[0], maxima[1]};
  range_unite(&status->seen, status->range);
  pace->top_rate = fmax(pace->top_rate, maxima[2]);
  pace->outflow_decay = fmax(pace->outflow_decay, maxima[3]);
  pace->term_decay = fmax(pace->term_decay, maxima[4]);
  pace->diffusive_rate =
      fmax(pace->diffusive_rate,
           scalar->settings->diffusivity * scalar->largest_eigenvalue + conditions->exchange_rate);

  list_sums(scalar, &finish, conditions->own_volume, sums);
  sums[SLOPES] = note_gains(scalars, scalar);
  sums[GAIN] += carriage.left_inside;
  sums[VOLUME_FLUX] = carriage.volume;
  if (conditions->bodies)
    sums[SLIVER] = body_terms_sliver_total(conditions->bodies, values, status->range.low);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, SUMS, MPI_DOUBLE, MPI_SUM, space->comm));
  status->mean = status->range.low + (sums[FIRST] + sums[SLIVER]) / space->fluid_volume;
  total_spread(conditions, values, status->range, sums[WEIGHT],
               status->mean * sums[VOLUME_FLUX] - sums[GAIN], rate);
  for (int i = 0; i < SUMS; i++)
    sums[i] /= conditions->volume;
  note_change(scalars, scalar, sums, pace);
  return check_health(scalars, scalar, sums);
}

PetscErrorCode rates_update(Scalars *scalars) {
  if (scalars->count == 0)
    return 0;
  FlowStatus *status = scalars->status;
  const double eigenvalue = scalars->operators->largest_eigenvalue,
               frequency = status->pace.buoyancy_frequency;
  ScalarPace pace = {.change_time = INFINITY};
  PetscCall(through_flow_update(&scalars->through_flow, scalars->fields->velocity));
  for (int i = 0; i < scalars->count; i++)
    PetscCall(update_scalar(scalars, &scalars->items[i], &pace));
  status->pace = pace;
  limits_update(scalars->method, eigenvalue, status);
  status->pace.buoyancy_frequency = frequency;
  PetscCall(frequency_update(scalars));
  limits_update(scalars->method, eigenvalue, status);
  return 0;
}

/* The oldest values are not kept, so the line through the newer two stands in for them. */
void rates_convert_history(Scalars *scalars, double sign) {
  const double *steps = scalars->clock->steps;
  for (int index = 0; index < scalars->count; index++) {
    const Scalar *scalar = &scalars->items[index];
    const ScalarFields *fields = scalar->fields;
    double *oldest = fields->rates[0];
    add_implicit_terms(scalars, scalar, fields->previous, sign, fields->rates[1]);
    for (int32_t i = 0; i < scalars->operators->space->size; i++)
      oldest[i] =
          fields->previous[i] + steps[1] / steps[0] * (fields->previous[i] - fields->values[i]);
    add_implicit_terms(scalars, scalar, oldest, sign, fields->rates[2]);
  }
}
