/* Picks the command, and turns its ending into a message and an exit status. */
#include "base/log.h"
#include "base/nearest_name.h"
#include "base/timer.h"
#include "cli/commands.h"
#include "cli/heap.h"
#include "cli/options.h"
#include "cli/parallel.h"
#include <locale.h>

typedef struct {
  const char *name;
  PetscErrorCode (*function)(int argc, char **argv, int *exit_status);
  bool needs_mpi;
  const char *summary;
} Command;

static const Command commands[] = {
    {"mesh", command_mesh, true, "check a mesh file, and list its boundaries"},
    {"run", command_run, true, "run a case"},
    {"check", command_check, true, "validate a case, and print what its run will take"},
    {"new", command_new, false, "copy a shipped case or job template, or list them"},
    {"verify", command_verify, true, "reproduce the tables of the paper behind the method"},
    {"--version", command_version, false, "print the versions of the program and its libraries"},
};
enum { COMMAND_COUNT = sizeof commands / sizeof *commands };

static void print_help(void) {
  log_info("Usage: octaflow COMMAND [ARGUMENTS]\n\n"
           "Solves unsteady incompressible flow on adaptive octree meshes.\n\nCommands:");
  for (int i = 0; i < COMMAND_COUNT; i++)
    log_info("  %-10s %s", commands[i].name, commands[i].summary);
  log_info("\n`octaflow COMMAND --help` lists a command's options. To begin:\n"
           "  octaflow new cavity && mpirun -n 2 octaflow run cavity.yaml\n\n"
           "Exit status: 0 finished, 2 bad input, 3 diverged, 4 could not write,\n"
           "75 stopped early with a checkpoint.");
}

static PetscErrorCode refuse_command(const char *name) {
  const char *names[COMMAND_COUNT];
  for (int i = 0; i < COMMAND_COUNT; i++)
    names[i] = commands[i].name;
  const char *nearest = nearest_name(name, COMMAND_COUNT, names);
  if (strcasestr(name, ".yaml") || strcasestr(name, ".yml"))
    return error_raise(ERROR_INPUT, "a command is missing; did you mean `octaflow run %s`?", name);
  if (nearest)
    return error_raise(ERROR_INPUT, "unknown command '%s'; did you mean '%s'?", name, nearest);
  return error_raise(ERROR_INPUT, "unknown command '%s'; see `octaflow --help`", name);
}

static int status_of(PetscErrorCode code) {
  if (code == ERROR_INPUT)
    return EXIT_BAD_INPUT;
  if (code == ERROR_DIVERGED)
    return EXIT_DIVERGED;
  return code == ERROR_WRITE ? EXIT_CANNOT_WRITE : EXIT_FAILURE;
}

static int report(PetscErrorCode code) {
  fflush(stdout);
  if (error_is_for_user(code))
    fprintf(stderr, "error: %s\n", error_message());
  else
    fprintf(stderr, "error: internal failure (PETSc code %d): %s\n", (int)code, error_message());
  return status_of(code);
}

static int run_alone(const Command *command, int argc, char **argv) {
  int status = EXIT_SUCCESS;
  const PetscErrorCode code = command->function(argc, argv, &status);
  return code ? report(code) : status;
}

/* Deep inside PETSc nothing can be cleaned up, so only MPI is shut down. */
static void end_for_bad_option(void) {
  if (!parallel_all_ranks_fail())
    MPI_Abort(PETSC_COMM_WORLD, report(ERROR_INPUT));
  int rank;
  MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
  if (rank == 0)
    report(ERROR_INPUT);
  MPI_Finalize();
  exit(EXIT_BAD_INPUT);
}

static int run_on_all_ranks(const Command *command, int argc, char **argv) {
  int status = EXIT_SUCCESS, rank;
  MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
  const PetscErrorCode code = command->function(argc, argv, &status);
  /* The other ranks may be waiting for this one, so only an abort ends the job. */
  if (code && !(error_is_for_user(code) && parallel_all_ranks_fail()))
    MPI_Abort(PETSC_COMM_WORLD, report(code));
  if (code)
    status = rank == 0 ? report(code) : status_of(code);
  else if (log_unused_petsc_options())
    MPI_Abort(PETSC_COMM_WORLD, EXIT_FAILURE);
  return parallel_finish() ? EXIT_FAILURE : status;
}

/* Numbers have a point and names are UTF-8. Unlike the global locale, a thread's own is safe from
 * libraries and Catalyst scripts. */
static void fix_locale(void) {
  locale_t locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
  uselocale(locale ? locale : newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

int main(int argc, char **argv) {
  timer_switch(PHASE_SETUP);
  fix_locale();
  heap_prepare();

  const Command *command = NULL;
  for (int i = 0; i < COMMAND_COUNT && argc > 1; i++)
    if (strcmp(argv[1], commands[i].name) == 0)
      command = &commands[i];
  int own_count = 1;
  while (own_count < argc && strcmp(argv[own_count], "--") != 0)
    own_count++;

  if (command && command->needs_mpi && !options_ask_for_help(own_count, argv)) {
    const int petsc_start = own_count + (own_count < argc);
    if (parallel_start(argv[0], argc - petsc_start, argv + petsc_start))
      return report(error_raise(ERROR_INPUT, "PETSc could not start; check the options after --"));
    if (petsc_start < argc || getenv("PETSC_OPTIONS"))
      error_on_bad_option(end_for_bad_option);
    return run_on_all_ranks(command, own_count - 1, argv + 1);
  }
  if (!parallel_is_first_process())
    return EXIT_SUCCESS;
  if (command)
    return run_alone(command, own_count - 1, argv + 1);
  if (argc > 1 && !options_ask_for_help(2, argv) && strcmp(argv[1], "help") != 0)
    return report(refuse_command(argv[1]));
  print_help();
  return argc > 1 ? EXIT_SUCCESS : EXIT_BAD_INPUT;
}
