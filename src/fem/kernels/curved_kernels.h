/* The operators of degree 1 on any leaf of the finest level. They integrate cell by cell from the
 * node positions, which is quicker than reading 91 stored coefficients a node, and hand extruded
 * leaves to the prism kernels. */
#ifndef OCTAFLOW_FEM_KERNELS_CURVED_KERNELS_H
#define OCTAFLOW_FEM_KERNELS_CURVED_KERNELS_H

#include "fem/layout/sweep.h"

void curved_stiffness(const Window *window, void *unused);
void curved_gradient(const Window *window, void *unused);
void curved_divergence(const Window *window, void *unused);
void curved_momentum(const Window *window, void *terms);
void curved_transport(const Window *window, void *terms);
void curved_mass(const Window *window, void *unused);

#endif
