/* Gauss-Seidel passes over a symmetric matrix, for a multigrid cycle. They read only the lower
 * triangle, in single precision, which is a third of the bytes that PETSc's would read. Each rank
 * relaxes its own rows. All calls are collective. */
#ifndef OCTAFLOW_LINEAR_GAUSS_SEIDEL_H
#define OCTAFLOW_LINEAR_GAUSS_SEIDEL_H

#include <petscmat.h>

enum { ENTRIES_IN_GROUP = 4 };

/* A row is padded to whole groups, so that its loops are easier to predict. */
typedef struct {
  int32_t columns[ENTRIES_IN_GROUP];
  float values[ENTRIES_IN_GROUP];
} EntryGroup;

typedef struct {
  int32_t count, *starts; /* rows, and their first groups */
  EntryGroup *groups;
  double *diagonal;
  double *inverse; /* of the diagonal, enlarged where other ranks weigh much */
  Mat outer;       /* minus the entries in other ranks' columns; NULL on one rank */
} GaussSeidel;

PetscErrorCode gauss_seidel_create(Mat matrix, GaussSeidel *smoother);
void gauss_seidel_destroy(GaussSeidel *smoother);

/* A pass from the first row to the last, from an x of zero. It gives the residual too. */
PetscErrorCode gauss_seidel_forward(const GaussSeidel *smoother, Vec b, Vec x, Vec residual);

/* Its transpose, from the given x. */
PetscErrorCode gauss_seidel_backward(const GaussSeidel *smoother, Vec b, Vec x, Vec work);

#endif
