/* A rank with few rows of a matrix spends its time on messages. So groups of ranks leave theirs to
 * the first of each, in the same order. Both calls are collective. */
#ifndef OCTAFLOW_BASE_GATHERING_H
#define OCTAFLOW_BASE_GATHERING_H

#include <petscmat.h>

/* Replaces this rank's count of rows by that after gathering. So few rows in all go to one rank.
 * `row_length` is their mean count of entries. */
PetscErrorCode gathering_count(MPI_Comm comm, PetscInt most_on_one_rank, int row_length,
                               PetscInt *count);

/* Replaces the matrix by one that has so many rows and columns on this rank. */
PetscErrorCode gathering_move(PetscInt rows, PetscInt columns, Mat *matrix);

#endif
