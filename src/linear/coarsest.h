/* The solve on the multigrid's coarsest level, with an assembled matrix. Below other levels, that
 * matrix is gathered on fewer ranks. Each rank then sends its share of the source straight to them,
 * and gets its ghosts back too, so the level needs no halo exchange. All calls are collective. */
#ifndef OCTAFLOW_LINEAR_COARSEST_H
#define OCTAFLOW_LINEAR_COARSEST_H

#include "fem/assembly.h"
#include <petscksp.h>
#include <petscsf.h>

typedef struct {
  Assembly assembly;
  PetscSF rows; /* from those of the gathered matrix to the entries of a field */
  KSP ksp;
  Vec b, x;
  bool is_set_up;
} Coarsest;

/* Makes this PCMG's coarse solve, so it must stay where it is. `is_free` is a field of the level
 * that is zero at the fixed nodes; `is_closed` tells the parts that have none. */
PetscErrorCode coarsest_create(PC multigrid, const Space *space, const double *is_free,
                               const bool *is_closed, Coarsest *coarsest);
void coarsest_destroy(Coarsest *coarsest);

/* The other two are for below other levels only. PCMG's own set-up includes this one. If lean,
 * it measures how few algebraic cycles will do. */
PetscErrorCode coarsest_set_up(Coarsest *coarsest, bool is_lean);

/* A node's source is the sum of its entries on all ranks. The ghosts of x get filled. */
PetscErrorCode coarsest_solve(const Coarsest *coarsest, const double *shares, double *x);

#endif
