/* The eigenvectors of a small symmetric matrix over a positive one. PETSc does not pass its LAPACK
 * on to the programs that link it. */
#ifndef OCTAFLOW_LINEAR_SEPARABLE_JACOBI_H
#define OCTAFLOW_LINEAR_SEPARABLE_JACOBI_H

#include "fem/lanes.h"

/* Each array has `count` rows, padded with zeros to a `stride` that is a multiple of LANES. Both
 * matrices are spoilt. `vectors` starts as zeros, and gets one in each row, of mass 1. */
void jacobi_find_vectors(int count, size_t stride, double *stiffness, double *mass,
                         double *vectors);

#endif
