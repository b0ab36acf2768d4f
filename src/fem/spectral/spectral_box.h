/* The linear operators of degree 2 and above for box leaves, graded or not. */
#ifndef OCTAFLOW_FEM_SPECTRAL_SPECTRAL_BOX_H
#define OCTAFLOW_FEM_SPECTRAL_SPECTRAL_BOX_H

#include "fem/layout/sweep.h"

void spectral_box_mass(const Window *window, void *unused);
void spectral_box_stiffness(const Window *window, void *unused);
void spectral_box_bound(const Window *window, void *unused);
void spectral_box_viscous(const Window *window, void *unused);
void spectral_box_viscous_bound(const Window *window, void *unused);
void spectral_box_gradient(const Window *window, void *unused);
void spectral_box_divergence(const Window *window, void *unused);

#endif
