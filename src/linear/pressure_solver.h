/* Solves K p = b by conjugate gradients with multigrid. PETSc's options reach it under the prefix
 * pressure_. All calls are collective. */
#ifndef OCTAFLOW_LINEAR_PRESSURE_SOLVER_H
#define OCTAFLOW_LINEAR_PRESSURE_SOLVER_H

#include "fem/space.h"

typedef struct PressureSolver PressureSolver;

/* The solve ends when the residual is below both relative tolerances, or below the absolute one. */
typedef struct {
  double relative; /* to the right-hand side */
  double absolute;
  double reduction;           /* relative to the residual of the guess */
  bool expects_one_iteration; /* a hint, which makes the first one cheaper and a second dearer */
  double trusted_convergence; /* if not 0, that iteration may be taken to gain this, unmeasured */
} StoppingRule;

typedef struct {
  int iterations;
  double convergence; /* the mean factor by which one of them reduced the residual */
} SolveReport;

/* `is_fixed` is a field that is not zero at the fixed nodes, or NULL on all ranks. */
PetscErrorCode pressure_solver_create(const Space *space, const double *is_fixed,
                                      PressureSolver **solver);
void pressure_solver_destroy(PressureSolver **solver);

/* `pressure` holds the guess and the fixed values. `b` is spoilt. In a part of the mesh with no
 * fixed node, what has no solution is dropped from b, and the pressure's mean is arbitrary. A b
 * that is not finite gives such a pressure; a solve that fails otherwise is an ERROR_DIVERGED. */
PetscErrorCode pressure_solve(PressureSolver *solver, double *b, StoppingRule rule,
                              double *pressure, SolveReport *report);

/* Whether it saves messages where it can, as it does on many ranks. */
bool pressure_solver_is_lean(const PressureSolver *solver);

/* Not collective. For a b whose shared entries are not yet summed over the ranks. Moves them out,
 * for the next solve to sum within its own exchange. They then do not count in the norm of b. */
void pressure_take_shares(PressureSolver *solver, double *b);

/* Whether the solver can do without a guess: on a closed box that it diagonalises. */
bool pressure_solver_is_direct(const PressureSolver *solver);

/* For such a solver. The pressure is exact but for rounding, and has a mean of zero. */
PetscErrorCode pressure_solve_directly(PressureSolver *solver, double *field); /* from b to x */

/* One cycle on a residual in owned form. The result is the solver's, until its next call. */
PetscErrorCode pressure_precondition(PressureSolver *solver, double *residual,
                                     const double **correction);

/* Shifts the pressure to a mean of zero in each such part. */
void pressure_remove_means(const PressureSolver *solver, double *pressure);

#endif
