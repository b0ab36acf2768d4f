/* PETSc's PCMG over the block levels of a space. */
#ifndef OCTAFLOW_LINEAR_MULTIGRID_H
#define OCTAFLOW_LINEAR_MULTIGRID_H

#include "fem/assembly.h"
#include "linear/laplacian.h"
#include <petscksp.h>

typedef struct {
  Laplacian levels[MAX_LEVELS]; /* the finest first */
  int level_count;
  const bool *balanced_parts; /* in which products with the exact matrix sum to zero; or NULL */
  Assembly coarse;
  Mat exact, stored; /* the finest level's matrix, and the multigrid's version of it */
} Multigrid;

/* Collective. Gives the KSP its operators and its preconditioner; the multigrid must outlive it and
 * stay where it is. `is_fixed` is NULL on all ranks if no node is fixed; `is_closed` tells the
 * parts that have none. */
PetscErrorCode multigrid_create(const Space *space, const double *is_fixed, const bool *is_closed,
                                KSP ksp, Multigrid *multigrid);
void multigrid_destroy(Multigrid *multigrid);

#endif
