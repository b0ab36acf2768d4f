/* All that a run writes into its output folder. Calls are collective unless they return no error
 * code. */
#ifndef OCTAFLOW_OUTPUT_RESULTS_H
#define OCTAFLOW_OUTPUT_RESULTS_H

#include "checkpoint/checkpoint.h"
#include "output/fields/series.h"
#include "output/fields/surfaces.h"
#include "output/folder_lock.h"
#include "output/monitors/lines.h"
#include "output/monitors/monitors.h"

/* What to do about the results that a folder holds already. */
typedef enum { RESULTS_REFUSE, RESULTS_OVERWRITE, RESULTS_RESTART } ResultsMode;

/* Start from {0}. */
typedef struct {
  MPI_Comm comm;
  const char *folder;
  FolderLock lock;
  bool has_set_summary_aside; /* on the first rank */
  const Case *settings;
  Flow *flow;
  Snapshot snapshot;
  Series series;
  Monitors monitors;
  Lines lines;
  Surfaces surfaces;
  double last_flush;
  int64_t checkpoint_step;     /* of the newest, or -1 */
  double checkpoint_byte_rate; /* of the last; 0 before the first */
} Results;

/* Locks the folder, whose name is borrowed, and opens the checkpoint to continue from, if there is
 * one. Changes nothing there, but for setting an earlier summary aside. */
PetscErrorCode results_claim(Results *results, MPI_Comm comm, const char *folder, ResultsMode mode,
                             Checkpoint *checkpoint);

/* Not collective. For a run that is refused before results_begin: leaves the folder as it was. */
PetscErrorCode results_withdraw(const Results *results);

/* An ERROR_WRITE if another run has taken the folder over. */
PetscErrorCode results_confirm_folder(const Results *results);

/* Checks the monitors against the flow, which it borrows with the settings. Needs no folder. */
PetscErrorCode results_prepare(Results *results, const Case *settings, Flow *flow);

/* Takes the folder back to the checkpoint; if that is closed, removes earlier results and writes
 * the initial state. */
PetscErrorCode results_begin(Results *results, Checkpoint *checkpoint);

/* Adds the last step to the tables, which reach their files a few times a second. */
PetscErrorCode results_record_step(Results *results);
PetscErrorCode results_flush(Results *results);

/* The snapshot, the lines, the surfaces and the profile. */
PetscErrorCode results_write_fields(Results *results);

/* Does nothing if the present step has one. */
PetscErrorCode results_write_checkpoint(Results *results);

/* A cautious guess of how long that takes. */
double results_checkpoint_seconds(const Results *results);

void results_clear(Results *results);

#endif
