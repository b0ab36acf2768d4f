/* The space on one forest, and the solvers that work in it. All calls are collective. */
#ifndef OCTAFLOW_FLOW_OPERATORS_H
#define OCTAFLOW_FLOW_OPERATORS_H

#include "fem/eddy/eddy.h"
#include "flow/boundary/boundary.h"
#include "flow/method.h"
#include "linear/momentum_solver.h"
#include "linear/pressure_solver.h"

/* Owns all that it points to. */
typedef struct {
  Forest *forest;
  Space *space;
  PressureSolver *pressure_solver;
  MomentumSolver *momentum_solver; /* NULL if the viscosity is explicit */
  double largest_eigenvalue;       /* of K over the mass, or a little more */
  double eigenvalue_bound; /* the same from each element alone; it does not depend on the leaves */
  double *work;            /* a field that any call may overwrite */
  Eddy eddy;
  /* Borrowed. The part of each node's mass that is fluid, from 0 to 1; NULL if all of it is. The
   * bulk velocity, the integrals and the profiles weigh with it. */
  const double *fluid_share;
} Operators;

/* Takes the forest over, even if it fails. `old` is the space before an adaptation, or NULL. */
PetscErrorCode operators_create(const Space *old, Forest *forest, Operators *operators);

/* Completes new operators, once the boundary in their space is known. */
PetscErrorCode operators_create_solvers(Operators *operators, const Method *method,
                                        const Boundary *boundary);

/* Makes or destroys the solver that only some schemes need. */
PetscErrorCode operators_fit_scheme(Operators *operators, const Method *method);

void operators_destroy_solvers(Operators *operators);
void operators_destroy(Operators *operators);

#endif
