/* What a run prints about its model, its bulk velocity, its statistics and its integrals. */
#ifndef OCTAFLOW_SIMULATION_REPORT_TURBULENCE_H
#define OCTAFLOW_SIMULATION_REPORT_TURBULENCE_H

#include "output/monitors/monitors.h"

void report_turbulence_at_start(const Case *settings, const Flow *flow);
void report_turbulence_at_end(const Case *settings, const Monitors *monitors);

#endif
