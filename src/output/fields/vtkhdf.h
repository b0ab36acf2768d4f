/* A snapshot as one VTKHDF 1.0 file, with a partition for each rank that has cells. */
#ifndef OCTAFLOW_OUTPUT_FIELDS_VTKHDF_H
#define OCTAFLOW_OUTPUT_FIELDS_VTKHDF_H

#include "output/fields/snapshot.h"

/* Collective. */
PetscErrorCode vtkhdf_write(MPI_Comm comm, const Snapshot *snapshot, const char *path);

#endif
