/* PCMG's V-cycle with half the halo exchanges, for the one iteration of a usual step. PETSc wants
 * the ghosts of its vectors to be zero, so each of its calls must fill them. Here they stay filled.
 */
#ifndef OCTAFLOW_LINEAR_CYCLE_H
#define OCTAFLOW_LINEAR_CYCLE_H

#include "fem/ghost_transfer.h"
#include "linear/coarsest.h"
#include "linear/laplacian.h"

typedef struct {
  int level_count;
  const Laplacian *levels; /* borrowed, the finest first */
  GhostTransfer transfers[MAX_LEVELS];
  Vec sources[MAX_LEVELS], solutions[MAX_LEVELS], residuals[MAX_LEVELS]; /* shared with PCMG */
  const Coarsest *coarsest;                                              /* borrowed */
  bool is_lean; /* it gains a little less than PCMG, with half the exchanges again */
} Cycle;

/* Collective. Call it before the PC is set up. */
PetscErrorCode cycle_create(PC multigrid, int level_count, const Laplacian *levels,
                            const Coarsest *coarsest, Cycle *cycle);
void cycle_destroy(Cycle *cycle);

/* Collective. The ghosts of b are filled, and those of x will be. Needs two levels or more. A
 * `degree` other than zero replaces that of the smoothers. */
PetscErrorCode cycle_apply(const Cycle *cycle, int degree, const double *b, double *x);

#endif
