#include "verify/paper_tables.h"

const char *const PAPER_SCHEME_NAMES[PAPER_SCHEMES] = {"implicit", "explicit", "explicit-star"};

/* The cells and steps of the space study are the true ones, not those of the paper's labels. */
static const PaperTable TABLES[] = {
    {"time",
     1,
     {{32,
       128,
       {{2.03e-3, 7.09e-2, 4.73e-3}, {2.20e-3, 1.02e-1, 1.89e-2}, {1.63e-3, 5.04e-2, 4.66e-3}}},
      {32,
       256,
       {{1.04e-3, 3.84e-2, 2.42e-3}, {9.41e-4, 3.06e-2, 1.33e-2}, {8.23e-4, 2.77e-2, 2.38e-3}}},
      {32,
       512,
       {{5.52e-4, 2.42e-2, 1.36e-3}, {4.83e-4, 1.99e-2, 9.49e-3}, {4.29e-4, 1.83e-2, 1.35e-3}}},
      {32,
       1024,
       {{3.17e-4, 1.90e-2, 1.09e-3}, {2.77e-4, 1.62e-2, 6.92e-3}, {2.46e-4, 1.53e-2, 1.10e-3}}},
      {64, 128, {{1.94e-3, 7.05e-2, 4.69e-3}, {1.30e1, 7.75e0, 0}, {1.80e1, 2.94e0, 0}}},
      {64,
       256,
       {{9.82e-4, 3.56e-2, 2.35e-3}, {1.38e-3, 1.81e-1, 1.35e-2}, {8.02e-4, 2.83e-2, 2.32e-3}}},
      {64,
       512,
       {{4.97e-4, 1.88e-2, 1.19e-3}, {4.52e-4, 1.65e-2, 9.53e-3}, {4.02e-4, 1.53e-2, 1.17e-3}}},
      {64,
       1024,
       {{2.53e-4, 1.12e-2, 6.40e-4}, {2.26e-4, 1.02e-2, 6.77e-3}, {2.03e-4, 9.64e-3, 6.32e-4}}}}},
    {"space",
     0.1,
     {{8, 128, {{6.09e-4, 2.02e-2, 0}, {5.50e-4, 1.95e-2, 2.10e-2}, {5.46e-4, 1.94e-2, 1.83e-2}}},
      {16,
       128,
       {{1.37e-4, 9.74e-3, 3.88e-3}, {1.43e-4, 9.57e-3, 8.09e-3}, {1.31e-4, 9.52e-3, 3.98e-3}}},
      {32,
       128,
       {{3.47e-5, 4.80e-3, 9.72e-4}, {6.68e-5, 4.89e-3, 6.27e-3}, {3.26e-5, 4.73e-3, 9.64e-4}}},
      {64,
       128,
       {{1.14e-5, 2.38e-3, 2.78e-4}, {6.03e-5, 2.97e-3, 6.06e-3}, {9.22e-6, 2.36e-3, 2.58e-4}}},
      {8, 256, {{7.75e-4, 2.15e-2, 0}, {5.47e-4, 1.94e-2, 2.76e-2}, {5.44e-4, 1.94e-2, 2.58e-2}}},
      {16,
       256,
       {{1.37e-4, 9.73e-3, 5.47e-3}, {1.34e-4, 9.55e-3, 8.13e-3}, {1.30e-4, 9.52e-3, 5.62e-3}}},
      {32,
       256,
       {{3.38e-5, 4.80e-3, 1.35e-3}, {4.31e-5, 4.78e-3, 4.85e-3}, {3.22e-5, 4.73e-3, 1.36e-3}}},
      {64,
       256,
       {{9.12e-6, 2.37e-3, 3.46e-4}, {2.98e-5, 2.52e-3, 4.37e-3}, {8.29e-6, 2.36e-3, 3.40e-4}}}}}};
enum { TABLE_COUNT = sizeof TABLES / sizeof *TABLES };

const PaperTable *paper_table(const char *name) {
  for (int i = 0; i < TABLE_COUNT; i++)
    if (strcmp(name, TABLES[i].name) == 0)
      return &TABLES[i];
  return NULL;
}

const FlowErrors *paper_errors(PaperRun run) {
  for (int scheme = 0; scheme < PAPER_SCHEMES && run.order == 1; scheme++)
    for (int i = 0; i < TABLE_COUNT * PAPER_ROWS; i++) {
      const PaperTable *table = &TABLES[i / PAPER_ROWS];
      const PaperRow *row = &table->rows[i % PAPER_ROWS];
      if (strcmp(run.scheme, PAPER_SCHEME_NAMES[scheme]) == 0 && run.cells == row->cells &&
          fabs(run.end / table->end - 1) < 1e-6 && fabs(run.step * row->steps / run.end - 1) < 1e-6)
        return &row->errors[scheme];
    }
  return NULL;
}

double paper_norm(const FlowErrors *errors, int norm) {
  return norm == 0 ? errors->velocity_l2 : norm == 1 ? errors->velocity_h1 : errors->pressure_l2;
}

static bool blew_up(const FlowErrors *published) {
  return published->velocity_l2 > 1;
}

static double least_of_all_schemes(PaperRun run, int norm) {
  double least = INFINITY;
  for (int scheme = 0; scheme < PAPER_SCHEMES; scheme++) {
    run.scheme = PAPER_SCHEME_NAMES[scheme];
    const double published = paper_norm(paper_errors(run), norm);
    if (published > 0)
      least = fmin(least, published);
  }
  return least;
}

/* The paper leaves out details of its other two schemes, so only explicit-star must be the same. */
PaperVerdict paper_judge(PaperRun run, const FlowErrors *ours) {
  static const double star_factors[PAPER_NORMS] = {1.07, 1.07, 1.1}, other_factor = 1.15;
  const FlowErrors *published = paper_errors(run);
  if (!published)
    return PAPER_AGREES;
  const bool is_star = strcmp(run.scheme, "explicit-star") == 0;
  if (!ours)
    return blew_up(published) ? PAPER_AGREES : PAPER_DISAGREES;
  if (blew_up(published))
    return is_star ? PAPER_DISAGREES : PAPER_DIFFERS;
  PaperVerdict verdict = PAPER_AGREES;
  for (int norm = 0; norm < PAPER_NORMS; norm++) {
    const double found = paper_norm(ours, norm), expected = paper_norm(published, norm);
    if (expected == 0)
      continue;
    const double factor = is_star ? star_factors[norm] : other_factor;
    const double least = is_star ? expected : least_of_all_schemes(run, norm);
    if (!(found >= least / factor && found <= expected * factor))
      return PAPER_DISAGREES;
    if (found < expected / factor)
      verdict = PAPER_DIFFERS;
  }
  return verdict;
}
