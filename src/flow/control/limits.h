/* The largest stable step, and whether a flow may count as steady. Nothing here is collective. */
#ifndef OCTAFLOW_FLOW_CONTROL_LIMITS_H
#define OCTAFLOW_FLOW_CONTROL_LIMITS_H

#include "flow/method.h"
#include "flow/reports.h"

static const double HOPELESS_STEP = 1e-12; /* as a part of the run, whose end it will never reach */

/* Sets the limits in the status from the speeds and rates in it. */
void limits_update(const Method *method, double largest_eigenvalue, FlowStatus *status);

/* The stable step, less a margin. */
double limits_safe_step(const FlowStatus *status);

/* Keeps time.steady from ending a weakly driven flow before it has gathered its speed. */
void limits_note_start(const Method *method, double energy_before, FlowStatus *status);

#endif
