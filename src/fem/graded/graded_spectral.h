/* The linear operators of degree 2 and above for graded leaves. */
#ifndef OCTAFLOW_FEM_GRADED_GRADED_SPECTRAL_H
#define OCTAFLOW_FEM_GRADED_GRADED_SPECTRAL_H

#include "fem/layout/sweep.h"

void graded_spectral_mass(const Window *window, void *unused);
void graded_spectral_stiffness(const Window *window, void *unused);
void graded_spectral_bound(const Window *window, void *unused);
void graded_spectral_viscous(const Window *window, void *unused);
void graded_spectral_viscous_bound(const Window *window, void *unused);
void graded_spectral_gradient(const Window *window, void *unused);
void graded_spectral_divergence(const Window *window, void *unused);

#endif
