#include "flow/equations/acceleration.h"

#include "base/reduction.h"
#include "flow/control/limits.h"
#include "flow/scalars/rates.h"

typedef struct {
  Lanes energy, change; /* integrals of |u|^2 and of |u - previous u|^2 */
  const Space *space;
  const Fields *fields;
} Finish;

static void finish_acceleration(const NodeRun *run, void *context) {
  Finish *finish = context;
  const Space *space = finish->space;
  const Fields *fields = finish->fields;
  const size_t first = run->first, count = run->count;
  const Lanes *mass = (const Lanes *)space->owned_mass + run->first_coefficient;
  const Lanes *inverse_mass = (const Lanes *)space->inverse_mass + run->first_coefficient;
  Lanes energy = lanes_of(0), change = lanes_of(0);
  for (size_t i = 0; i < count; i++) {
    Lanes velocity[DIM];
    const Lanes factor = -inverse_mass[i];
    UNROLLED for (int l = 0; l < DIM; l++) {
      velocity[l] = ((const Lanes *)fields->velocity[l])[first + i];
      ((Lanes *)fields->accelerations[0][l])[first + i] = factor * run->sums[l][i];
    }
    energy += mass[i] * lanes_dot(velocity, velocity);
  }
  for (size_t i = 0; fields->previous_velocity[0] && i < count; i++) {
    Lanes difference[DIM];
    UNROLLED for (int l = 0; l < DIM; l++) difference[l] =
        ((const Lanes *)fields->velocity[l])[first + i] -
        ((const Lanes *)fields->previous_velocity[l])[first + i];
    change += mass[i] * lanes_dot(difference, difference);
  }
  finish->energy += energy;
  finish->change += change;
}

static PetscErrorCode publish(const Acceleration *acceleration, const Survey *survey,
                              const EddyRates *eddy, const Finish *finish) {
  const Clock *clock = acceleration->clock;
  FlowStatus *status = acceleration->status;
  const Space *space = acceleration->operators->space;
  Reduction totals = {
      .sums = {lanes_total(finish->energy), lanes_total(finish->change),
               lanes_total(survey->curl_squared), lanes_total(survey->divergence_squared)},
      .maxima = {lanes_largest(survey->rate_squared), lanes_largest(survey->speed_squared),
                 status->outflow_decay, status->term_decay, lanes_largest(eddy->eddy),
                 lanes_largest(eddy->total), lanes_largest(eddy->uncovered)}};
  double *sums = totals.sums;
  const double *maxima = totals.maxima;
  if (acceleration->boundary->immersion) {
    const SolidIntegrals *solid = &acceleration->boundary->immersion->sliding.integrals;
    sums[0] -= solid->speed_squared;
    sums[2] -= solid->curl_squared;
    sums[3] -= solid->divergence_squared;
  }
  PetscCall(reduction_combine(space->comm, &totals));
  for (int i = 0; i < 4; i++)
    sums[i] = sums[i] < 0 ? 0 : sums[i];
  status->kinetic_energy = sums[0] / space->fluid_volume / 2;
  status->enstrophy = sums[2] / space->fluid_volume / 2;
  status->divergence = sqrt(sums[3] / space->fluid_volume);
  const bool knows_change = acceleration->fields->previous_velocity[0] && clock->known_steps > 0;
  status->change_rate =
      knows_change ? sqrt(sums[1] / space->fluid_volume) / clock->steps[0] : INFINITY;
  status->top_speed = sqrt(maxima[1]);
  status->top_rate = sqrt(maxima[0]);
  status->outflow_decay = maxima[2];
  status->term_decay = maxima[3];
  status->eddy_decay = maxima[4];
  status->viscous_decay = maxima[5];
  status->uncovered_decay = maxima[6];
  if (space->forest->degree > 1)
    status->term_decay += acceleration->method->settings->time.damping *
                          operator_damping_ratio(&space->levels[0]) * status->top_rate;
  limits_update(acceleration->method, acceleration->operators->largest_eigenvalue, status);
  return 0;
}

/* A scheme that solves for the rest of the acceleration gets these terms apart as well. They act on
 * the velocity: on the predictor, a damping would amplify the part that step 3 removes. */
