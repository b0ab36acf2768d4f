/* The main frequency of a signal. */
#ifndef OCTAFLOW_FLOW_STATISTICS_FREQUENCY_H
#define OCTAFLOW_FLOW_STATISTICS_FREQUENCY_H

#include "base/error.h"

/* Of evenly spaced samples: how many periods of the strongest sine they span, beside a straight
 * line. It is 0 for fewer than one and a half, which cannot be told from a drift. */
PetscErrorCode frequency_count_periods(int count, const double *samples, double *periods);

#endif
