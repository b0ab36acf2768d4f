/* How much each leaf wants finer cells. */
#ifndef OCTAFLOW_FLOW_ADAPT_INDICATOR_H
#define OCTAFLOW_FLOW_ADAPT_INDICATOR_H

#include "flow/adapt/leaf_measure.h"
#include "flow/measures/derived.h"

/* By how many halvings the indicator falls when a leaf is split. */
int indicator_order(const CaseAdapt *settings, int degree);

/* Collective. */
PetscErrorCode indicator_measure(const CaseAdapt *settings, const Space *space,
                                 double *const velocity[3], Derived *derived, double time,
                                 LeafMeasure *measures);

/* Collective. Raises each leaf's value to the scalar's error there, times the factor. */
PetscErrorCode indicator_add_scalar(const Space *space, double *values, double factor,
                                    LeafMeasure *measures);

/* Collective. Raises each leaf's value to the largest that the flow brings there within `time`. */
PetscErrorCode indicator_look_ahead(const Space *space, double time, LeafMeasure *measures);

#endif
