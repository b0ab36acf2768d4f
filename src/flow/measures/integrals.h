/* The integrals of monitors.integrals over the fluid, from the expressions' values at the nodes. */
#ifndef OCTAFLOW_FLOW_MEASURES_INTEGRALS_H
#define OCTAFLOW_FLOW_MEASURES_INTEGRALS_H

#include "flow/measures/derived.h"

typedef struct {
  Derived *derived; /* borrowed */
  double *weights;  /* by leaf and node; made when first needed on a mesh */
} Integrals;

/* Collective. One value for each. An integrand that is not finite is an ERROR_INPUT. */
PetscErrorCode integrals_measure(Integrals *integrals, double *values);

/* Call it when the mesh goes. */
void integrals_clear(Integrals *integrals);

#endif
