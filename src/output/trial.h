/* Finds out before the first step what the run could not write later. */
#ifndef OCTAFLOW_OUTPUT_TRIAL_H
#define OCTAFLOW_OUTPUT_TRIAL_H

#include "flow/flow.h"

/* Whether the run ends with a checkpoint even if nothing stops it. */
bool trial_expects_checkpoint(const Case *settings);

/* Collective. Writes into each subfolder as the run will, and leaves all as it was. Trouble with a
 * checkpoint that only a stop would need is a warning, and any other an ERROR_WRITE. */
PetscErrorCode trial_write(const Case *settings, Flow *flow, const char *folder);

/* Collective. The same for a disk that has no room for one more checkpoint. */
PetscErrorCode trial_check_room(const Case *settings, Flow *flow, const char *folder);

#endif
