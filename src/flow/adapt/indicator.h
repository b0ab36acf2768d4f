/* How much each leaf wants finer cells. */
#ifndef OCTAFLOW_FLOW_ADAPT_INDICATOR_H
#define OCTAFLOW_FLOW_ADAPT_INDICATOR_H

#include "fem/space.h"

typedef struct {
  double value;
  double volume;
  double travel[6]; /* the most leaf widths that the flow covers in unit time, towards each face */
} LeafMeasure;

/* By how many halvings the indicator falls when a leaf is split. */
int indicator_order(const CaseAdapt *settings);

/* Collective. */
PetscErrorCode indicator_measure(const CaseAdapt *settings, const Space *space,
                                 double *const velocity[3], double time, LeafMeasure *measures);

/* Collective. Raises each leaf's value to the largest that the flow brings there within `time`. */
PetscErrorCode indicator_look_ahead(const Space *space, double time, LeafMeasure *measures);

#endif
