/* The case's force, the buoyancy and the driving force. They belong to the same time as the
 * pressure, so that the two can balance. */
#ifndef OCTAFLOW_FLOW_EQUATIONS_FORCE_H
#define OCTAFLOW_FLOW_EQUATIONS_FORCE_H

#include "flow/boundary/boundary.h"
#include "flow/fields.h"
#include "flow/method.h"

typedef struct {
  const Method *method; /* borrowed, like the next two */
  const Space *space;
  const Fields *fields;
  const double *driving; /* borrowed: the uniform force of fluid.bulk_velocity */
  VectorField values;    /* the sum of all; NULL if the case has no force */
  VectorField given;     /* fluid.force alone; the very same fields if there is no other part */
  VectorField acting;    /* the values again, but NULL for a component that is always zero */
  double *stabilisation; /* see potential.h; may be NULL */
  bool is_evaluated, has_buoyancy;
} Force;

/* The values are zero until a time is set. */
PetscErrorCode force_create(const Method *method, const Space *space, const Fields *fields,
                            const double *driving, Force *force);
void force_destroy(Force *force);

/* Call it when a component of the driving force has changed. */
void force_sum_parts(Force *force, int component);

/* Collective, as are those that follow. The buoyancy is always that of the scalars' last step. */
PetscErrorCode force_set_time(Force *force, double time);

/* To the time of the last step's pressure. */
PetscErrorCode force_catch_up(Force *force, const Clock *clock);

/* To that of the coming step's, before step 1. The pressure gradient on the walls follows. */
PetscErrorCode force_advance(Force *force, const Clock *clock, double step,
                             const Boundary *boundary, double *const pressure_gradient[3]);

#endif
