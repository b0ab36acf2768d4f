/* `octaflow run` */
#include "cli/case_options.h"
#include "cli/commands.h"
#include "simulation/simulation.h"

PetscErrorCode command_run(int argc, char **argv, int *exit_status) {
  CaseOptions case_options = {0};
  const char *folder = NULL;
  bool restarts = false, overwrites = false;
  const Option options[] = {
      case_options_set(&case_options),
      {"--output", "DIR", "write the results here instead of output.directory", .value = &folder},
      {"--restart", NULL, "continue from the newest sound checkpoint, or start if there is none",
       .flag = &restarts},
      {"--overwrite", NULL, "replace the results that the folder holds", .flag = &overwrites},
      case_options_memory(&case_options),
      {0}};
  CommandLine line = {
      .usage = "run CASE.yaml [OPTIONS] [-- PETSC OPTIONS]",
      .description =
          "Runs a case; start it with mpirun or srun to use several cores. SIGUSR1,\n"
          "SIGTERM or a file named STOP in the output folder stops it with a checkpoint.",
      .options = options,
      .min_operands = 1,
      .max_operands = 1};
  PetscCall(options_parse(&line, argc, argv));
  if (line.helped)
    return 0;
  if (restarts && overwrites)
    return error_raise(ERROR_INPUT, "--restart keeps the results and --overwrite removes them; "
                                    "give only one of the two");
  if (folder && !*folder)
    return error_raise(ERROR_INPUT, "--output needs the name of a folder");
  const ResultsMode otherwise = overwrites ? RESULTS_OVERWRITE : RESULTS_REFUSE;
  const ProblemRequest request = case_options_request(&case_options, line.operands[0]);
  bool has_stopped_early;
  const PetscErrorCode code =
      simulation_run(PETSC_COMM_WORLD, &request, folder, restarts ? RESULTS_RESTART : otherwise,
                     &has_stopped_early);
  if (has_stopped_early)
    *exit_status = EXIT_STOPPED_EARLY;
  return code;
}
