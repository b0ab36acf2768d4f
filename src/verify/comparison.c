#include "verify/comparison.h"

#include "base/log.h"
#include <jansson.h>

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

static PetscErrorCode perform(MPI_Comm comm, PaperRun run, Outcome *outcome) {
  *outcome = (Outcome){.run = run, .published = paper_errors(run)};
  const PetscErrorCode code = paper_run(comm, run, &outcome->errors);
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

PetscErrorCode comparison_of_run(MPI_Comm comm, PaperRun run, bool as_json, bool *disagrees) {
  Outcome outcome;
  PetscCall(perform(comm, run, &outcome));
  if (as_json) {
    print_json(&outcome);
  } else {
    print_heading();
    print_row(&outcome, NULL);
  }
  *disagrees = outcome.verdict == PAPER_DISAGREES;
  return outcome.has_diverged ? ERROR_DIVERGED : 0;
}

PetscErrorCode comparison_of_table(MPI_Comm comm, const PaperTable *table, const char *only_scheme,
                                   int most_cells, bool as_json, bool *disagrees) {
  int rows = 0, tally[PAPER_DISAGREES + 1] = {0};
  if (!as_json)
    print_heading();
  for (int scheme = 0; scheme < PAPER_SCHEMES; scheme++) {
    Outcome outcomes[PAPER_ROWS];
    int count = 0;
    for (const PaperRow *row = table->rows; row < table->rows + PAPER_ROWS; row++) {
      const PaperRun run = {PAPER_SCHEME_NAMES[scheme], 1, row->cells, table->end / row->steps,
                            table->end};
      if (row->cells > most_cells || (only_scheme && strcmp(only_scheme, run.scheme) != 0))
        continue;
      PetscCall(perform(comm, run, &outcomes[count]));
      if (as_json)
        print_json(&outcomes[count]);
      else
        print_row(&outcomes[count], count > 0 ? &outcomes[count - 1] : NULL);
      tally[outcomes[count++].verdict]++;
    }
    rows += count;
  }
  if (!as_json)
    log_info("\n%d of %d rows agree with the paper; %d differ, with errors far below its own; %d "
             "disagree.",
             tally[PAPER_AGREES], rows, tally[PAPER_DIFFERS], tally[PAPER_DISAGREES]);
  *disagrees = tally[PAPER_DISAGREES] > 0;
  return 0;
}
