/* A scalar's integral, and small changes to it. A change goes to the free nodes, in proportion to
 * (c - low)(high - c). So it makes no new extreme, and leaves alone the fluid that is at one, such
 * as what comes from an inlet. All calls are collective. */
#ifndef OCTAFLOW_FLOW_SCALARS_TOTAL_H
#define OCTAFLOW_FLOW_SCALARS_TOTAL_H

#include "flow/scalars/conditions.h"

/* Over the free nodes, or over all. */
double total_of(const ScalarConditions *conditions, const double *field, bool only_free);

ValueRange total_find_range(const ScalarConditions *conditions, const double *field);

/* The same without the nodes in a body, which continue the field beyond its wall. */
ValueRange total_find_fluid_range(const Space *space, const double *field);

/* Whether the range is more than rounding. */
static inline bool range_is_wide(ValueRange range) {
  return range.high - range.low > 1e-11 * fmax(fabs(range.low), fabs(range.high));
}

/* Adds the amount to the target's integral. `weight` is that of (c - low)(high - c) over the free
 * nodes, or NaN if it is not known. */
void total_spread(const ScalarConditions *conditions, const double *values, ValueRange range,
                  double weight, double amount, double *target);

/* Adds it to the values' own integral, as far as their range has room. */
void total_change(const ScalarConditions *conditions, double amount, double *values);

#endif
