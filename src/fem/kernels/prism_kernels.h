/* The operators of degree 1 on a batch that has a prism. */
#ifndef OCTAFLOW_FEM_KERNELS_PRISM_KERNELS_H
#define OCTAFLOW_FEM_KERNELS_PRISM_KERNELS_H

#include "fem/kernels/terms.h"
#include "fem/layout/sweep.h"

void prism_stiffness(const Window *window);
void prism_gradient(const Window *window);
void prism_divergence(const Window *window);
void prism_momentum(const Window *window, const MomentumTerms *terms); /* not FORM_QUADRATURE */
void prism_transport(const Window *window, const MomentumTerms *terms);

#endif
