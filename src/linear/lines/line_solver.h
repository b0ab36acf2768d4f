/* Solves the network that stands in for a level's matrix. It follows the strong couplings wherever
 * they lead, across leaves, ranks and hanging faces, so it does not care how thin the cells are. */
#ifndef OCTAFLOW_LINEAR_LINES_LINE_SOLVER_H
#define OCTAFLOW_LINEAR_LINES_LINE_SOLVER_H

#include "linear/lines/chains.h"
#include "linear/lines/junctions.h"

typedef struct {
  const Level *level;
  double *inverse_ground; /* a field; zero but at the free nodes that have no edge */
  Chains chains;
  Junctions junctions;
} LineSolver;

/* All calls are collective. `is_free` is a field that is zero at the fixed nodes, ghosts included.
 * PETSc's options reach the junctions' solver under the prefix. */
PetscErrorCode line_solver_create(const Conductivities *conductivities, NetworkRule rule,
                                  const double *is_free, const char *prefix, LineSolver **solver);
void line_solver_destroy(LineSolver **solver);

/* x = factor * solution. The ghosts of x are right if those of b are. */
PetscErrorCode line_solver_apply(const LineSolver *solver, const double *b, double factor,
                                 double *x);

/* Adds that to x, but for inverse_ground * b, which the caller can fuse with making b. */
PetscErrorCode line_solver_add_coupled(const LineSolver *solver, const double *b, double factor,
                                       double *x);

#endif
