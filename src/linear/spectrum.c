/* The elements give a bound, which is sharp on even boxes. It can be twice too large on
 * curved elements of high degree and at graded walls, so there Lanczos' method looks for the
 * eigenvalue itself. */
#include "linear/spectrum.h"

#include "fem/operators.h"
#include <petscksp.h>

/* So many iterations come within 2% of the eigenvalue, from below. */
enum { ITERATIONS = 20 };
static const double MARGIN = 1.04;

/* The result is rounded up to a rung, so that the ranks' rounding errors do not change a step. */
static const double RUNGS_IN_DOUBLING = 32;

typedef struct {
  const Space *space;
  int32_t held_count;
  const int32_t *held;
  double shift; /* times the mass, which keeps the matrix regular */
} Pencil;

static void mask(const Pencil *pencil, double *field) {
  level_clear_ghosts(&pencil->space->levels[0], field);
  for (int32_t i = 0; i < pencil->held_count; i++)
    field[pencil->held[i]] = 0;
}

static PetscErrorCode multiply(Mat shell, Vec x, Vec product) {
  Pencil *pencil;
  const double *input;
  double *output;
  PetscCall(MatShellGetContext(shell, &pencil));
  PetscCall(VecGetArrayRead(x, &input));
  PetscCall(VecGetArray(product, &output));
  const Level *level = &pencil->space->levels[0];
  level_fill_ghosts(level, 1, (double *[]){(double *)input});
  operator_apply_to(level, OPERATOR_VISCOUS, input, sweep_store, (double *[]){output}, NULL);
  level_clear_ghosts(level, (double *)input);
  for (int32_t i = 0; i < level->size; i++)
    output[i] += pencil->shift * pencil->space->owned_mass[i] * input[i];
  mask(pencil, output);
  PetscCall(VecRestoreArrayRead(x, &input));
  return VecRestoreArray(product, &output);
}

static PetscErrorCode get_mass(Mat shell, Vec diagonal) {
  Pencil *pencil;
  double *values;
  PetscCall(MatShellGetContext(shell, &pencil));
  PetscCall(VecGetArray(diagonal, &values));
  for (int32_t i = 0; i < pencil->space->size; i++)
    values[i] = pencil->space->owned_mass[i] > 0 ? pencil->space->owned_mass[i] : 1;
  return VecRestoreArray(diagonal, &values);
}

/* Turns each node's bound into a start that alternates from node to node, and is strongest where
 * the bound is. */
static PetscErrorCode form_start(const Pencil *pencil, double largest, double *field) {
  const Space *space = pencil->space;
  double *signs, *values;
  PetscCall(space_new_field(space, &signs));
  PetscCall(PetscMalloc1(space->leaf_nodes, &values));
  for (int node = 0; node < space->leaf_nodes; node++)
    values[node] = (node % 2 ? -1 : 1) * (1 + 0.3 * sin((double)node * node));
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++)
    space_write_leaf(space, signs, leaf, values);
  for (int32_t i = 0; i < space->size; i++)
    field[i] = signs[i] * sqrt(space->owned_mass[i]) *
               PetscSqr(field[i] * space->inverse_mass[i] / largest);
  mask(pencil, field);
  free(signs);
  return PetscFree(values);
}

/* Conjugate gradients are Lanczos' method too. Leaves `top` alone if they find nothing. */
static PetscErrorCode iterate(Pencil *pencil, double *start, double *top) {
  const Space *space = pencil->space;
  Mat matrix;
  Vec b, x;
  KSP ksp;
  PC pc;
  PetscReal largest = 0, smallest;
  PetscInt count;
  PetscCall(MatCreateShell(space->comm, space->size, space->size, PETSC_DETERMINE, PETSC_DETERMINE,
                           pencil, &matrix));
  PetscCall(MatShellSetOperation(matrix, MATOP_MULT, (void (*)(void))multiply));
  PetscCall(MatShellSetOperation(matrix, MATOP_GET_DIAGONAL, (void (*)(void))get_mass));
  PetscCall(VecCreateMPIWithArray(space->comm, 1, space->size, PETSC_DECIDE, start, &b));
  PetscCall(VecDuplicate(b, &x));
  PetscCall(KSPCreate(space->comm, &ksp));
  PetscCall(KSPSetOptionsPrefix(ksp, "spectrum_"));
  PetscCall(KSPSetOperators(ksp, matrix, matrix));
  PetscCall(KSPSetType(ksp, KSPCG));
  PetscCall(KSPSetNormType(ksp, KSP_NORM_NATURAL));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCJACOBI));
  PetscCall(KSPSetTolerances(ksp, 1e-12, 0, PETSC_DEFAULT, ITERATIONS));
  PetscCall(KSPSetComputeSingularValues(ksp, PETSC_TRUE));
  PetscCall(KSPSolve(ksp, b, x));
  PetscCall(KSPGetIterationNumber(ksp, &count));
  if (count == ITERATIONS)
    PetscCall(KSPComputeExtremeSingularValues(ksp, &largest, &smallest));
  if (largest > pencil->shift)
    *top = fmin(*top, exp2(ceil(RUNGS_IN_DOUBLING * log2(MARGIN * (largest - pencil->shift))) /
                           RUNGS_IN_DOUBLING));
  PetscCall(KSPDestroy(&ksp));
  PetscCall(VecDestroy(&x));
  PetscCall(VecDestroy(&b));
  return MatDestroy(&matrix);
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
  Pencil pencil = {space, held_count, held, 0.01 * *top};
  PetscCall(form_start(&pencil, *top, work));
  return iterate(&pencil, work, top);
}
