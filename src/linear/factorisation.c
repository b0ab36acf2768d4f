#include "linear/factorisation.h"

#include "base/ranks.h"
#include <petscksp.h>

static PetscErrorCode find_local_solver(PC pc, KSP *local) {
  Mat matrix;
  const PetscInt *starts;
  KSP *blocks;
  PetscCall(PCGetOperators(pc, NULL, &matrix));
  PetscCall(MatGetOwnershipRanges(matrix, &starts));
  const int ranks = rank_count(PetscObjectComm((PetscObject)pc));
  if (ranks == 1 || starts[1] < starts[ranks]) {
    PetscCall(PCSetType(pc, PCREDUNDANT));
    return PCRedundantGetKSP(pc, local);
  }
  PetscCall(PCSetType(pc, PCBJACOBI));
  PetscCall(PCSetUp(pc));
  PetscCall(PCBJacobiGetSubKSP(pc, NULL, NULL, &blocks));
  *local = blocks[0];
  return 0;
}

PetscErrorCode factorisation_set(PC pc, bool is_flat) {
  KSP local;
  PetscCall(find_local_solver(pc, &local));
  PetscCall(KSPGetPC(local, &pc));
  PetscCall(PCSetType(pc, PCCHOLESKY));
  return PCFactorSetMatOrderingType(pc, is_flat && PetscDefined(HAVE_SUITESPARSE) ? MATORDERINGAMD
                                                                                  : MATORDERINGND);
}
