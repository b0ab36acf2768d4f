/* When a run writes and when it ends. Nothing here has a state, so a restart changes nothing. */
#ifndef OCTAFLOW_SIMULATION_SCHEDULE_H
#define OCTAFLOW_SIMULATION_SCHEDULE_H

#include "flow/flow.h"

/* The next multiple of output.interval, or the end. A multiple that is only a sliver of a step away
 * from now or from the end is left out. */
double schedule_next_output(const Case *settings, const FlowStatus *status);

/* Whether a multiple of the interval lies in the step from `before` to `after`. */
bool schedule_has_passed(double interval, double before, double after);

/* A blow-up takes some steps to be certain. Meanwhile a checkpoint that falls due has to wait, or
 * it would push the good ones out. */
bool schedule_may_be_diverging(const FlowStatus *before, const FlowStatus *after);

/* The flow has come to a stand, and its driving data will not change again. */
bool schedule_is_steady(const Case *settings, const FlowStatus *status);
bool schedule_is_finished(const Case *settings, const FlowStatus *status);

#endif
