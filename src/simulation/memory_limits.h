/* How much memory the system lets a job have. */
#ifndef OCTAFLOW_SIMULATION_MEMORY_LIMITS_H
#define OCTAFLOW_SIMULATION_MEMORY_LIMITS_H

#include "base/error.h"

/* Such a limit counts addresses, used or not. */
bool memory_has_ulimit(void);

/* Collective. The least, over the ranks, of a rank's share of its machine and of its control group
 * (which is how SLURM and containers limit a job), and of its `ulimit`. */
double memory_limit_per_rank(MPI_Comm comm);

#endif
