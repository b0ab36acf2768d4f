/* Tells all ranks whether a script failed on any. A script that fails on some ranks may leave the
 * others waiting for them inside ParaView for ever, so a rank that failed waits only so long. */
#ifndef OCTAFLOW_INSITU_AGREEMENT_H
#define OCTAFLOW_INSITU_AGREEMENT_H

#include <mpi.h>

typedef struct {
  MPI_Comm comm;   /* used for nothing else */
  double patience; /* in seconds */
  char message[8192];
} Agreement;

/* Collective. `failure` is NULL on a rank that succeeded. Returns the number of ranks that failed,
 * and keeps the lowest one's message. Ends the job if the others leave a failed rank waiting. */
int agreement_count_failures(Agreement *agreement, const char *failure);

#endif
