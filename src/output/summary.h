/* summary.json: how a run ended, and its last figures. */
#ifndef OCTAFLOW_OUTPUT_SUMMARY_H
#define OCTAFLOW_OUTPUT_SUMMARY_H

#include "base/timer.h"
#include "flow/control/limiting_cell.h"
#include "output/monitors/monitors.h"

typedef enum { RUN_FINISHED, RUN_STOPPED, RUN_DIVERGED, RUN_FAILED } RunStatus;

typedef struct {
  RunStatus status;
  const char *reason;  /* for programs, of a run that finished or stopped */
  const char *message; /* for people, of one that diverged or failed */
  const Flow *flow;
  const Monitors *monitors; /* NULL unless they hold the final values */
  bool has_errors;
  FlowErrors errors;
  bool has_scalar_errors[CASE_MAX_SCALARS];
  double scalar_errors[CASE_MAX_SCALARS];
  LimitingCell limiting_cell;
  int64_t peak_memory_bytes;
  double total_seconds, seconds[PHASE_COUNT];
  int body_count;
  const CaseBody *bodies;
  double body_volumes[CASE_MAX_BODIES];
} Summary;

extern const char *const summary_phase_names[PHASE_COUNT];

/* Collective. Fills in all that follows `message`. */
PetscErrorCode summary_gather(Summary *summary, const Case *settings, Monitors *monitors);

double summary_pressure_iterations(const Summary *summary);

/* The rest are for the first rank. The summary lists the warnings that the log has kept. */
PetscErrorCode summary_write(const Summary *summary, const char *folder);

/* An earlier run's summary waits under another name while a new run is set up, so that it is
 * neither lost nor taken for the new run's, however that ends. */
PetscErrorCode summary_set_aside(const char *folder, bool *was_there);
PetscErrorCode summary_put_back(const char *folder);
PetscErrorCode summary_remove_earlier(const char *folder);
bool summary_earlier_ended_well(const char *folder);

#endif
