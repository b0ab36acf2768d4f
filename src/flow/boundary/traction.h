/* The viscous traction, viscosity du/dn, on the faces that prescribe the velocity. */
#ifndef OCTAFLOW_FLOW_BOUNDARY_TRACTION_H
#define OCTAFLOW_FLOW_BOUNDARY_TRACTION_H

#include "flow/equations/force.h"
#include "flow/operators.h"

/* Borrows the parts in the first group, and owns the rest. */
typedef struct {
  const Method *method;
  const Operators *operators;
  const Boundary *boundary;
  const Fields *fields;
  const Force *force;
  const Clock *clock;

  VectorField values;
  double *wall_area, *is_on_rim;
  double *taken; /* work space: a vector over the skeleton */
  int32_t rim_face_count;
  const Face **rim_faces; /* those that touch the rim between two patches */
} Traction;

/* Collective. Brings it up to the present; the first call on a mesh takes the memory. `step` is
 * about the size of the coming steps. */
PetscErrorCode traction_update(Traction *traction, double step);

/* Collective. The first half of that: it leaves the values as a function, which may be averaged and
 * interpolated. The second call completes the traction from such values. */
PetscErrorCode traction_find_residuals(Traction *traction, double step);
PetscErrorCode traction_adopt(Traction *traction, double *const residuals[3]);

/* Call it when the mesh goes. */
void traction_clear(Traction *traction);

/* By component and node; zero on other faces. */
void traction_on_face(const Traction *traction, const Face *face, FaceValues values[3]);

#endif
