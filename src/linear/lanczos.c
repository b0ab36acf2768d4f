#include "linear/lanczos.h"

#include <petscksp.h>

static const double RUNGS_IN_DOUBLING = 32;

static PetscErrorCode apply(const Pencil *pencil, LinearMap map, Vec x, Vec y) {
  const double *input;
  double *output;
  PetscCall(VecGetArrayRead(x, &input));
  PetscCall(VecGetArray(y, &output));
  PetscCall(map(pencil->context, (double *)input, output));
  PetscCall(VecRestoreArrayRead(x, &input));
  return VecRestoreArray(y, &output);
}

static PetscErrorCode multiply(Mat shell, Vec x, Vec y) {
  Pencil *pencil;
  PetscCall(MatShellGetContext(shell, &pencil));
  return apply(pencil, pencil->multiply, x, y);
}

static PetscErrorCode divide(PC shell, Vec x, Vec y) {
  Pencil *pencil;
  PetscCall(PCShellGetContext(shell, &pencil));
  return apply(pencil, pencil->divide, x, y);
}

/* Conjugate gradients are Lanczos' method too. */
PetscErrorCode lanczos_find_largest(Pencil pencil, double *start, int iterations, double margin,
                                    double *largest) {
  MPI_Comm comm = pencil.level->halo.comm;
  const PetscInt size = pencil.level->size;
  Mat matrix;
  Vec b, x;
  KSP ksp;
  PC pc;
  PetscReal found = 0, smallest;
  KSPConvergedReason reason;
  PetscCall(MatCreateShell(comm, size, size, PETSC_DETERMINE, PETSC_DETERMINE, &pencil, &matrix));
  PetscCall(MatShellSetOperation(matrix, MATOP_MULT, (void (*)(void))multiply));
  PetscCall(VecCreateMPIWithArray(comm, 1, size, PETSC_DECIDE, start, &b));
  PetscCall(VecDuplicate(b, &x));
  PetscCall(KSPCreate(comm, &ksp));
  PetscCall(KSPSetOptionsPrefix(ksp, "lanczos_"));
  PetscCall(KSPSetOperators(ksp, matrix, matrix));
  PetscCall(KSPSetType(ksp, KSPCG));
  PetscCall(KSPSetNormType(ksp, KSP_NORM_NATURAL));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PCShellSetContext(pc, &pencil));
  PetscCall(PCShellSetApply(pc, divide));
  PetscCall(KSPSetTolerances(ksp, 1e-10, 0, PETSC_DEFAULT, iterations));
  PetscCall(KSPSetComputeSingularValues(ksp, PETSC_TRUE));
  PetscCall(KSPSolve(ksp, b, x));
  PetscCall(KSPGetConvergedReason(ksp, &reason));
  if (reason == KSP_DIVERGED_ITS || reason == KSP_CONVERGED_RTOL)
    PetscCall(KSPComputeExtremeSingularValues(ksp, &found, &smallest));
  *largest =
      found > 0 ? exp2(ceil(RUNGS_IN_DOUBLING * log2(margin * found)) / RUNGS_IN_DOUBLING) : 0;
  PetscCall(KSPDestroy(&ksp));
  PetscCall(VecDestroy(&x));
  PetscCall(VecDestroy(&b));
  return MatDestroy(&matrix);
}

void lanczos_form_start(const Level *level, double *field) {
  for (int node = 0; node < IN_BLOCK(level->side); node++) {
    const double value = (node % 2 ? -1 : 1) * (1 + 0.3 * sin((double)node * node));
    for (int32_t slot = 0; slot < level->batches->count * LANES; slot++) {
      const int32_t leaf = level->batches->items[slot / LANES].leaves[slot % LANES];
      const NodeRef ref = leaf == NO_LEAF ? -1 : level_node_ref(level, leaf, node);
      if (ref >= 0)
        field[ref] += value;
    }
  }
  halo_combine(&level->halo, HALO_SUM, 1, (double *[]){field + level->skeleton_start});
  level_clear_ghosts(level, field);
}
