/* Solves K_w p = b, the pressure equation of the wet cells, by conjugate gradients. The solver of
 * the whole mesh is the preconditioner. */
#ifndef OCTAFLOW_FLOW_BODIES_WET_SOLVER_H
#define OCTAFLOW_FLOW_BODIES_WET_SOLVER_H

#include "flow/bodies/immersion.h"
#include "linear/pressure_solver.h"

/* Collective. As pressure_solve, which it calls if the immersion is NULL. The pressure is given at
 * the `fixed` nodes. The shore must be measured anew after it. */
PetscErrorCode wet_solve(Immersion *immersion, PressureSolver *solver, const NodeList *fixed,
                         double *b, StoppingRule rule, double *pressure, SolveReport *report);

#endif
