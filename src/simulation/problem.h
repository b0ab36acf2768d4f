/* From a case to a flow that is ready to step. */
#ifndef OCTAFLOW_SIMULATION_PROBLEM_H
#define OCTAFLOW_SIMULATION_PROBLEM_H

#include "checkpoint/checkpoint.h"

/* Start with the first three members. */
typedef struct {
  bool skips_memory_check;
  MPI_Comm comm;
  Case *settings;
  CoarseMesh *mesh;
  Bodies *bodies;
  Flow *flow;
} Problem;

/* Collective. Refuses a job whose ranks have no memory to load ParaView. */
PetscErrorCode problem_check_catalyst(const Problem *problem);

/* Collective. Builds the mesh and the flow, from the checkpoint if that is open. */
PetscErrorCode problem_build(Problem *problem, const Checkpoint *checkpoint);

void problem_clear(Problem *problem);

#endif
