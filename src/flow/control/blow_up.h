/* Notices a blow-up, and says where it is and what to do. */
#ifndef OCTAFLOW_FLOW_CONTROL_BLOW_UP_H
#define OCTAFLOW_FLOW_CONTROL_BLOW_UP_H

#include "flow/fields.h"
#include "flow/operators.h"

/* Borrows the parts in the first group, and owns the rest. */
typedef struct {
  const Method *method;
  const Operators *operators;
  const Fields *fields;
  const FlowStatus *status;

  double last_sound_limit; /* the stable step, before a blow-up began to lower it */
} BlowUpWatch;

/* Call it before the first step of a run. */
void blow_up_begin_watch(BlowUpWatch *watch);

/* Collective; call it after each step. A blow-up is an ERROR_DIVERGED. */
PetscErrorCode blow_up_check(BlowUpWatch *watch, double energy_before);

#endif
