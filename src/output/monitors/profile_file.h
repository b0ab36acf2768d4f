/* The statistics that are averaged along a box's directions, as a table in statistics/. */
#ifndef OCTAFLOW_OUTPUT_MONITORS_PROFILE_FILE_H
#define OCTAFLOW_OUTPUT_MONITORS_PROFILE_FILE_H

#include "flow/flow.h"

#define PROFILE_FOLDER "statistics"
#define PROFILE_FILES "^(volume|profile|plane)\\.csv(\\.partial)?$"

/* Collective. It replaces any earlier table; before the statistics start, by none. */
PetscErrorCode profile_file_write(const Case *settings, Flow *flow, const char *folder);

#endif
