/* What the momentum operator takes, and what it measures on its way. */
#ifndef OCTAFLOW_FEM_KERNELS_TERMS_H
#define OCTAFLOW_FEM_KERNELS_TERMS_H

#include "fem/lanes.h"

/* Each form is integrated by parts, and leaves out its term on the boundary. Products are taken at
 * each leaf's own nodes: the skew form then makes no energy, across hanging faces too. */
typedef enum {
  FORM_SKEW,       /* (u_j o D_j u_l - D_j^T (u_j o u_l)) / 2 */
  FORM_DIVERGENCE, /* -D_j^T (u_j o u_l) */
  FORM_QUADRATURE, /* -(u (x) u, grad f) - (div u u, f) / 2 */
  FORM_NONE        /* for the damping alone */
} ConvectionForm;

/* The share of the flux (u.n) u through the boundary that a convection form leaves out. */
static inline double form_boundary_share(ConvectionForm form) {
  return form == FORM_SKEW ? 0.5 : form != FORM_NONE;
}

/* The share of u . grad u. */
static inline double form_advective_share(ConvectionForm form) {
  return form == FORM_SKEW ? 0.5 : 0;
}

/* Sums and maxima over a velocity field. */
typedef struct {
  Lanes curl_squared, divergence_squared; /* integrals */
  Lanes rate_squared;                     /* the most cells crossed in unit time */
  Lanes speed_squared;
} Survey;

/* The rates of the part are in elements. Above degree 1 they count with the eigenvalue of
 * convection. */
KERNEL_INLINE void survey_add(Survey *whole, const Survey *part, double rate_of_element) {
  whole->curl_squared += part->curl_squared;
  whole->divergence_squared += part->divergence_squared;
  whole->rate_squared =
      lanes_max(whole->rate_squared, rate_of_element * rate_of_element * part->rate_squared);
  whole->speed_squared = lanes_max(whole->speed_squared, part->speed_squared);
}

typedef struct {
  ConvectionForm form;
  double viscosity;
  Survey *survey; /* optional; it is added to */
  double damping; /* of each element's highest modes; at degree 1, OPERATOR_DAMPING applies it */
  /* Optional, by batch and side of the leaves: 0 where the velocity is prescribed, else 1. Such
   * nodes do not move, so on boxes above degree 1 the survey's rate leaves them out. */
  Lanes (*free_sides)[SIDES];
  struct EddyStress *eddy; /* optional; see fem/eddy/eddy.h */
  double buoyancy;         /* of a scalar: its size; see line_unalias */
} MomentumTerms;

/* The transport operator's input after the velocity, and its outputs. */
enum { TRANSPORTED = DIM };
enum { TRANSPORT_INFLOW, TRANSPORT_TERMS };

#endif
