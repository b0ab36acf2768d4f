/* The operators of degree 1 on axis-aligned boxes, factored into one-dimensional ones. */
#ifndef OCTAFLOW_FEM_KERNELS_BOX_KERNELS_H
#define OCTAFLOW_FEM_KERNELS_BOX_KERNELS_H

#include "fem/layout/sweep.h"

void box_stiffness(const Window *window, void *unused);
void box_gradient(const Window *window, void *unused);
void box_divergence(const Window *window, void *unused);
void box_mass(const Window *window, void *unused);
void box_bound(const Window *window, void *unused);

#endif
