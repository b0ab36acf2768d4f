/* Convection and viscosity at degree 1 on axis-aligned boxes. */
#ifndef OCTAFLOW_FEM_KERNELS_BOX_MOMENTUM_H
#define OCTAFLOW_FEM_KERNELS_BOX_MOMENTUM_H

#include "fem/layout/sweep.h"

void box_momentum(const Window *window, void *terms); /* not FORM_QUADRATURE */
void box_transport(const Window *window, void *terms);

#endif
