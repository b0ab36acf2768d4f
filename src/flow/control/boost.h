/* `time.step: longest`. The limits of stability assume that the fastest spot fills the domain, and
 * are often half of what a flow bears. This raises the step until the explicit terms begin to swing
 * from step to step, and takes it back by as much as that swing grows. */
#ifndef OCTAFLOW_FLOW_CONTROL_BOOST_H
#define OCTAFLOW_FLOW_CONTROL_BOOST_H

#include "flow/fields.h"
#include "flow/operators.h"

/* The step that the limits allow, with a boost if the case asks for one. */
double boost_stable_step(const Method *method, const Clock *clock, const FlowStatus *status);

/* Collective. After each step, once the explicit terms are those of the new time. */
PetscErrorCode boost_review(const Method *method, const Space *space, const Fields *fields,
                            const FlowStatus *status, Clock *clock);

#endif
