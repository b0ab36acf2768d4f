/* The first bytes of a checkpoint: the file's size and the CRC-32 of all the rest. With them,
 * damage is found before the HDF5 library has to make sense of it. Calls are collective; each rank
 * reads a part of the file. */
#ifndef OCTAFLOW_CHECKPOINT_SEAL_H
#define OCTAFLOW_CHECKPOINT_SEAL_H

#include "base/error.h"

enum { SEAL_BYTES = 512 };

/* Overwrites the first SEAL_BYTES of a complete file, and waits for the disk. */
PetscErrorCode seal_write(MPI_Comm comm, const char *path);

/* Damage is an ERROR_INPUT that says what is wrong, without the path. */
PetscErrorCode seal_check(MPI_Comm comm, const char *path);

#endif
