/* Viscosity and convection on graded leaves of degree 1. */
#ifndef OCTAFLOW_FEM_GRADED_GRADED_MOMENTUM_H
#define OCTAFLOW_FEM_GRADED_GRADED_MOMENTUM_H

#include "fem/layout/sweep.h"

void graded_momentum(const Window *window, void *terms); /* not for FORM_QUADRATURE */
void graded_transport(const Window *window, void *terms);

#endif
