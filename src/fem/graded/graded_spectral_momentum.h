/* Viscosity, convection and damping on graded leaves of degree 2 and above; at degree 1, the
 * damping. */
#ifndef OCTAFLOW_FEM_GRADED_GRADED_SPECTRAL_MOMENTUM_H
#define OCTAFLOW_FEM_GRADED_GRADED_SPECTRAL_MOMENTUM_H

#include "fem/layout/sweep.h"

void graded_spectral_momentum(const Window *window, void *terms);

#endif
