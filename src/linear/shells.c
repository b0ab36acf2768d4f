#include "linear/shells.h"

#include "fem/level_transfer.h"

typedef void (*Operation)(const Laplacian *laplacian, double *input, double *output);

/* The input's ghosts are written and then restored, so to PETSc it is only read. */
static PetscErrorCode run_operation(Mat shell, Operation operation, Vec input, Vec output) {
  Laplacian *laplacian;
  const double *in;
  double *out;
  PetscCall(MatShellGetContext(shell, &laplacian));
  PetscCall(VecGetArrayRead(input, &in));
  PetscCall(VecGetArray(output, &out));
  operation(laplacian, (double *)in, out);
  PetscCall(VecRestoreArrayRead(input, &in));
  return VecRestoreArray(output, &out);
}

static PetscErrorCode multiply_exact(Mat shell, Vec x, Vec product) {
  return run_operation(shell, laplacian_apply, x, product);
}

static PetscErrorCode multiply_stored(Mat shell, Vec x, Vec product) {
  return run_operation(shell, laplacian_apply_stored, x, product);
}

/* For smoothers chosen by option. The bound stands in for the diagonal, to which it is near. */
static PetscErrorCode get_diagonal(Mat shell, Vec diagonal) {
  Laplacian *laplacian;
  double *values;
  PetscCall(MatShellGetContext(shell, &laplacian));
  PetscCall(VecGetArray(diagonal, &values));
  for (int32_t i = 0; i < laplacian->level->size; i++)
    values[i] = laplacian->inverse_bound[i] > 0 ? 1 / laplacian->inverse_bound[i] : 1;
  return VecRestoreArray(diagonal, &values);
}

static PetscErrorCode compute_residual(Mat shell, Vec b, Vec x, Vec residual) {
  Laplacian *laplacian;
  const double *b_values, *x_values;
  double *values;
  PetscCall(MatShellGetContext(shell, &laplacian));
  PetscCall(VecGetArrayRead(b, &b_values));
  PetscCall(VecGetArrayRead(x, &x_values));
  PetscCall(VecGetArray(residual, &values));
  laplacian_residual(laplacian, b_values, (double *)x_values, values);
  PetscCall(VecRestoreArrayRead(b, &b_values));
  PetscCall(VecRestoreArrayRead(x, &x_values));
  return VecRestoreArray(residual, &values);
}

/* In the transfers, the next Laplacian in the array is the coarser one. */
static void prolong_add(const Laplacian *fine, double *coarse_values, double *sums) {
  level_fill_ghosts(fine[1].level, 1, &coarse_values);
  level_prolong_add(fine[1].level, coarse_values, fine->level, sums);
  level_clear_ghosts(fine[1].level, coarse_values);
  laplacian_mask(fine, sums);
}

static void restrict_values(const Laplacian *fine, double *values, double *coarse_sums) {
  level_restrict(fine->level, values, fine[1].level, coarse_sums);
  laplacian_mask(&fine[1], coarse_sums);
}

static PetscErrorCode interpolate_add(Mat shell, Vec coarse, Vec addend, Vec sum) {
  PetscCall(VecCopy(addend, sum));
  return run_operation(shell, prolong_add, coarse, sum);
}

static PetscErrorCode interpolate(Mat shell, Vec coarse, Vec fine) {
  PetscCall(VecZeroEntries(fine));
  return run_operation(shell, prolong_add, coarse, fine);
}

static PetscErrorCode restrict_vector(Mat shell, Vec fine, Vec coarse) {
  return run_operation(shell, restrict_values, fine, coarse);
}

static PetscErrorCode smooth_vector(PC pc, Vec b, Vec x, bool x_is_zero, PetscInt times) {
  Laplacian *laplacian;
  const double *b_values;
  double *x_values;
  PetscCall(PCShellGetContext(pc, &laplacian));
  PetscCall(VecGetArrayRead(b, &b_values));
  PetscCall(VecGetArray(x, &x_values));
  for (PetscInt i = 0; i < times; i++)
    PetscCall(laplacian_smooth(laplacian, (double *)b_values, x_is_zero && i == 0, x_values));
  PetscCall(VecRestoreArrayRead(b, &b_values));
  return VecRestoreArray(x, &x_values);
}

