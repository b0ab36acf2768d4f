#include "linear/cycle.h"

static PetscErrorCode create_vector(const Level *level, Vec *vector) {
  return VecCreateMPI(level->halo.comm, level->size, PETSC_DECIDE, vector);
}

PetscErrorCode cycle_create(PC multigrid, int level_count, const Laplacian *levels,
                            const Coarsest *coarsest, Cycle *cycle) {
  *cycle = (Cycle){.level_count = level_count, .levels = levels, .coarsest = coarsest};
  for (int depth = 0; depth < level_count - 1; depth++) {
    const Level *fine = levels[depth].level, *coarse = levels[depth + 1].level;
    const PetscInt petsc_level = level_count - 1 - depth;
    PetscCall(ghost_transfer_create(fine, coarse, &cycle->transfers[depth]));
    PetscCall(create_vector(fine, &cycle->residuals[depth]));
    PetscCall(create_vector(coarse, &cycle->sources[depth + 1]));
    PetscCall(create_vector(coarse, &cycle->solutions[depth + 1]));
    PetscCall(PCMGSetR(multigrid, petsc_level, cycle->residuals[depth]));
    PetscCall(PCMGSetRhs(multigrid, petsc_level - 1, cycle->sources[depth + 1]));
    PetscCall(PCMGSetX(multigrid, petsc_level - 1, cycle->solutions[depth + 1]));
  }
  return 0;
}

void cycle_destroy(Cycle *cycle) {
  for (int depth = 0; depth < cycle->level_count; depth++) {
    ghost_transfer_destroy(&cycle->transfers[depth]);
    (void)VecDestroy(&cycle->sources[depth]);
    (void)VecDestroy(&cycle->solutions[depth]);
    (void)VecDestroy(&cycle->residuals[depth]);
  }
}

static PetscErrorCode smooth(const Cycle *cycle, int depth, const double *b, bool x_is_zero,
                             double *x) {
  const Laplacian *level = &cycle->levels[depth];
  if (cycle->is_lean && laplacian_can_be_lean(level)) {
    laplacian_smooth_leanly(level, b, x_is_zero, x);
    return 0;
  }
  return depth > 0 || x_is_zero ? laplacian_smooth_filled(level, b, x_is_zero, x)
                                : laplacian_smooth_to_agree(level, b, x);
}

/* Leaves the next level its source. */
static PetscErrorCode go_down(const Cycle *cycle, int depth, const double *b, double *x) {
  const Laplacian *fine = &cycle->levels[depth], *coarse = fine + 1;
  double *residual, *source;
  PetscCall(smooth(cycle, depth, b, true, x));
  PetscCall(VecGetArray(cycle->residuals[depth], &residual));
  PetscCall(VecGetArray(cycle->sources[depth + 1], &source));
  laplacian_residual_shares(fine, b, x, residual);
  ghost_transfer_restrict(&cycle->transfers[depth], residual, depth + 2 == cycle->level_count,
                          source);
  laplacian_clear_fixed(coarse, source);
  PetscCall(VecRestoreArray(cycle->sources[depth + 1], &source));
  return VecRestoreArray(cycle->residuals[depth], &residual);
}

static PetscErrorCode go_up(const Cycle *cycle, int depth, const double *b, double *x) {
  const Laplacian *fine = &cycle->levels[depth];
  double *correction;
  PetscCall(VecGetArray(cycle->solutions[depth + 1], &correction));
  ghost_transfer_prolong_add(&cycle->transfers[depth], correction, x);
  PetscCall(VecRestoreArray(cycle->solutions[depth + 1], &correction));
  laplacian_clear_fixed(fine, x);
  return smooth(cycle, depth, b, false, x);
}

static PetscErrorCode turn(const Cycle *cycle, int depth, const double *b, double *x) {
  (void)depth;
  return coarsest_solve(cycle->coarsest, b, x);
}

typedef PetscErrorCode (*Move)(const Cycle *cycle, int depth, const double *b, double *x);

static PetscErrorCode move_on_coarser(const Cycle *cycle, Move move, int depth) {
  const double *b;
  double *x;
  PetscCall(VecGetArrayRead(cycle->sources[depth], &b));
  PetscCall(VecGetArray(cycle->solutions[depth], &x));
  PetscCall(move(cycle, depth, b, x));
  PetscCall(VecRestoreArray(cycle->solutions[depth], &x));
  return VecRestoreArrayRead(cycle->sources[depth], &b);
}

static PetscErrorCode go_round(const Cycle *cycle, const double *b, double *x) {
  const int last = cycle->level_count - 1;
  PetscCall(go_down(cycle, 0, b, x));
  for (int depth = 1; depth <= last; depth++)
    PetscCall(move_on_coarser(cycle, depth < last ? go_down : turn, depth));
  for (int depth = last - 1; depth > 0; depth--)
    PetscCall(move_on_coarser(cycle, go_up, depth));
  return go_up(cycle, 0, b, x);
}

PetscErrorCode cycle_apply(const Cycle *cycle, int degree, const double *b, double *x) {
  if (degree == 0)
    return go_round(cycle, b, x);
  Laplacian levels[MAX_LEVELS];
  Cycle lowered = *cycle;
  lowered.levels = levels;
  for (int depth = 0; depth < cycle->level_count; depth++) {
    levels[depth] = cycle->levels[depth];
    laplacian_set_degree(&levels[depth], degree);
  }
  return go_round(&lowered, b, x);
}
