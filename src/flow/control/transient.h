/* How fast the steps of an implicit viscosity may grow beyond the cells' viscous time, and still
 * follow a transient. Nothing here is collective. */
#ifndef OCTAFLOW_FLOW_CONTROL_TRANSIENT_H
#define OCTAFLOW_FLOW_CONTROL_TRANSIENT_H

#include "fem/space.h"
#include "flow/method.h"
#include "flow/reports.h"

/* Where nobody asked for imex, it must not cost the accuracy that the mesh was made for, unless
 * only the steady flow is wanted. */
bool transient_is_strict(const Method *method);

/* The longest step that may follow one of the size `last`. */
double transient_step(const Method *method, const Space *space, const FlowStatus *status,
                      double last);

/* The same for what diffusion does to the scalars. */
double transient_step_for_scalars(const Method *method, const Space *space,
                                  const FlowStatus *status, double last);

/* About the part by which each step outgrows the last. */
double transient_typical_growth(const Method *method, const CoarseMesh *mesh);

#endif
