/* The test problem of Kaya and Richter: a forced flow with a known solution in the unit cube. */
#ifndef OCTAFLOW_VERIFY_PAPER_H
#define OCTAFLOW_VERIFY_PAPER_H

#include "flow/flow.h"

/* Order 1 gives the paper's own method; order 2 gives ours, with the production defaults. */
typedef struct {
  const char *scheme;
  int order, cells;
  double step, end;
} PaperRun;

/* Collective. The errors are L2 norms over time. A blow-up is an ERROR_DIVERGED. */
PetscErrorCode paper_run(MPI_Comm comm, PaperRun run, FlowErrors *errors);

#endif
