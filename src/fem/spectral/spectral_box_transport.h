/* Diffusion, convection and damping of a scalar on box leaves, graded or not, above degree 1. */
#ifndef OCTAFLOW_FEM_SPECTRAL_SPECTRAL_BOX_TRANSPORT_H
#define OCTAFLOW_FEM_SPECTRAL_SPECTRAL_BOX_TRANSPORT_H

#include "fem/layout/sweep.h"

void spectral_box_transport(const Window *window, void *terms);

#endif
