#include "simulation/simulation.h"

#include "base/log.h"
#include "case/case_file.h"
#include "simulation/run.h"
#include "simulation/triggers.h"

/* From the solver's second compilation. */
RunCheck run_check_2d;
RunCase run_case_2d;

static PetscErrorCode read_case(MPI_Comm comm, const ProblemRequest *request, Problem *problem) {
  *problem = (Problem){.comm = comm, .skips_memory_check = request->skips_memory_check};
  return case_read(comm, request->path, request->override_count, request->overrides,
                   &problem->settings);
}

PetscErrorCode simulation_check(MPI_Comm comm, const ProblemRequest *request) {
  Problem problem;
  PetscCall(read_case(comm, request, &problem));
  return (problem.settings->mesh.is_2d ? run_check_2d : run_check)(problem);
}

PetscErrorCode simulation_run(MPI_Comm comm, const ProblemRequest *request, const char *folder,
                              ResultsMode mode, bool *has_stopped_early) {
  *has_stopped_early = false;
  log_keep_warnings();
  triggers_catch_signals();
  Problem problem;
  PetscCall(read_case(comm, request, &problem));
  if (folder) {
    PetscCall(PetscFree(problem.settings->output.directory));
    PetscCall(PetscStrallocpy(folder, &problem.settings->output.directory));
  }
  return (problem.settings->mesh.is_2d ? run_case_2d : run_case)(problem, mode, has_stopped_early);
}
