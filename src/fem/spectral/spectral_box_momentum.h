/* Viscosity, convection and damping on box leaves, graded or not, of degree 2 and above; at degree
 * 1, the damping. */
#ifndef OCTAFLOW_FEM_SPECTRAL_SPECTRAL_BOX_MOMENTUM_H
#define OCTAFLOW_FEM_SPECTRAL_SPECTRAL_BOX_MOMENTUM_H

#include "fem/layout/sweep.h"

void spectral_box_momentum(const Window *window, void *terms);

#endif