static PetscErrorCode smooth_from_zero(PC pc, Vec b, Vec x) {
  return smooth_vector(pc, b, x, true, 1);
}

static PetscErrorCode smooth(PC pc, Vec b, Vec x, Vec work, PetscReal relative, PetscReal absolute,
                             PetscReal divergent, PetscInt times, PetscBool x_is_zero,
                             PetscInt *done, PCRichardsonConvergedReason *reason) {
  (void)work, (void)relative, (void)absolute, (void)divergent;
  *done = times;
  *reason = PCRICHARDSON_CONVERGED_ITS;
  return smooth_vector(pc, b, x, x_is_zero, times);
}

static PetscErrorCode create_operator(Laplacian *laplacian,
                                      PetscErrorCode (*multiply)(Mat, Vec, Vec), Mat *shell) {
  const Level *level = laplacian->level;
  PetscCall(MatCreateShell(level->halo.comm, level->size, level->size, PETSC_DETERMINE,
                           PETSC_DETERMINE, laplacian, shell));
  PetscCall(MatShellSetOperation(*shell, MATOP_MULT, (void (*)(void))multiply));
  PetscCall(MatSetOption(*shell, MAT_SYMMETRIC, PETSC_TRUE));
  return MatShellSetOperation(*shell, MATOP_GET_DIAGONAL, (void (*)(void))get_diagonal);
}

static PetscErrorCode set_interpolation(PC pc, int petsc_level, Laplacian *fine) {
  Mat shell;
  PetscCall(MatCreateShell(fine->level->halo.comm, fine->level->size, fine[1].level->size,
                           PETSC_DETERMINE, PETSC_DETERMINE, fine, &shell));
  /* Otherwise PETSc would add the product from a work vector of its own. */
  PetscCall(MatShellSetManageScalingShifts(shell));
  PetscCall(MatShellSetOperation(shell, MATOP_MULT, (void (*)(void))interpolate));
  PetscCall(MatShellSetOperation(shell, MATOP_MULT_ADD, (void (*)(void))interpolate_add));
  PetscCall(MatShellSetOperation(shell, MATOP_MULT_TRANSPOSE, (void (*)(void))restrict_vector));
  PetscCall(PCMGSetInterpolation(pc, petsc_level, shell));
  return MatDestroy(&shell);
}

static PetscErrorCode set_smoother(KSP smoother, Mat matrix, Laplacian *laplacian) {
  PC pc;
  char name[64];
  snprintf(name, sizeof name, "Chebyshev of degree %d%s on blocks of %d", laplacian->degree,
           laplacian->lines ? " along lines" : "", laplacian->level->block);
  PetscCall(KSPSetOperators(smoother, matrix, matrix));
  PetscCall(KSPSetType(smoother, KSPRICHARDSON));
  PetscCall(KSPSetTolerances(smoother, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, 1));
  PetscCall(KSPGetPC(smoother, &pc));
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PCShellSetName(pc, name));
  PetscCall(PCShellSetContext(pc, laplacian));
  PetscCall(PCShellSetApply(pc, smooth_from_zero));
  return PCShellSetApplyRichardson(pc, smooth);
}

PetscErrorCode shells_create_exact(Laplacian *finest, Mat *matrix) {
  return create_operator(finest, multiply_exact, matrix);
}

PetscErrorCode shells_set_level(PC pc, int petsc_level, Laplacian *laplacian, Mat *kept) {
  Mat matrix;
  KSP down, up;
  PetscCall(create_operator(laplacian, multiply_stored, &matrix));
  /* With a smoother of its own, the way down knows that it starts from zero. */
  PetscCall(PCMGGetSmootherDown(pc, petsc_level, &down));
  PetscCall(PCMGGetSmootherUp(pc, petsc_level, &up));
  PetscCall(set_smoother(down, matrix, laplacian));
  PetscCall(set_smoother(up, matrix, laplacian));
  PetscCall(PCMGSetResidual(pc, petsc_level, compute_residual, matrix));
  PetscCall(set_interpolation(pc, petsc_level, laplacian));
  *kept = matrix;
  return MatDestroy(&matrix);
}
