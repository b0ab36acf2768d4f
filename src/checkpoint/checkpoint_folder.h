/* The checkpoints of a run, in checkpoints/ below its output folder. All calls are collective. */
#ifndef OCTAFLOW_CHECKPOINT_CHECKPOINT_FOLDER_H
#define OCTAFLOW_CHECKPOINT_CHECKPOINT_FOLDER_H

#include "checkpoint/checkpoint.h"

#define CHECKPOINT_FOLDER "checkpoints"
#define CHECKPOINT_NAME "^step-[0-9]{10}\\.h5"
#define CHECKPOINT_FILES CHECKPOINT_NAME "(\\.damaged|\\.partial.*)?$"

/* Writes the present step, and only then drops those beyond `checkpoint.keep`. */
PetscErrorCode checkpoint_folder_add(const Case *settings, Flow *flow, const SeriesList *snapshots,
                                     const char *output);

/* Opens the newest sound checkpoint, with a warning for each that is newer. Leaves it closed if
 * there is no file at all; if none is sound, that is an ERROR_INPUT. Changes nothing. */
PetscErrorCode checkpoint_folder_open_newest(MPI_Comm comm, const char *output,
                                             Checkpoint *checkpoint);

/* For a run that continues from this one: removes unfinished files, and renames the damaged newer
 * ones, so that they never count among those kept. */
PetscErrorCode checkpoint_folder_tidy(const Checkpoint *checkpoint, const char *output);

#endif
