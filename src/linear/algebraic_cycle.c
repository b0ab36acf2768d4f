#include "linear/algebraic_cycle.h"

#include "base/gathering.h"
#include "linear/factorisation.h"
#include "linear/gauss_seidel.h"
#include <petscksp.h>

/* A level of so few rows is factored, on one rank. */
enum { FEWEST_ROWS = 400 };

typedef struct {
  GaussSeidel smoother;
  Mat interpolation; /* from the next level */
  Vec work, coarse_b, coarse_x;
} CycleLevel;

typedef struct {
  PC coarsener, last;
  PetscInt count; /* of the levels before the last */
  CycleLevel *levels;
} Cycle;

static PetscErrorCode add_level(Cycle *cycle, Mat matrix, Mat interpolation) {
  CycleLevel *level = &cycle->levels[cycle->count++];
  PetscCall(gauss_seidel_create(matrix, &level->smoother));
  PetscCall(PetscObjectReference((PetscObject)interpolation));
  level->interpolation = interpolation;
  PetscCall(MatCreateVecs(interpolation, &level->coarse_x, &level->work));
  return VecDuplicate(level->coarse_x, &level->coarse_b);
}

static PetscErrorCode factor(Mat matrix, PC *pc) {
  PetscCall(PCCreate(PetscObjectComm((PetscObject)matrix), pc));
  PetscCall(PCSetOperators(*pc, matrix, matrix));
  PetscCall(factorisation_set(*pc, false));
  PetscCall(PCSetUp(*pc));
  return PCSetUpOnBlocks(*pc);
}

static PetscErrorCode gather_level(Mat finer, Mat *interpolation, Mat *matrix) {
  PetscInt finer_rows, rows, all_rows;
  MatInfo info;
  PetscCall(MatConvert(*interpolation, MATAIJ, MAT_INPLACE_MATRIX, interpolation));
  PetscCall(MatConvert(*matrix, MATAIJ, MAT_INPLACE_MATRIX, matrix));
  PetscCall(MatGetLocalSize(finer, &finer_rows, NULL));
  PetscCall(MatGetLocalSize(*matrix, &rows, NULL));
  PetscCall(MatGetSize(*matrix, &all_rows, NULL));
  PetscCall(MatGetInfo(*matrix, MAT_GLOBAL_SUM, &info));
  const int row_length = (int)(info.nz_used / PetscMax(all_rows, 1));
  PetscCall(gathering_count(PetscObjectComm((PetscObject)finer), FEWEST_ROWS, row_length, &rows));
  PetscCall(gathering_move(finer_rows, rows, interpolation));
  return gathering_move(rows, rows, matrix);
}

/* PETSc lists the levels from the coarsest on, and without the finest. */
static PetscErrorCode set_up(PC pc) {
  Cycle *cycle;
  Mat matrix, *interpolations, *matrices;
  PetscInt count, rows;
  PetscCall(PCShellGetContext(pc, &cycle));
  if (!cycle->coarsener)
    return 0;
  PetscCall(PCGetOperators(cycle->coarsener, NULL, &matrix));
  PetscCall(PCSetUp(cycle->coarsener));
  PetscCall(PCGetInterpolations(cycle->coarsener, &count, &interpolations));
  PetscCall(PCGetCoarseOperators(cycle->coarsener, &count, &matrices));
  PetscCall(PetscCalloc1(count, &cycle->levels));
  PetscCall(MatGetSize(matrix, &rows, NULL));
  for (PetscInt i = count - 2; i >= 0 && rows > FEWEST_ROWS; i--) {
    PetscCall(gather_level(matrix, &interpolations[i], &matrices[i]));
    PetscCall(add_level(cycle, matrix, interpolations[i]));
    matrix = matrices[i];
    PetscCall(MatGetSize(matrix, &rows, NULL));
  }
  PetscCall(factor(matrix, &cycle->last));
  for (PetscInt i = 0; i < count - 1; i++) {
    PetscCall(MatDestroy(&interpolations[i]));
    PetscCall(MatDestroy(&matrices[i]));
  }
  PetscCall(PetscFree(interpolations));
  PetscCall(PetscFree(matrices));
  return PCDestroy(&cycle->coarsener);
}

static PetscErrorCode descend(const Cycle *cycle, PetscInt depth, Vec b, Vec x) {
  if (depth == cycle->count)
    return PCApply(cycle->last, b, x);
  const CycleLevel *level = &cycle->levels[depth];
  PetscCall(gauss_seidel_forward(&level->smoother, b, x, level->work));
  PetscCall(MatMultTranspose(level->interpolation, level->work, level->coarse_b));
  PetscCall(descend(cycle, depth + 1, level->coarse_b, level->coarse_x));
  PetscCall(MatMultAdd(level->interpolation, level->coarse_x, x, x));
  return gauss_seidel_backward(&level->smoother, b, x, level->work);
}

static PetscErrorCode apply(PC pc, Vec b, Vec x) {
  Cycle *cycle;
  PetscCall(PCShellGetContext(pc, &cycle));
  return descend(cycle, 0, b, x);
}

static PetscErrorCode view(PC pc, PetscViewer viewer) {
  Cycle *cycle;
  PetscCall(PCShellGetContext(pc, &cycle));
  for (PetscInt depth = 0; depth < cycle->count; depth++) {
    PetscInt rows, columns;
    int holders = cycle->levels[depth].smoother.count > 0;
    PetscCall(MatGetSize(cycle->levels[depth].interpolation, &rows, &columns));
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &holders, 1, MPI_INT, MPI_SUM,
                               PetscObjectComm((PetscObject)pc)));
    PetscCall(PetscViewerASCIIPrintf(
        viewer, "Gauss-Seidel on %" PetscInt_FMT " rows of %d ranks, then %" PetscInt_FMT "\n",
        rows, holders, columns));
  }
  return 0;
}

static PetscErrorCode destroy(PC pc) {
  Cycle *cycle;
  PetscCall(PCShellGetContext(pc, &cycle));
  for (PetscInt depth = 0; depth < cycle->count; depth++) {
    CycleLevel *level = &cycle->levels[depth];
    gauss_seidel_destroy(&level->smoother);
    PetscCall(MatDestroy(&level->interpolation));
    PetscCall(VecDestroy(&level->work));
    PetscCall(VecDestroy(&level->coarse_b));
    PetscCall(VecDestroy(&level->coarse_x));
  }
  PetscCall(PCDestroy(&cycle->coarsener));
  PetscCall(PCDestroy(&cycle->last));
  PetscCall(PetscFree(cycle->levels));
  return PetscFree(cycle);
}

PetscErrorCode algebraic_cycle_set(PC pc, PC coarsener) {
  Cycle *cycle;
  PetscCall(PetscNew(&cycle));
  cycle->coarsener = coarsener;
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PCShellSetName(pc, "algebraic multigrid"));
  PetscCall(PCShellSetContext(pc, cycle));
  PetscCall(PCShellSetSetUp(pc, set_up));
  PetscCall(PCShellSetApply(pc, apply));
  PetscCall(PCShellSetView(pc, view));
  return PCShellSetDestroy(pc, destroy);
}
