#include "flow/scalars/frequency.h"

/* Steps that stability holds short cannot change the gradients much between two looks. */
enum { STEPS_BETWEEN_LOOKS = 8 };

typedef struct {
  const Lanes *inverse_mass;
  Lanes squared;
} Steepest;

static void note_steepest(const NodeRun *run, void *context) {
  Steepest *steepest = context;
  Lanes largest = steepest->squared;
  for (size_t i = 0; i < run->count; i++) {
    const Lanes inverse_mass = steepest->inverse_mass[run->first_coefficient + i];
    const Lanes sums[3] = {run->sums[0][i], run->sums[1][i], run->sums[DIM - 1][i]};
    largest = lanes_max(largest, inverse_mass * inverse_mass * lanes_dot(sums, sums));
  }
  steepest->squared = largest;
}

static double steepest_slope(const Space *space, const double *field) {
  Steepest steepest = {.inverse_mass = (const Lanes *)space->inverse_mass};
  operator_apply_to(&space->levels[0], OPERATOR_GRADIENT, field, note_steepest, &steepest, NULL);
  double squared = lanes_largest(steepest.squared);
  MPI_Allreduce(MPI_IN_PLACE, &squared, 1, MPI_DOUBLE, MPI_MAX, space->comm);
  return sqrt(squared);
}

PetscErrorCode frequency_update(const Scalars *scalars) {
  const Space *space = scalars->operators->space;
  const Clock *clock = scalars->clock;
  FlowStatus *status = scalars->status;
  if (clock->step % STEPS_BETWEEN_LOOKS != 0 && clock->known_steps > 0 &&
      clock->wanted_step > status->stable_step / 2)
    return 0;
  /* A source makes a gradient within the step, before any look could see it. */
  double squared = 0, cubed = 0;
  for (int i = 0; i < scalars->count; i++) {
    const Scalar *scalar = &scalars->items[i];
    const double buoyancy = vector3_norm(scalar->settings->buoyancy);
    if (buoyancy > 0)
      squared += buoyancy * steepest_slope(space, scalar->fields->values);
    if (buoyancy > 0 && clock->known_steps == 0 && scalar->source)
      cubed += buoyancy * steepest_slope(space, scalar->source);
  }
  status->pace.buoyancy_frequency = fmax(sqrt(squared), cbrt(cubed));
  return 0;
}
