/* The small typed entries of a checkpoint: the flow's values, and the formats of the snapshots.
 * Reading is not collective, and a fault is an ERROR_INPUT without the file's path. */
#ifndef OCTAFLOW_CHECKPOINT_VALUES_H
#define OCTAFLOW_CHECKPOINT_VALUES_H

#include "base/hdf_writer.h"
#include "checkpoint/series_list.h"
#include "flow/state.h"

void values_write_state(HdfWriter *file, const FlowState *state);
PetscErrorCode values_read_state(hid_t file, const FlowState *state);

PetscErrorCode values_write_snapshot_formats(HdfWriter *file, const SeriesList *list);

/* Into a list that has its count, and room for them. */
PetscErrorCode values_read_snapshot_formats(hid_t file, SeriesList *list);

#endif
