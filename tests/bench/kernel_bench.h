/* The machine's two roofs, and the seconds for a cell in each operator's sweep. */
#ifndef OCTAFLOW_TESTS_KERNEL_BENCH_H
#define OCTAFLOW_TESTS_KERNEL_BENCH_H

#include "fem/space.h"

typedef void (*Work)(void *context);

/* The least time over some repeats, with all ranks working at once. */
double best_seconds(Work work, void *context);

/* Spoils the space. */
PetscErrorCode kernel_bench_run(const Space *space);

#endif
