/* Solves the paper's problem and prints our errors beside the published ones, as a table or as a
 * line of JSON for each run. Calls are collective. */
#ifndef OCTAFLOW_VERIFY_COMPARISON_H
#define OCTAFLOW_VERIFY_COMPARISON_H

#include "verify/paper_tables.h"

/* A blow-up is printed and judged too, and is then an ERROR_DIVERGED. */
PetscErrorCode comparison_of_run(MPI_Comm comm, PaperRun run, bool as_json, bool *disagrees);

/* Runs the rows of up to `most_cells`, for one scheme or, given NULL, for all. A blow-up is no
 * error. */
PetscErrorCode comparison_of_table(MPI_Comm comm, const PaperTable *table, const char *only_scheme,
                                   int most_cells, bool as_json, bool *disagrees);

#endif
