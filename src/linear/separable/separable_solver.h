/* Solves K x = b on a grid at once, by fast diagonalisation: into the modes of all axes but the
 * last, an elimination along that one, and back. Its cost does not depend on the shape of the
 * cells. */
#ifndef OCTAFLOW_LINEAR_SEPARABLE_SEPARABLE_SOLVER_H
#define OCTAFLOW_LINEAR_SEPARABLE_SEPARABLE_SOLVER_H

#include "linear/separable/grid.h"

typedef struct SeparableSolver SeparableSolver;

/* The products for a node, over two, if all axes were transformed. The last one needs none, but on
 * several ranks the moves into its columns cost as much. */
int separable_solver_work(const Grid *grid);

/* The other calls are collective. */
PetscErrorCode separable_solver_create(const Grid *grid, SeparableSolver **solver);
void separable_solver_destroy(SeparableSolver **solver);

/* Reads b, and sets x, at the homes of the free nodes; they may be one field. With no fixed node, x
 * has a mean of zero. */
PetscErrorCode separable_solve(const SeparableSolver *solver, const double *b, double *x);

#endif
