/* `octaflow check`: sets a case up as `run` would and reports on it, but writes nothing. */
#include "base/log.h"
#include "cli/commands.h"
#include "cli/problem.h"
#include "insitu/insitu.h"
#include "output/results.h"
#include "simulation/report.h"

static PetscErrorCode check(Problem *problem, Results *results, const char *path) {
  PetscCall(problem_read_case(problem, PETSC_COMM_WORLD, path));
  Insitu *insitu;
  PetscCall(insitu_create(problem->comm, problem->settings, &insitu));
  insitu_destroy(&insitu);
  PetscCall(problem_build(problem, &(Checkpoint){0}));
  PetscCall(results_prepare(results, problem->settings, problem->flow));
  PetscCall(report_start(problem->settings, problem->flow));
  log_info("\nThe case is ready to run.");
  return 0;
}

PetscErrorCode command_check(int argc, char **argv, int *exit_status) {
  (void)exit_status;
  Problem problem = {0};
  Results results = {0};
  const Option options[] = {problem_set_option(&problem), problem_memory_option(&problem), {0}};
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
  const PetscErrorCode code = check(&problem, &results, line.operands[0]);
  if (code && !error_is_for_user(code))
    return code; /* perhaps on this rank alone, where a collective clean-up would hang */
  results_clear(&results);
  problem_clear(&problem);
  return code;
}
