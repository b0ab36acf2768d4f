/* A whole run of a case, as the commands see it. Calls are collective. After an error that is not
 * for the user, which may be on one rank alone, the caller must end the job. */
#ifndef OCTAFLOW_SIMULATION_SIMULATION_H
#define OCTAFLOW_SIMULATION_SIMULATION_H

#include "output/results.h"

typedef struct {
  const char *path; /* of the case file */
  int override_count;
  const char *const *overrides; /* each KEY.PATH=VALUE */
  bool skips_memory_check;
} ProblemRequest;

/* Sets the case up as a run would and reports on it, but writes nothing. */
PetscErrorCode simulation_check(MPI_Comm comm, const ProblemRequest *request);

/* Sets the case up, advances it, and accounts for however it ended. A folder that is not NULL
 * replaces output.directory. A run that a trigger stops early is no error. */
PetscErrorCode simulation_run(MPI_Comm comm, const ProblemRequest *request, const char *folder,
                              ResultsMode mode, bool *has_stopped_early);

#endif
