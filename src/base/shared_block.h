/* Read-only data that every rank needs, kept once on each machine. */
#ifndef OCTAFLOW_BASE_SHARED_BLOCK_H
#define OCTAFLOW_BASE_SHARED_BLOCK_H

#include "base/error.h"

typedef struct {
  char *bytes;
  size_t size;
  int copies;   /* in the whole job */
  bool is_copy; /* whether this rank fills it, and does not merely see it */
} SharedBlock;

/* Collective. The first rank then fills the block. A small one is not shared, nor is one for which
 * /dev/shm has no room. */
PetscErrorCode shared_block_create(MPI_Comm comm, size_t size, SharedBlock *block);

/* Collective. Gives all ranks what the first has written. */
PetscErrorCode shared_block_publish(MPI_Comm comm, SharedBlock *block);

void shared_block_release(SharedBlock *block);

#endif
