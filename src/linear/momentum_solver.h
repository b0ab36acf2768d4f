/* Solves A u_l = b_l for the components of a velocity change that the boundaries allow.
 * PETSc's options reach it under the prefix momentum_. All calls are collective. */
#ifndef OCTAFLOW_LINEAR_MOMENTUM_SOLVER_H
#define OCTAFLOW_LINEAR_MOMENTUM_SOLVER_H

#include "fem/space.h"

typedef struct MomentumSolver MomentumSolver;

/* What the boundaries do to the system. Both functions are linear, and symmetric unless the solver
 * has convection. */
typedef struct {
  void (*constrain)(const void *context, double *const vector[3]); /* removes what they forbid */
  void (*add_terms)(const void *context, double *const u[3],
                    double *const sums[3]); /* to A u; may be NULL on all ranks */
  const void *context;
  /* Adds to the preconditioner's result. It may be NULL. */
  void (*precondition)(const void *context, double *const residual[3], double *const change[3]);
} BoundaryTerms;

/* With `has_convection`, A is an assembled matrix. Without, it is applied by the block kernels. The
 * tolerance is relative to the residual of the guess. */
PetscErrorCode momentum_solver_create(const Space *space, bool has_convection, double tolerance,
                                      MomentumSolver **solver);

/* The same for one component, without convection. The other two of each vector are NULL. */
PetscErrorCode momentum_solver_create_for_scalar(const Space *space, double tolerance,
                                                 MomentumSolver **solver);
void momentum_solver_destroy(MomentumSolver **solver);

/* A = diagonal + viscosity K, plus the convection by `carrier` if the solver has convection. The
 * diagonal is about the mass over the step. It is in owned form, and must stay as it is until the
 * solve. */
PetscErrorCode momentum_solver_set(MomentumSolver *solver, const double *diagonal, double step,
                                   double viscosity, double *const carrier[3],
                                   BoundaryTerms boundary);

/* Changes the velocity, as the boundaries allow, so that A velocity = b where it is free. */
PetscErrorCode momentum_solve(MomentumSolver *solver, double *const b[3],
                              double *const velocity[3]);

#endif
