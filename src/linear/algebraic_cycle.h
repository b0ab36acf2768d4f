/* A V-cycle of algebraic multigrid. hypre or GAMG makes its levels, and gauss_seidel.h smooths on
 * them, in a fraction of the time that their own cycles take. */
#ifndef OCTAFLOW_LINEAR_ALGEBRAIC_CYCLE_H
#define OCTAFLOW_LINEAR_ALGEBRAIC_CYCLE_H

#include <petscpc.h>

/* Collective. Makes the PC such a cycle. It takes the coarsener over: a PC of either type that has
 * the matrix, and is set up only if the cycle is. */
PetscErrorCode algebraic_cycle_set(PC pc, PC coarsener);

#endif
