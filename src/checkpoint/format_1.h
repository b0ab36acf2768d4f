/* Reads what format 1 stored differently, as values.h does for the present format. */
#ifndef OCTAFLOW_CHECKPOINT_FORMAT_1_H
#define OCTAFLOW_CHECKPOINT_FORMAT_1_H

#include "checkpoint/series_list.h"
#include "flow/state.h"
#include <hdf5.h>

PetscErrorCode format_1_read_state(hid_t file, const FlowState *state);
PetscErrorCode format_1_read_snapshot_formats(hid_t file, SeriesList *list);

#endif
