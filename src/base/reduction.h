/* Sums and maxima over all ranks, in one round of messages. */
#ifndef OCTAFLOW_BASE_REDUCTION_H
#define OCTAFLOW_BASE_REDUCTION_H

#include "base/error.h"

enum { REDUCTION_SIZE = 8 };

typedef struct {
  double sums[REDUCTION_SIZE], maxima[REDUCTION_SIZE];
} Reduction;

/* Collective. */
PetscErrorCode reduction_combine(MPI_Comm comm, Reduction *reduction);

#endif
