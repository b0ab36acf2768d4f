/* What the momentum operator takes, and what it measures on its way. */
#ifndef OCTAFLOW_FEM_KERNELS_TERMS_H
#define OCTAFLOW_FEM_KERNELS_TERMS_H

#include "fem/lanes.h"

/* Each form is integrated by parts, and leaves out its term on the boundary. Products are taken at
 * each leaf's own nodes: the skew form then makes no energy, across hanging faces too. */
typedef enum {
  FORM_SKEW,       /* (u_j o D_j u_l - D_j^T (u_j o u_l)) / 2 */
  FORM_DIVERGENCE, /* -D_j^T (u_j o u_l) */
  FORM_QUADRATURE  /* -(u (x) u, grad f) - (div u u, f) / 2 */
} ConvectionForm;

/* The share of the flux (u.n) u through the boundary that a convection form leaves out. */
static inline double form_boundary_share(ConvectionForm form) {
  return form == FORM_SKEW ? 0.5 : 1;
}

/* Sums and maxima over a velocity field. */
typedef struct {
  Lanes curl_squared, divergence_squared; /* integrals */
  Lanes rate_squared;                     /* the most cells crossed in unit time */
  Lanes speed_squared;
} Survey;

typedef struct {
  ConvectionForm form;
  double viscosity;
  Survey *survey; /* optional; it is added to */
} MomentumTerms;

#endif
