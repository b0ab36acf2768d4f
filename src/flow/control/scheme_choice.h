/* Which of explicit-star and imex time.scheme: auto takes. */
#ifndef OCTAFLOW_FLOW_CONTROL_SCHEME_CHOICE_H
#define OCTAFLOW_FLOW_CONTROL_SCHEME_CHOICE_H

#include "flow/control/step_size.h"

/* Collective. The scheme for the flow as it is, whichever it has had so far. */
PetscErrorCode scheme_choice_at_start(const StepControl *control, SchemeChoice *choice);

/* Collective. The same if the other scheme is now clearly better; else it leaves `choice` alone. */
PetscErrorCode scheme_choice_review(const StepControl *control, SchemeChoice *choice);

#endif
