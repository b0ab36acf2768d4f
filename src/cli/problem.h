/* From a case file to a flow that is ready to step: the part that `run` and `check` share. */
#ifndef OCTAFLOW_CLI_PROBLEM_H
#define OCTAFLOW_CLI_PROBLEM_H

#include "checkpoint/checkpoint.h"
#include "cli/options.h"

/* Start from {0}, and let the options below fill in the first two members. */
typedef struct {
  OptionList overrides;
  bool skips_memory_check;
  MPI_Comm comm;
  Case *settings;
  CoarseMesh *mesh;
  Flow *flow;
} Problem;

Option problem_set_option(Problem *problem);
Option problem_memory_option(Problem *problem);

/* Collective. */
PetscErrorCode problem_read_case(Problem *problem, MPI_Comm comm, const char *path);

/* Collective. Builds the mesh and the flow, from the checkpoint if that is open. */
PetscErrorCode problem_build(Problem *problem, const Checkpoint *checkpoint);

void problem_clear(Problem *problem);

#endif
