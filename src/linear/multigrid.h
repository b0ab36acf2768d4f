/* PETSc's PCMG over the block levels of a space. */
#ifndef OCTAFLOW_LINEAR_MULTIGRID_H
#define OCTAFLOW_LINEAR_MULTIGRID_H

#include "linear/cycle.h"
#include "linear/separable/separable_solver.h"
#include <petscksp.h>

typedef struct {
  Laplacian levels[MAX_LEVELS]; /* the finest first */
  int level_count;
  Coarsest coarsest;
  Cycle cycle;
  SeparableSolver *separable; /* if not NULL, there is one level, and this solves it */
  bool is_exact;              /* and does so to rounding */
} Multigrid;

/* Collective. Gives the KSP its operators and its preconditioner; the multigrid must outlive it and
 * stay where it is. `is_fixed` is NULL on all ranks if no node is fixed; `is_closed` tells the
 * parts that have none. `needs_levels` rules the separable solver out. */
PetscErrorCode multigrid_create(const Space *space, const double *is_fixed, const bool *is_closed,
                                bool needs_levels, KSP ksp, Multigrid *multigrid);
void multigrid_destroy(Multigrid *multigrid);

/* Strongly skewed cells make the smoother dear. On those, this is a lower degree that should leave
 * that part of a residual; else zero. */
int multigrid_lower_degree(const Multigrid *multigrid, double convergence);

#endif
