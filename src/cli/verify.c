/* octaflow verify: the paper's test problem, beside the paper's figures. */
#include "cli/commands.h"

#include "cli/options.h"
#include "verify/comparison.h"

enum { EXIT_DISAGREES = 1, MOST_CELLS = 1024 };

typedef struct {
  const char *scheme, *order, *cells, *step, *end, *table;
  bool wants_json;
} Request;

static PetscErrorCode read_count(const char *name, const char *text, int most, int *count) {
  double number;
  PetscCall(options_number(name, text, &number));
  if (number != floor(number) || number < 1 || number > most)
    return error_raise(ERROR_INPUT, "%s takes a whole number from 1 to %d, not %s", name, most,
                       text);
  *count = (int)number;
  return 0;
}

static PetscErrorCode read_positive(const char *name, const char *text, double *number) {
  PetscCall(options_number(name, text, number));
  return *number > 0 ? 0 : error_raise(ERROR_INPUT, "%s must be positive, not %s", name, text);
}

static bool is_papers_scheme(const char *name) {
  for (int scheme = 0; scheme < PAPER_SCHEMES; scheme++)
    if (strcmp(name, PAPER_SCHEME_NAMES[scheme]) == 0)
      return true;
  return false;
}

static PetscErrorCode verify_table(const Request *request, int *exit_status) {
  const PaperTable *table = paper_table(request->table);
  if (!table)
    return error_raise(ERROR_INPUT, "--table takes time or space, not %s", request->table);
  if (request->step || request->end || request->order)
    return error_raise(ERROR_INPUT, "--table sets the step, the end and the order itself");
  if (request->scheme && !is_papers_scheme(request->scheme))
    return error_raise(ERROR_INPUT, "the paper has no table for the scheme %s", request->scheme);
  int most_cells = MOST_CELLS;
  if (request->cells)
    PetscCall(read_count("--cells", request->cells, MOST_CELLS, &most_cells));
  if (most_cells < table->rows[0].cells)
    return error_raise(ERROR_INPUT, "the %s table starts at %d cells", table->name,
                       table->rows[0].cells);
  bool disagrees;
  PetscCall(comparison_of_table(PETSC_COMM_WORLD, table, request->scheme, most_cells,
                                request->wants_json, &disagrees));
  *exit_status = disagrees ? EXIT_DISAGREES : 0;
  return 0;
}

static PetscErrorCode verify_one(const Request *request, int *exit_status) {
  PaperRun run = {request->scheme ? request->scheme : "explicit-star", 1, 16, 0, 0.1};
  if (strcmp(run.scheme, "imex") == 0)
    run.order = 2;
  else if (!is_papers_scheme(run.scheme))
    return error_raise(ERROR_INPUT,
                       "--scheme takes explicit-star, explicit, implicit or imex, not %s",
                       run.scheme);
  if (request->order)
    PetscCall(read_count("--order", request->order, 2, &run.order));
  if (request->cells)
    PetscCall(read_count("--cells", request->cells, MOST_CELLS, &run.cells));
  if (request->end)
    PetscCall(read_positive("--end", request->end, &run.end));
  run.step = run.end / 128;
  if (request->step)
    PetscCall(read_positive("--step", request->step, &run.step));
  bool disagrees = false;
  const PetscErrorCode code =
      comparison_of_run(PETSC_COMM_WORLD, run, request->wants_json, &disagrees);
  *exit_status = disagrees ? EXIT_DISAGREES : 0;
  return code;
}

PetscErrorCode command_verify(int argc, char **argv, int *exit_status) {
  Request request = {0};
  const Option options[] = {
      {"--scheme", "S", "explicit-star (the default), explicit, implicit or imex",
       .value = &request.scheme},
      {"--order", "N", "1: the paper's method (the default); 2: as in a run",
       .value = &request.order},
      {"--cells", "N", "cells along an edge (16); with --table, the most", .value = &request.cells},
      {"--step", "K", "the time step (a 128th of the end)", .value = &request.step},
      {"--end", "T", "the end time (0.1)", .value = &request.end},
      {"--table", "NAME", "all rows of the paper's time or space study", .value = &request.table},
      {"--json", NULL, "print one line of JSON for each run", .flag = &request.wants_json},
      {0}};
  CommandLine line = {
      .usage = "verify [--scheme S --cells N --step K --end T | --table time|space] [--json]",
      .description =
          "Solves the test problem of Kaya and Richter, and prints the errors beside the\n"
          "paper's. A row differs if its error is far below the paper's, but not below those\n"
          "of the paper's other schemes; any other mismatch disagrees. The exit status is 1\n"
          "if a row disagrees, and 3 if a single run diverges.",
      .options = options};
  PetscCall(options_parse(&line, argc, argv));
  if (line.helped)
    return 0;
  return request.table ? verify_table(&request, exit_status) : verify_one(&request, exit_status);
}
