/* Terms of a scalar's equation beyond convection, diffusion and the source, such as a diffusivity
 * that depends on the flow. Every scheme takes them explicitly. They count in the fluxes through
 * walls and in the stable step too. */
#ifndef OCTAFLOW_FLOW_SCALARS_SCALAR_TERMS_H
#define OCTAFLOW_FLOW_SCALARS_SCALAR_TERMS_H

#include "flow/scalars/scalars.h"

/* Collective. Adds the wanted terms, over the mass, to the scalar's newest rate. Sets `decay` to
 * the fastest rate at which they damp it on this rank. Adds to `gain` this rank's part of
 * what they add to its total. The momentum's terms are evaluated before.
 */
PetscErrorCode scalar_terms_add(const Scalars *scalars, const Scalar *scalar, double *decay,
                                double *gain);

#endif
