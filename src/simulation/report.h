/* What a run tells its user before the first step and after the last. */
#ifndef OCTAFLOW_SIMULATION_REPORT_H
#define OCTAFLOW_SIMULATION_REPORT_H

#include "output/summary.h"

/* Collective. The mesh, the boundaries, the step and the memory, with advice on the step. */
PetscErrorCode report_start(const Case *settings, const Flow *flow);
void report_change_of_scheme(const Case *settings, const FlowStatus *status);

/* The last figures, and where the time went. */
void report_ending(const Summary *summary, const Case *settings, const char *folder);

/* Warns if a run that was to end when steady has reached its end time instead. */
void report_if_unsteady(const Summary *summary, const Case *settings);

#endif
