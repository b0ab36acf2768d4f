/* The two commands of simulation.h on a case that has been read. Both take the case over. */
#ifndef OCTAFLOW_SIMULATION_RUN_H
#define OCTAFLOW_SIMULATION_RUN_H

#include "output/results.h"
#include "simulation/problem.h"

typedef PetscErrorCode RunCheck(Problem problem);
typedef PetscErrorCode RunCase(Problem problem, ResultsMode mode, bool *has_stopped_early);

RunCheck run_check;
RunCase run_case;

#endif
