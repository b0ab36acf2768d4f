/* The linear operators of degree 1 for graded leaves. */
#ifndef OCTAFLOW_FEM_GRADED_GRADED_KERNELS_H
#define OCTAFLOW_FEM_GRADED_GRADED_KERNELS_H

#include "fem/layout/sweep.h"

void graded_mass(const Window *window, void *unused);
void graded_stiffness(const Window *window, void *unused);
void graded_bound(const Window *window, void *unused);
void graded_gradient(const Window *window, void *unused);
void graded_divergence(const Window *window, void *unused);

#endif
