/* octaflow verify: the paper's test problem, beside the paper's figures. */
#include "cli/commands.h"

#include "base/log.h"
#include "cli/options.h"
#include "verify/paper_tables.h"
#include <jansson.h>

enum { EXIT_DISAGREES = 1, MOST_CELLS = 1024 };

static const char *const NORM_NAMES[PAPER_NORMS] = {"velocity_l2", "velocity_h1", "pressure_l2"};
static const char *const VERDICT_NAMES[] = {
    [PAPER_AGREES] = "agrees", [PAPER_DIFFERS] = "differs", [PAPER_DISAGREES] = "disagrees"};
static const char *const VERDICT_MARKS[] = {[PAPER_AGREES] = "",
                                            [PAPER_DIFFERS] = "  DIFFERS: below the paper",
                                            [PAPER_DISAGREES] = "  DISAGREES"};

typedef struct {
  PaperRun run;
  FlowErrors errors;
  const FlowErrors *published;
  bool has_diverged;
  PaperVerdict verdict;
} Outcome;

static PetscErrorCode perform(PaperRun run, Outcome *outcome) {
  *outcome = (Outcome){.run = run, .published = paper_errors(run)};
  const PetscErrorCode code = paper_run(PETSC_COMM_WORLD, run, &outcome->errors);
  outcome->has_diverged = code == ERROR_DIVERGED;
  outcome->verdict = paper_judge(run, outcome->has_diverged ? NULL : &outcome->errors);
  return outcome->has_diverged ? 0 : code;
}

static void print_json(const Outcome *outcome) {
  const PaperRun *run = &outcome->run;
  json_t *object = json_pack("{ss si si sf sf ss}", "scheme", run->scheme, "order", run->order,
                             "cells", run->cells, "step", run->step, "end", run->end, "status",
                             outcome->has_diverged ? "diverged" : "finished");
  json_t *paper = json_object();
  for (int norm = 0; norm < PAPER_NORMS; norm++) {
    json_object_set_new(object, NORM_NAMES[norm],
                        outcome->has_diverged ? json_null()
                                              : json_real(paper_norm(&outcome->errors, norm)));
    if (outcome->published && paper_norm(outcome->published, norm) > 0)
      json_object_set_new(paper, NORM_NAMES[norm], json_real(paper_norm(outcome->published, norm)));
  }
  if (outcome->published) {
    json_object_set(object, "paper", paper);
    json_object_set_new(object, "agrees", json_boolean(outcome->verdict == PAPER_AGREES));
    json_object_set_new(object, "verdict", json_string(VERDICT_NAMES[outcome->verdict]));
  }
  char *text = json_dumps(object, JSON_REAL_PRECISION(12));
  log_info("%s", text);
  free(text);
  json_decref(paper);
  json_decref(object);
}

static void print_heading(void) {
  log_info("%-13s %5s %5s   %-24s  %-24s  %s", "", "", "", "velocity, L2", "velocity, H1",
           "pressure, L2");
  const char *columns = "    ours    paper  order";
  log_info("%-13s %5s %5s   %s  %s  %s", "scheme", "cells", "steps", columns, columns, columns);
}

/* An order needs a row before with half the cells, or with half the steps. */
static void print_row(const Outcome *outcome, const Outcome *before) {
  const PaperRun *run = &outcome->run;
  const bool has_order =
      before && !before->has_diverged &&
      fabs(run->cells / run->step * before->run.step / before->run.cells - 2) < 1e-6;
  char text[256] = "";
  for (int norm = 0; norm < PAPER_NORMS && !outcome->has_diverged; norm++) {
    const double ours = paper_norm(&outcome->errors, norm);
    char published[16] = "-", order[16] = "-";
    if (outcome->published && paper_norm(outcome->published, norm) > 0)
      snprintf(published, sizeof published, "%.2e", paper_norm(outcome->published, norm));
    if (has_order)
      snprintf(order, sizeof order, "%.2f", log2(paper_norm(&before->errors, norm) / ours));
    snprintf(text + strlen(text), sizeof text - strlen(text), "  %.2e %8s %6s", ours, published,
             order);
  }
  if (outcome->has_diverged)
    snprintf(text, sizeof text, "  diverged%s",
             outcome->published && outcome->verdict == PAPER_AGREES ? ", as in the paper" : "");
  log_info("%-13s %5d %5.0f %s%s", run->scheme, run->cells, run->end / run->step, text,
           VERDICT_MARKS[outcome->verdict]);
}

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
  int most_cells = MOST_CELLS, rows = 0, tally[PAPER_DISAGREES + 1] = {0};
  if (request->cells)
    PetscCall(read_count("--cells", request->cells, MOST_CELLS, &most_cells));
  if (most_cells < table->rows[0].cells)
    return error_raise(ERROR_INPUT, "the %s table starts at %d cells", table->name,
                       table->rows[0].cells);
  if (!request->wants_json)
    print_heading();
  for (int scheme = 0; scheme < PAPER_SCHEMES; scheme++) {
    Outcome outcomes[PAPER_ROWS];
    int count = 0;
    for (const PaperRow *row = table->rows; row < table->rows + PAPER_ROWS; row++) {
      const PaperRun run = {PAPER_SCHEME_NAMES[scheme], 1, row->cells, table->end / row->steps,
                            table->end};
      if (row->cells > most_cells || (request->scheme && strcmp(request->scheme, run.scheme) != 0))
        continue;
      PetscCall(perform(run, &outcomes[count]));
      if (request->wants_json)
        print_json(&outcomes[count]);
      else
        print_row(&outcomes[count], count > 0 ? &outcomes[count - 1] : NULL);
      tally[outcomes[count++].verdict]++;
    }
    rows += count;
  }
  if (!request->wants_json)
    log_info("\n%d of %d rows agree with the paper; %d differ, with errors far below its own; %d "
             "disagree.",
             tally[PAPER_AGREES], rows, tally[PAPER_DIFFERS], tally[PAPER_DISAGREES]);
  *exit_status = tally[PAPER_DISAGREES] > 0 ? EXIT_DISAGREES : 0;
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
  Outcome outcome;
  PetscCall(perform(run, &outcome));
  if (request->wants_json) {
    print_json(&outcome);
  } else {
    print_heading();
    print_row(&outcome, NULL);
  }
  *exit_status = outcome.verdict == PAPER_DISAGREES ? EXIT_DISAGREES : 0;
  return outcome.has_diverged ? ERROR_DIVERGED : 0;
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
