/* Chooses among PETSc's solvers for an assembled matrix that is symmetric and positive definite. */
#ifndef OCTAFLOW_LINEAR_ALGEBRAIC_H
#define OCTAFLOW_LINEAR_ALGEBRAIC_H

#include <petscksp.h>

typedef enum {
  MATRIX_EVEN_CELLS,  /* the trilinear stiffness */
  MATRIX_EVEN_LEAVES, /* the same below other levels, where a cycle's gain matters more than its
                         work */
  MATRIX_THIN_CELLS,
  MATRIX_NETWORK, /* of conductances */
  MATRIX_HANGING_NETWORK
} MatrixKind;

PetscInt algebraic_most_factored_rows(MatrixKind kind);

/* Collective. Gives the PC the matrix, and makes it a factorisation if that is small, and else a
 * cycle of algebraic multigrid. */
PetscErrorCode algebraic_choose(PC pc, Mat matrix, MatrixKind kind);

/* Collective. The most that one cycle of such a PC leaves of an error. Spoils both vectors. */
PetscErrorCode algebraic_measure_convergence(PC pc, Vec b, Vec x, double *convergence);

#endif
