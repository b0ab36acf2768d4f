/* From a case file to a flow that is ready to step. */
#ifndef OCTAFLOW_SIMULATION_PROBLEM_H
#define OCTAFLOW_SIMULATION_PROBLEM_H

#include "checkpoint/checkpoint.h"

typedef struct {
  const char *path; /* of the case file */
  int override_count;
  const char *const *overrides; /* each KEY.PATH=VALUE */
  bool skips_memory_check;
} ProblemRequest;

/* Start from {0}. */
typedef struct {
  bool skips_memory_check;
  MPI_Comm comm;
  Case *settings;
  CoarseMesh *mesh;
  Flow *flow;
} Problem;

/* Collective. */
PetscErrorCode problem_read_case(Problem *problem, MPI_Comm comm, const ProblemRequest *request);

/* Collective. Builds the mesh and the flow, from the checkpoint if that is open. */
PetscErrorCode problem_build(Problem *problem, const Checkpoint *checkpoint);

void problem_clear(Problem *problem);

#endif
