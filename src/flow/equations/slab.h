/* Keeps the flow on an extruded 2D mesh two-dimensional. The slab's cells are so long across it
 * that viscosity hardly couples their layers, and in a wake a zigzag from layer to layer would grow
 * out of the pressure solve's small errors until it ruled the flow. */
#ifndef OCTAFLOW_FLOW_EQUATIONS_SLAB_H
#define OCTAFLOW_FLOW_EQUATIONS_SLAB_H

#include "flow/equations/balance.h"

/* Collective; call it after each step. */
PetscErrorCode slab_average_if_due(const Projection *projection, RestingPressure *resting);

#endif
