#include "linear/multigrid.h"

#include "fem/level_transfer.h"
#include "linear/shells.h"

/* So much of the separable solver's work costs as much as a unit of Smoothing's cost. */
static const double WORK_PER_COST = 100;

/* What a cycle with the smoother's whole degree is taken to leave of a residual. */
static const double FULL_CONVERGENCE = 0.15;

/* A coarse node is fixed if it would interpolate to a fixed fine one. */
static PetscErrorCode create_levels(const Space *space, const double *is_fixed, Smoothing smoothing,
                                    Multigrid *multigrid) {
  double *coarser = NULL;
  for (int depth = 0; depth < multigrid->level_count; depth++) {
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

static PetscErrorCode try_separable(const Space *space, const double *is_fixed, double cost_to_beat,
                                    Multigrid *multigrid) {
  Grid grid;
  bool is_grid;
  PetscCall(grid_recognise(space, is_fixed, &grid, &is_grid));
  if (!is_grid || separable_solver_work(&grid) > WORK_PER_COST * cost_to_beat)
    return 0;
  multigrid->level_count = 1;
  multigrid->is_exact = grid.is_exact;
  return separable_solver_create(&grid, &multigrid->separable);
}

static PetscErrorCode create_even_levels(const Space *space, const double *is_fixed,
                                         bool needs_levels, Multigrid *multigrid) {
  const Smoothing smoothing = smoothing_for_even_cells(space);
  if (!needs_levels)
    PetscCall(try_separable(space, is_fixed, smoothing.cost, multigrid));
  return create_levels(space, is_fixed, smoothing, multigrid);
}

static PetscErrorCode create_stretched_levels(const Space *space, const double *is_fixed,
                                              bool needs_levels, Multigrid *multigrid) {
  Conductivities conductivities;
  PetscCall(conductivities_create(space, &conductivities));
  const Smoothing smoothing = smoothing_for_stretched_cells(&conductivities);
  if (!needs_levels)
    PetscCall(try_separable(space, is_fixed, smoothing.cost, multigrid));
  PetscCall(create_levels(space, is_fixed, smoothing, multigrid));
  for (int depth = 0; smoothing.has_lines && depth < multigrid->level_count - 1; depth++) {
    PetscCall(laplacian_add_lines(&multigrid->levels[depth], &conductivities, smoothing.rule));
    conductivities_coarsen(&conductivities);
  }
  conductivities_destroy(&conductivities);
  return 0;
}

static void balance_products(const Space *space, const bool *is_closed, Laplacian *finest) {
  finest->space = space;
  for (int32_t part = 0; part < space->part_count; part++)
    if (is_closed[part])
      finest->balanced_parts = is_closed;
}

static PetscErrorCode fit_smoothers(const Space *space, Multigrid *multigrid) {
  bool is_bent = false;
  for (int32_t i = 0; i < space->batches.count; i++)
    is_bent |= space->batches.items[i].is_curved && !space->batches.items[i].is_graded;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &is_bent, 1, MPI_C_BOOL, MPI_LOR, space->comm));
  for (int depth = 0; is_bent && depth < multigrid->level_count - 1; depth++)
    if (multigrid->levels[depth].lines || space->levels[depth].basis->degree > 1)
      PetscCall(laplacian_fit_steps(&multigrid->levels[depth]));
  return 0;
}

static PetscErrorCode solve_separably(PC shell, Vec b, Vec x) {
  SeparableSolver *solver;
  const double *b_values;
  double *x_values;
  PetscCall(PCShellGetContext(shell, &solver));
  PetscCall(VecGetArrayRead(b, &b_values));
  PetscCall(VecZeroEntries(x));
  PetscCall(VecGetArray(x, &x_values));
  PetscCall(separable_solve(solver, b_values, x_values));
  PetscCall(VecRestoreArrayRead(b, &b_values));
  return VecRestoreArray(x, &x_values);
}

static PetscErrorCode set_separable_solver(PC multigrid_pc, Mat matrix, SeparableSolver *solver) {
  KSP ksp;
  PC pc;
  PetscCall(PCMGGetCoarseSolve(multigrid_pc, &ksp));
  PetscCall(KSPSetOperators(ksp, matrix, matrix));
  PetscCall(KSPSetType(ksp, KSPPREONLY));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PCShellSetName(pc, "fast diagonalisation"));
  PetscCall(PCShellSetContext(pc, solver));
  return PCShellSetApply(pc, solve_separably);
}

/* `stored` gets the finest level's matrix as the cycle has it. */
static PetscErrorCode set_cycle(PC pc, const Space *space, const bool *is_closed,
                                Multigrid *multigrid, Mat *stored) {
  const int coarsest = multigrid->level_count - 1;
  PetscCall(coarsest_create(pc, space, multigrid->levels[coarsest].inverse_bound, is_closed,
                            &multigrid->coarsest));
  *stored = multigrid->coarsest.assembly.matrix;
  for (int depth = coarsest - 1; depth >= 0; depth--)
    PetscCall(shells_set_level(pc, coarsest - depth, &multigrid->levels[depth], stored));
  return cycle_create(pc, multigrid->level_count, multigrid->levels, &multigrid->coarsest,
                      &multigrid->cycle);
}

PetscErrorCode multigrid_create(const Space *space, const double *is_fixed, const bool *is_closed,
                                bool needs_levels, KSP ksp, Multigrid *multigrid) {
  *multigrid = (Multigrid){.level_count = space->level_count};
  const bool is_stretched = smoothing_sees_stretch(space);
  if (is_stretched)
    PetscCall(create_stretched_levels(space, is_fixed, needs_levels, multigrid));
  else
    PetscCall(create_even_levels(space, is_fixed, needs_levels, multigrid));
  if (is_stretched || space->forest->degree > 1)
    balance_products(space, is_closed, &multigrid->levels[0]);
  PetscCall(fit_smoothers(space, multigrid));
  PC pc;
  Mat exact;
  PetscCall(shells_create_exact(&multigrid->levels[0], &exact));
  Mat stored = exact;
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCMG));
  PetscCall(PCMGSetLevels(pc, multigrid->level_count, NULL));
  if (multigrid->separable)
    PetscCall(set_separable_solver(pc, exact, multigrid->separable));
  else
    PetscCall(set_cycle(pc, space, is_closed, multigrid, &stored));
  PetscCall(PCSetUseAmat(pc, PETSC_FALSE));
  PetscCall(KSPSetOperators(ksp, exact, stored));
  return MatDestroy(&exact);
}

/* The logarithm of a cycle's gain grows with the degree. */
int multigrid_lower_degree(const Multigrid *multigrid, double convergence) {
  const Smoothing *full = &multigrid->levels[0].smoothing;
  if (!full->is_for_skew)
    return 0;
  const double share =
      convergence > FULL_CONVERGENCE ? log(convergence) / log(FULL_CONVERGENCE) : 1;
  const int degree = (int)fmax(ceil(share * full->degree), 2);
  return degree < full->degree ? degree : 0;
}

void multigrid_destroy(Multigrid *multigrid) {
  cycle_destroy(&multigrid->cycle);
  separable_solver_destroy(&multigrid->separable);
  coarsest_destroy(&multigrid->coarsest);
  for (int depth = 0; depth < multigrid->level_count; depth++)
    laplacian_destroy(&multigrid->levels[depth]);
}
