/* The viscous traction, viscosity du/dn, on the faces that prescribe the velocity. */
#ifndef OCTAFLOW_FLOW_BOUNDARY_TRACTION_H
#define OCTAFLOW_FLOW_BOUNDARY_TRACTION_H

#include "flow/flow_private.h"

/* Collective. Brings it up to the present step. */
PetscErrorCode traction_update(Flow *flow);

/* By component and corner; zero on other faces. */
void traction_on_face(const Flow *flow, const Face *face, double traction[3][4]);

#endif