static PetscErrorCode add_terms(const Acceleration *acceleration) {
  const Fields *fields = acceleration->fields;
  const TermInput input = {acceleration->method, acceleration->operators, fields->velocity,
                           acceleration->clock->time};
  double *const *newest = fields->accelerations[0], *const *apart = fields->added_acceleration;
  double *decay = &acceleration->status->term_decay;
  if (!apart[0])
    return terms_add(acceleration->terms, &input, newest, decay);
  const int32_t size = acceleration->operators->space->size;
  for (int l = 0; l < DIM; l++)
    PetscCall(PetscArrayzero(apart[l], size));
  PetscCall(terms_add(acceleration->terms, &input, apart, decay));
  for (int l = 0; l < DIM; l++)
    for (int32_t i = 0; i < size; i++)
      newest[l][i] += apart[l][i];
  return 0;
}

PetscErrorCode acceleration_update(const Acceleration *acceleration) {
  const Space *space = acceleration->operators->space;
  const Boundary *boundary = acceleration->boundary;
  const Fields *fields = acceleration->fields;
  const Method *method = acceleration->method;
  const Scheme *scheme = method->scheme;
  double *const *transported = scheme->transports_predictor ? fields->predictor : fields->velocity;
  Finish finish = {.space = space, .fields = fields};
  const double viscosity = scheme->has_implicit_viscosity ? 0 : method->settings->viscosity;
  double *const *newest = fields->accelerations[0];
  Survey survey = {0};
  EddyStress eddy = {.eddy = &acceleration->operators->eddy,
                     .viscosity = method->settings->viscosity,
                     .largest_eigenvalue = acceleration->operators->largest_eigenvalue};
  PetscCall(rates_sweep_with_momentum(
      acceleration->scalars,
      (Sweep){.inputs = {transported[0], transported[1], transported[2]},
              .kernel_context =
                  &(MomentumTerms){method->form, viscosity, &survey, method->settings->time.damping,
                                   boundary->free_sides,
                                   .eddy = eddy.eddy->model == MODEL_NONE ? NULL : &eddy},
              .finish = finish_acceleration,
              .finish_context = &finish,
              .finish_fields = {newest[0], newest[1], newest[2]}}));
  slip_add_curvature(&boundary->slip, transported, -viscosity, space->inverse_mass, newest);
  const Outflow *outflow = &boundary->outflow;
  if (!boundary->is_closed)
    outflow_add_convection(outflow, method->form, transported, transported, -1, space->inverse_mass,
                           newest);
  acceleration->status->outflow_decay = outflow_decay_rate(outflow, method->form, transported);
  const bool loads_bodies = boundary->immersion && terms_are_wanted(acceleration->terms, method);
  if (loads_bodies)
    PetscCall(solid_begin_terms(&boundary->immersion->solid, newest));
  PetscCall(add_terms(acceleration));
  if (loads_bodies)
    solid_end_terms(&boundary->immersion->solid, newest);
  PetscCall(publish(acceleration, &survey, &eddy.rates, &finish));
  return rates_update(acceleration->scalars);
}

void acceleration_add_viscous(const Acceleration *acceleration, double *const velocity[3],
                              double factor, double *const target[3]) {
  const Space *space = acceleration->operators->space;
  VectorField work = {acceleration->operators->work};
  for (int l = 1; l < DIM; l++)
    PetscCallAbort(space->comm, space_new_field(space, &work[l]));
  factor *= -acceleration->method->settings->viscosity;
  operator_apply_to_components(&space->levels[0], OPERATOR_VISCOUS, velocity, work);
  for (int l = 0; l < DIM; l++) {
    for (int32_t i = 0; i < space->size; i++)
      target[l][i] += factor * space->inverse_mass[i] * work[l][i];
    if (l > 0)
      free(work[l]);
  }
  slip_add_curvature(&acceleration->boundary->slip, velocity, factor, space->inverse_mass, target);
}

void acceleration_age_history(const Acceleration *acceleration) {
  VectorField *history = acceleration->fields->accelerations, reused;
  const int oldest = acceleration->method->scheme->accelerations - 1;
  memcpy(reused, history[oldest], sizeof reused);
  memmove(history + 1, history, oldest * sizeof reused);
  memcpy(history[0], reused, sizeof reused);
}
