/* What a run prints about its scalars. No call is collective. */
#ifndef OCTAFLOW_SIMULATION_SCALAR_REPORT_H
#define OCTAFLOW_SIMULATION_SCALAR_REPORT_H

#include "output/summary.h"

void scalar_report_start(const Case *settings);

/* Warns of those that end well outside their initial and boundary values. */
void scalar_report_overshoots(const Case *settings, const FlowStatus *status);

void scalar_report_ending(const Summary *summary);

#endif
