/* Averages over time, by the trapezoidal rule. A state is sampled once, before the step that leaves
 * it, when both halves of its weight are known.
 *
 * Nothing happens if the case has no statistics. */
#ifndef OCTAFLOW_FLOW_STATISTICS_STATISTICS_H
#define OCTAFLOW_FLOW_STATISTICS_STATISTICS_H

#include "base/list.h"
#include "flow/boundary/traction.h"
#include "flow/measures/derived.h"
#include "flow/scalars/scalars.h"

/* Borrows the parts in the first group, and owns the rest. */
typedef struct {
  const Derived *derived;
  const FlowStatus *status;
  Traction *traction;
  Scalars *scalars;

  double start;   /* from when the averages count; negative until statistics_begin */
  double pending; /* the weight that the present state has from the last step */
  double flow_weight, wall_weight; /* of the samples so far; a restart may have added surfaces */
  Vector3 driving_force;
  List forces; /* of ForceRecord */
} Statistics;

Statistics statistics_create(const Derived *derived, const FlowStatus *status, Traction *traction,
                             Scalars *scalars);
void statistics_destroy(Statistics *statistics);

/* At the start or after a restart. It keeps the stored averages, unless they hold a time before the
 * case's start. Impossible ones are an ERROR_INPUT. */
PetscErrorCode statistics_begin(Statistics *statistics);

/* Collective. Call it before a step of this size changes anything. */
PetscErrorCode statistics_before_step(Statistics *statistics, double step);
void statistics_after_step(Statistics *statistics);

/* Collective. Completes the mean fields up to the present. */
PetscErrorCode statistics_settle(Statistics *statistics);

/* Call it after each step, for each of monitors.forces. */
void statistics_add_force(Statistics *statistics, const char *name, const Vector3 force);
PetscErrorCode statistics_of_force(const Statistics *statistics, const char *name,
                                   FlowForceStatistics *summary);

double statistics_duration(const Statistics *statistics);

#endif
