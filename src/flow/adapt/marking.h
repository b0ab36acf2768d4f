/* Chooses the leaves to split and to merge. */
#ifndef OCTAFLOW_FLOW_ADAPT_MARKING_H
#define OCTAFLOW_FLOW_ADAPT_MARKING_H

#include "flow/equations/force.h"
#include "flow/measures/derived.h"

/* Borrows the parts that it points to. */
typedef struct {
  const Method *method;
  const Operators *operators;
  const Fields *fields;
  Derived *derived;
  const Force *force;
  const Clock *clock;
  const FlowStatus *status;
  double step; /* about the size of the coming steps */
} Marking;

/* Collective. A new forest that suits the present flow, within the budget; NULL if the present one
 * will do. Leaves change by one level at most. */
PetscErrorCode marking_next_forest(const Marking *marking, Forest **forest);

#endif
