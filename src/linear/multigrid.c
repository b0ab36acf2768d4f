#include "linear/multigrid.h"

#include "fem/level_transfer.h"
#include "fem/parts.h"
#include "linear/algebraic.h"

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

/* Across thin cells the product is a small difference of large terms. In a closed part its rounding
 * would leave the residual a sum that no pressure removes. */
static PetscErrorCode multiply_exact(Mat shell, Vec x, Vec product) {
  Multigrid *multigrid; /* which starts with its finest level */
  double *values;
  PetscCall(run_operation(shell, laplacian_apply, x, product));
  PetscCall(MatShellGetContext(shell, &multigrid));
  if (!multigrid->balanced_parts)
    return 0;
  PetscCall(VecGetArray(product, &values));
  parts_remove_totals(multigrid->coarse.space, multigrid->balanced_parts, values);
  return VecRestoreArray(product, &values);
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

static PetscErrorCode set_level(PC pc, Multigrid *multigrid, int depth) {
  const int petsc_level = multigrid->level_count - 1 - depth;
  Laplacian *laplacian = &multigrid->levels[depth];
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
  if (depth == 0)
    multigrid->stored = matrix;
  return depth == 0 ? 0 : MatDestroy(&matrix);
}

/* A spring on one node of each closed part makes the matrix regular, and changes a solution by
 * constants only. */
static PetscErrorCode anchor_closed_parts(const Assembly *coarse, const bool *is_closed) {
  const Space *space = coarse->space;
  const Forest *forest = space->forest;
  double *first_rows;
  PetscCall(PetscMalloc1(space->part_count, &first_rows));
  for (int32_t part = 0; part < space->part_count; part++)
    first_rows[part] = INFINITY;
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++) {
    double *first = &first_rows[forest->mesh->part_of_tree[forest->leaves[leaf].tree]];
    NodeSources sources;
    level_node_sources(coarse->level, level_node_ref(coarse->level, leaf, 0), &sources);
    *first = fmin(*first, coarse->numbers[sources.entries[0]]);
  }
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, first_rows, space->part_count, MPI_DOUBLE, MPI_MIN, space->comm));
  PetscInt begin, end;
  PetscCall(MatGetOwnershipRange(coarse->matrix, &begin, &end));
  const double spring = cbrt(space->volume / (double)forest->global_leaf_count);
  for (int32_t part = 0; part < space->part_count; part++) {
    const PetscInt row = (PetscInt)first_rows[part];
    if (is_closed[part] && row >= begin && row < end)
      PetscCall(MatSetValue(coarse->matrix, row, row, spring, ADD_VALUES));
  }
  PetscCall(PetscFree(first_rows));
  PetscCall(MatAssemblyBegin(coarse->matrix, MAT_FINAL_ASSEMBLY));
  return MatAssemblyEnd(coarse->matrix, MAT_FINAL_ASSEMBLY);
}

static PetscErrorCode set_coarse_solver(PC multigrid_pc, const Assembly *coarse) {
  KSP ksp;
  PC pc;
  PetscBool is_direct;
  PetscCall(PCMGGetCoarseSolve(multigrid_pc, &ksp));
  PetscCall(KSPSetOperators(ksp, coarse->matrix, coarse->matrix));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(algebraic_choose(pc, coarse->matrix,
                             smoothing_sees_stretch(coarse->space) ? MATRIX_THIN_CELLS
                                                                   : MATRIX_EVEN_CELLS));
  PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCREDUNDANT, &is_direct));
  if (is_direct)
    return KSPSetType(ksp, KSPPREONLY);
  /* One algebraic cycle gains less than the geometric levels above it, and would hold them up. */
  PetscCall(KSPSetType(ksp, KSPRICHARDSON));
  return KSPSetTolerances(ksp, 0, 0, PETSC_DEFAULT, 2);
}

/* A coarse node is fixed if it would interpolate to a fixed fine one. */
static PetscErrorCode create_levels(const Space *space, const double *is_fixed, Smoothing smoothing,
                                    Multigrid *multigrid) {
  double *coarser = NULL;
  for (int depth = 0; depth < space->level_count; depth++) {
    const Level *level = &space->levels[depth];
    if (is_fixed && depth > 0) {
      double *finer = coarser;
      PetscCall(level_new_field(level, &coarser));
      level_restrict(level - 1, finer ? finer : is_fixed, level, coarser);
      free(finer);
    }
    PetscCall(
        laplacian_create(level, depth ? coarser : is_fixed, smoothing, &multigrid->levels[depth]));
  }
  free(coarser);
  return 0;
}

static PetscErrorCode create_stretched_levels(const Space *space, const double *is_fixed,
                                              Multigrid *multigrid) {
  Conductivities conductivities;
  PetscCall(conductivities_create(space, &conductivities));
  const Smoothing smoothing = smoothing_for_stretched_cells(&conductivities);
  PetscCall(create_levels(space, is_fixed, smoothing, multigrid));
  for (int depth = 0; smoothing.has_lines && depth < space->level_count - 1; depth++) {
    PetscCall(laplacian_add_lines(&multigrid->levels[depth], &conductivities, smoothing.rule));
    conductivities_coarsen(&conductivities);
  }
  conductivities_destroy(&conductivities);
  return 0;
}

PetscErrorCode multigrid_create(const Space *space, const double *is_fixed, const bool *is_closed,
                                KSP ksp, Multigrid *multigrid) {
  *multigrid = (Multigrid){.level_count = space->level_count};
  const int coarsest = space->level_count - 1;
  if (smoothing_sees_stretch(space))
    PetscCall(create_stretched_levels(space, is_fixed, multigrid));
  else
    PetscCall(create_levels(space, is_fixed, smoothing_for_even_cells(space), multigrid));
  for (int32_t part = 0; part < space->part_count && smoothing_sees_stretch(space); part++)
    if (is_closed[part])
      multigrid->balanced_parts = is_closed;
  PetscCall(assembly_create(space, coarsest, multigrid->levels[coarsest].inverse_bound,
                            &multigrid->coarse));
  PetscCall(assembly_set_stiffness(&multigrid->coarse));
  PetscCall(anchor_closed_parts(&multigrid->coarse, is_closed));

  PC pc;
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCMG));
  PetscCall(PCMGSetLevels(pc, space->level_count, NULL));
  for (int depth = 0; depth < coarsest; depth++)
    PetscCall(set_level(pc, multigrid, depth));
  PetscCall(set_coarse_solver(pc, &multigrid->coarse));
  PetscCall(create_operator(&multigrid->levels[0], multiply_exact, &multigrid->exact));
  PetscCall(PCSetUseAmat(pc, PETSC_FALSE));
  return KSPSetOperators(ksp, multigrid->exact,
                         coarsest > 0 ? multigrid->stored : multigrid->coarse.matrix);
}

void multigrid_destroy(Multigrid *multigrid) {
  (void)MatDestroy(&multigrid->exact);
  (void)MatDestroy(&multigrid->stored);
  assembly_destroy(&multigrid->coarse);
  for (int depth = 0; depth < multigrid->level_count; depth++)
    laplacian_destroy(&multigrid->levels[depth]);
}
