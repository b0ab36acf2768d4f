/* The exact operators of degree 2 and above on a layer of curved elements of the finest level. They
 * find the metric from the node positions, which is quicker than reading it. */
#ifndef OCTAFLOW_FEM_SPECTRAL_SPECTRAL_CURVED_H
#define OCTAFLOW_FEM_SPECTRAL_SPECTRAL_CURVED_H

#include "fem/layout/sweep.h"

void spectral_curved_mass(const Window *window, void *unused);
void spectral_curved_stiffness(const Window *window, void *unused);
void spectral_curved_gradient(const Window *window, void *unused);
void spectral_curved_divergence(const Window *window, void *unused);
void spectral_curved_momentum(const Window *window, void *terms);
void spectral_curved_transport(const Window *window, void *terms);

#endif
