/* The uniform force that holds fluid.bulk_velocity. It is treated like the pressure: the predictor
 * takes the old force, and the end of the step adds what the mean velocity then lacks.
 *
 * Calls are collective, but for bulk_clear. They do nothing if the case holds no velocity. */
#ifndef OCTAFLOW_FLOW_EQUATIONS_BULK_H
#define OCTAFLOW_FLOW_EQUATIONS_BULK_H

#include "flow/equations/acceleration.h"
#include "flow/equations/projection.h"
#include "geometry/periods.h"

/* Borrows the parts in the first group, and owns the rest. */
typedef struct {
  const Acceleration *acceleration;
  const Projection *projection;
  Force *force;

  Periods periods;
  Vector3 held;     /* the velocity that the flow has been brought to */
  bool is_held;     /* false until it has */
  double *mobility; /* a node's part of a uniform push; made when first needed on a mesh */
  double *weights;  /* a node's part of the fluid's volume */
  double response;  /* of the mean to such a push */
} Bulk;

/* A velocity along which the mesh is not periodic is an ERROR_INPUT. */
PetscErrorCode bulk_prepare(Bulk *bulk);

/* Call it when the mesh goes. */
void bulk_clear(Bulk *bulk);

/* Whether the case asks for another velocity than the flow has had. */
bool bulk_is_new(const Bulk *bulk);

/* Adds the potential flow that brings the mean to it. Update the acceleration afterwards. */
PetscErrorCode bulk_kick(Bulk *bulk);

/* At the start: sets the force that would keep the mean for now. Spoils the pressure gradient. */
PetscErrorCode bulk_guess_force(Bulk *bulk);

/* After step 3: restores the mean, and adds the force that would have done so. */
PetscErrorCode bulk_correct(Bulk *bulk);

/* Restores the mean alone, as after an adaptation. */
PetscErrorCode bulk_restore(Bulk *bulk);

#endif
