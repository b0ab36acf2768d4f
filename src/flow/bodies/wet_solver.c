#include "flow/bodies/wet_solver.h"

#include "fem/operators.h"

/* A long thin vessel in a large box takes hundreds. */
enum { MOST_ITERATIONS = 2000 };

/* As parts of the first residual: where rounding ends the gain, and what a solve that stalls must
 * have reached. */
static const double ATTAINABLE = 1e-13, STALLED_WELL = 1e-8;

typedef struct {
  Immersion *immersion;
  const Space *space;
  PressureSolver *solver;
  const NodeList *fixed;
  double *residual, *direction, *work; /* the first in owned form */
} Iteration;

static double dot(const Space *space, const double *owned, const double *other) {
  Lanes sums = lanes_of(0);
  for (int32_t i = 0; i < space->size / LANES; i++)
    sums += ((const Lanes *)owned)[i] * ((const Lanes *)other)[i];
  double sum = lanes_total(sums);
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, space->comm);
  return sum;
}

static void keep_free_nodes(const Iteration *iteration, double *field) {
  for (int32_t i = 0; i < iteration->fixed->count; i++)
    field[iteration->fixed->nodes[i]] = 0;
  level_clear_ghosts(&iteration->space->levels[0], field);
}

/* Into the work field, in owned form. */
static void multiply(Iteration *iteration, const double *x) {
  operator_apply_to(&iteration->space->levels[0], OPERATOR_STIFFNESS, x, sweep_store,
                    &iteration->work, NULL);
  shore_mend_product(&iteration->immersion->shore, x, iteration->work);
  keep_free_nodes(iteration, iteration->work);
}

/* Takes a multiple of that product from the residual, and gives the norm of the rest. */
static double lower_residual(const Iteration *iteration, double factor) {
  const Chambers *chambers = &iteration->immersion->chambers;
  double *residual = iteration->residual;
  for (int32_t i = 0, size = iteration->space->size; i < size; i++)
    residual[i] -= factor * iteration->work[i];
  if (chambers->count > 0)
    chambers_spread(chambers, chambers_sum(chambers, residual), residual);
  return sqrt(dot(iteration->space, residual, residual));
}

static PetscErrorCode iterate(Iteration *iteration, double target, double *pressure, double *norm,
                              int *count) {
  const Space *space = iteration->space;
  const int32_t size = space->size;
  double *direction = iteration->direction;
  for (double before = INFINITY; *norm > target && *count < MOST_ITERATIONS; ++*count) {
    const double *cycled;
    PetscCall(pressure_precondition(iteration->solver, iteration->residual, &cycled));
    const double energy = dot(space, iteration->residual, cycled), kept = energy / before;
    for (int32_t i = 0; i < size; i++)
      direction[i] = cycled[i] + kept * direction[i];
    multiply(iteration, direction);
    const double length = energy / dot(space, iteration->work, direction);
    if (!(energy > 0 && length > 0 && isfinite(length)))
      break;
    for (int32_t i = 0; i < size; i++)
      pressure[i] += length * direction[i];
    *norm = lower_residual(iteration, length);
    before = energy;
  }
  return 0;
}

PetscErrorCode wet_solve(Immersion *immersion, PressureSolver *solver, const NodeList *fixed,
                         double *b, StoppingRule rule, double *pressure, SolveReport *report) {
  if (!immersion)
    return pressure_solve(solver, b, rule, pressure, report);
  const Space *space = immersion->solid.space;
  Iteration iteration = {immersion, space, solver, fixed, .residual = b};
  PetscCall(space_new_field(space, &iteration.direction));
  PetscCall(space_new_field(space, &iteration.work));
  keep_free_nodes(&iteration, b);
  const double b_norm = sqrt(dot(space, b, b));
  multiply(&iteration, pressure);
  const double first = lower_residual(&iteration, 1);
  const double target = fmax(fmin(rule.relative * b_norm, rule.reduction * first),
                             fmax(rule.absolute, ATTAINABLE * first));
  double norm = first;
  *report = (SolveReport){0};
  const PetscErrorCode code = iterate(&iteration, target, pressure, &norm, &report->iterations);
  free(iteration.direction);
  free(iteration.work);
  if (!code && norm > fmax(target, STALLED_WELL * fmax(first, b_norm)))
    return error_raise(ERROR_DIVERGED,
                       "the pressure solve among the bodies failed after %d iterations. Refine "
                       "their narrowest passages, or fit the domain more closely around the fluid",
                       report->iterations);
  return code;
}
