/* Solves A u_l = b_l for the three components of a velocity change that the boundaries allow.
 * PETSc's options reach it under the prefix momentum_. All calls are collective. */
#ifndef OCTAFLOW_LINEAR_MOMENTUM_SOLVER_H
#define OCTAFLOW_LINEAR_MOMENTUM_SOLVER_H

#include "fem/space.h"

typedef struct MomentumSolver MomentumSolver;

/* Removes from a vector field what the boundaries do not allow. It is linear and symmetric. */
typedef struct {
  void (*apply)(const void *context, double *const vector[3]);
  const void *context;
} Constraint;

/* With `has_convection`, A is an assembled matrix. Without, it is applied by the block kernels. The
 * tolerance is relative to the residual of the guess. */
PetscErrorCode momentum_solver_create(const Space *space, Constraint constraint,
                                      bool has_convection, double tolerance,
                                      MomentumSolver **solver);
void momentum_solver_destroy(MomentumSolver **solver);

/* A = diagonal + viscosity K, plus the convection by `carrier` if the solver has convection. The
 * diagonal is in owned form, and must stay as it is until the solve. */
PetscErrorCode momentum_solver_set(MomentumSolver *solver, const double *diagonal, double viscosity,
                                   double *const carrier[3]);

/* Changes the velocity, within the constraint, so that A velocity = b where it is free. */
PetscErrorCode momentum_solve(MomentumSolver *solver, double *const b[3],
                              double *const velocity[3]);

#endif
