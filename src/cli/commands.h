/* The commands. Each has its own file, a line here, and a line in the table of main.c.
 *
 * argv[0] is the command's name, and PETSc's options are gone. A command returns 0 or an error
 * code; it sets *exit_status, which starts as 0, only for an ending that is no error. MPI and
 * PETSc are running if the table says so, except under --help: parse the options first. */
#ifndef OCTAFLOW_CLI_COMMANDS_H
#define OCTAFLOW_CLI_COMMANDS_H

#include "base/error.h"

enum { EXIT_BAD_INPUT = 2, EXIT_DIVERGED = 3, EXIT_CANNOT_WRITE = 4, EXIT_STOPPED_EARLY = 75 };

PetscErrorCode command_run(int argc, char **argv, int *exit_status);
PetscErrorCode command_check(int argc, char **argv, int *exit_status);
PetscErrorCode command_mesh(int argc, char **argv, int *exit_status);
PetscErrorCode command_new(int argc, char **argv, int *exit_status);
PetscErrorCode command_verify(int argc, char **argv, int *exit_status);
PetscErrorCode command_version(int argc, char **argv, int *exit_status);

#endif
