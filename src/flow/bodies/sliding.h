/* The velocity of bodies whose surfaces slide. The solid nodes have it too. */
#ifndef OCTAFLOW_FLOW_BODIES_SLIDING_H
#define OCTAFLOW_FLOW_BODIES_SLIDING_H

#include "flow/bodies/solid.h"

/* Of the body's velocity, at a node of the band. */
typedef struct {
  Vector3 gradient[3]; /* by component */
  Vector3 rate;        /* of its change in time */
} SlidingSlopes;

/* This rank's integrals over the solid, which are no part of the fluid's. */
typedef struct {
  double speed_squared, curl_squared, divergence_squared;
} SolidIntegrals;

typedef struct {
  SlidingSlopes *slopes;
  SolidIntegrals integrals;
} Sliding;

/* Not collective. Evaluates the solid's velocities and the rest. `instant` is a time too short for
 * them to change much. A velocity that is not finite at a wall is an ERROR_INPUT. */
PetscErrorCode sliding_update(Sliding *sliding, Solid *solid, double time, double instant);
void sliding_destroy(Sliding *sliding);

/* Collective. The pressure equation counts the solid's velocity in the cut cells, though only the
 * fluid must be free of divergence. Sets two fields in owned form: `mend` to what its source lacks
 * for that, and `inflow` to all that the solid's velocity then adds to the source. */
PetscErrorCode sliding_find_sources(const Sliding *sliding, const Solid *solid, double *mend,
                                    double *inflow);

#endif
