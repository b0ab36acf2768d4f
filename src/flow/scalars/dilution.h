/* A step leaves the velocity a divergence, which is large at a singular corner. Where it makes
 * fluid, convection would fill that with the node's own value, and so amplify any peak there. With
 * this term the new fluid is the cell's mean instead. It keeps the total, and only smooths. */
#ifndef OCTAFLOW_FLOW_SCALARS_DILUTION_H
#define OCTAFLOW_FLOW_SCALARS_DILUTION_H

#include "flow/scalars/scalars.h"

/* Collective. Adds the term to the newest rate, and sets the fastest rate at which it damps a node.
 * Spoils `inflow`, which is the transport operator's. */
PetscErrorCode dilution_add(const Scalars *scalars, Scalar *scalar, double *inflow, double *decay);

#endif
