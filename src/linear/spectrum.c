/* The elements give a bound, which is sharp on even boxes. It can be twice too large on
 * curved elements of high degree and at graded walls, so there Lanczos' method looks for the
 * eigenvalue itself. */
#include "linear/spectrum.h"

#include "fem/operators.h"
#include "linear/lanczos.h"

/* So many iterations come within 2% of the eigenvalue, from below. */
enum { ITERATIONS = 20 };
static const double MARGIN = 1.04;

typedef struct {
  const Space *space;
  int32_t held_count;
  const int32_t *held;
} Stiffness;

static PetscErrorCode multiply(const void *context, double *input, double *output) {
  const Stiffness *stiffness = context;
  const Level *level = &stiffness->space->levels[0];
  level_fill_ghosts(level, 1, &input);
  operator_apply_to(level, OPERATOR_VISCOUS, input, sweep_store, (double *[]){output}, NULL);
  level_clear_ghosts(level, input);
  level_clear_ghosts(level, output);
  for (int32_t i = 0; i < stiffness->held_count; i++)
    output[stiffness->held[i]] = 0;
  return 0;
}

static PetscErrorCode divide_by_mass(const void *context, double *input, double *output) {
  const Space *space = ((const Stiffness *)context)->space;
  for (int32_t i = 0; i < space->size; i++)
    output[i] = space->inverse_mass[i] * input[i];
  return 0;
}

/* The start is strongest where the nodes' bounds are, which `work` holds. */
static PetscErrorCode search(const Stiffness *stiffness, double *work, double *top) {
  const Space *space = stiffness->space;
  double *pattern, found;
  PetscCall(space_new_field(space, &pattern));
  lanczos_form_start(&space->levels[0], pattern);
  for (int32_t i = 0; i < space->size; i++)
    pattern[i] *= sqrt(space->inverse_mass[i]) * work[i] * space->inverse_mass[i] / *top;
  for (int32_t i = 0; i < stiffness->held_count; i++)
    pattern[stiffness->held[i]] = 0;
  PetscCall(multiply(stiffness, pattern, work));
  free(pattern);
  const Pencil pencil = {&space->levels[0], multiply, divide_by_mass, stiffness};
  PetscCall(lanczos_find_largest(pencil, work, ITERATIONS, MARGIN, &found));
  *top = found > 0 ? fmin(*top, found) : *top;
  return 0;
}

PetscErrorCode spectrum_find_top(const Space *space, int32_t held_count, const int32_t *held,
                                 double *work, double *bound, double *top) {
  operator_apply_to(&space->levels[0], OPERATOR_VISCOUS_BOUND, NULL, sweep_store, &work, NULL);
  Lanes largest = lanes_of(0);
  for (int32_t i = 0; i < space->size / LANES; i++)
    largest = lanes_max(largest, ((Lanes *)work)[i] * ((Lanes *)space->inverse_mass)[i]);
  double found[2] = {lanes_largest(largest), 0};
  for (int32_t i = 0; i < space->batches.count; i++)
    found[1] += space->batches.items[i].is_curved;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, found, 2, MPI_DOUBLE, MPI_MAX, space->comm));
  *top = *bound = found[0];
  /* At degree 1 the gain is too small to pay for a search after each adaptation. */
  const bool is_graded = coarse_mesh_is_graded(space->forest->mesh);
  if (space->forest->degree == 1 ? !is_graded || space->forest->is_adaptive
                                 : !is_graded && found[1] == 0)
    return 0;
  return search(&(Stiffness){space, held_count, held}, work, top);
}
