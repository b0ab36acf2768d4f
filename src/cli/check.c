/* `octaflow check` */
#include "cli/case_options.h"
#include "cli/commands.h"
#include "simulation/simulation.h"

PetscErrorCode command_check(int argc, char **argv, int *exit_status) {
  (void)exit_status;
  CaseOptions case_options = {0};
  const Option options[] = {
      case_options_set(&case_options), case_options_memory(&case_options), {0}};
  CommandLine line = {
      .usage = "check CASE.yaml [OPTIONS]",
      .description = "Checks a case, and prints the cells, the boundaries, the step, the number\n"
                     "of steps and the memory to expect. Writes nothing.",
      .options = options,
      .min_operands = 1,
      .max_operands = 1};
  PetscCall(options_parse(&line, argc, argv));
  if (line.helped)
    return 0;
  const ProblemRequest request = case_options_request(&case_options, line.operands[0]);
  return simulation_check(PETSC_COMM_WORLD, &request);
}
