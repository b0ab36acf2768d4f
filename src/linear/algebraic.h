/* Chooses among PETSc's solvers for an assembled matrix that is symmetric and positive definite. */
#ifndef OCTAFLOW_LINEAR_ALGEBRAIC_H
#define OCTAFLOW_LINEAR_ALGEBRAIC_H

#include <petscpc.h>

typedef enum {
  MATRIX_EVEN_CELLS, /* the trilinear stiffness */
  MATRIX_THIN_CELLS,
  MATRIX_NETWORK, /* of conductances */
  MATRIX_HANGING_NETWORK
} MatrixKind;

PetscInt algebraic_most_factored_rows(MatrixKind kind);

/* Collective. Gives the PC the matrix, and makes it a factorisation if that is small, and else a
 * cycle of algebraic multigrid. */
PetscErrorCode algebraic_choose(PC pc, Mat matrix, MatrixKind kind);

#endif
