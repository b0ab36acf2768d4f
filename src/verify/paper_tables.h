/* The published errors of Kaya and Richter, "Error analysis of a pressure correction method with
 * explicit time stepping", Tables 1 to 6, and how near ours must come. */
#ifndef OCTAFLOW_VERIFY_PAPER_TABLES_H
#define OCTAFLOW_VERIFY_PAPER_TABLES_H

#include "verify/paper.h"

enum { PAPER_SCHEMES = 3, PAPER_ROWS = 8, PAPER_NORMS = 3 };

extern const char *const PAPER_SCHEME_NAMES[PAPER_SCHEMES];

/* An error of zero is one that the paper does not give. */
typedef struct {
  int cells, steps;
  FlowErrors errors[PAPER_SCHEMES];
} PaperRow;

typedef struct {
  const char *name;
  double end;
  PaperRow rows[PAPER_ROWS];
} PaperTable;

/* NULL if the name is not "time" or "space". */
const PaperTable *paper_table(const char *name);

/* The published errors of this run, or NULL. */
const FlowErrors *paper_errors(PaperRun run);

/* In the order of FlowErrors. */
double paper_norm(const FlowErrors *errors, int norm);

/* From the best to the worst. */
typedef enum {
  PAPER_AGREES,
  PAPER_DIFFERS,  /* ours is far below the paper's, but not below those of its other schemes */
  PAPER_DISAGREES /* which points to a fault */
} PaperVerdict;

/* `ours` is NULL for a run that diverged. A run that the paper does not have agrees. */
PaperVerdict paper_judge(PaperRun run, const FlowErrors *ours);

#endif
