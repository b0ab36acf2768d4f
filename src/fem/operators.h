/* The operators of the method, for whichever element a level has. */
#ifndef OCTAFLOW_FEM_OPERATORS_H
#define OCTAFLOW_FEM_OPERATORS_H

#include "fem/kernels/terms.h"
#include "fem/layout/sweep.h"

/* With the nodes' functions f_a. Only the rough stiffness and the bound exist on coarser levels. */
typedef enum {
  OPERATOR_MASS, /* no field to 1: the integral of each function */
  /* 1 to 1: the pressure's K = (grad f_a, grad f_b). From degree 4 on it has a penalty on the
     highest modes. */
  OPERATOR_STIFFNESS,
  OPERATOR_ROUGH_STIFFNESS, /* the same, but it may have single-precision coefficients */
  OPERATOR_BOUND,           /* none to 1: a diagonal matrix no smaller than that */
  OPERATOR_VISCOUS,         /* the rough stiffness without the penalty */
  OPERATOR_VISCOUS_BOUND,   /* a bound of that which is tight as a multiple of the mass */
  OPERATOR_GRADIENT,        /* 1 to DIM: D_j = (f_a, d_j f_b) */
  OPERATOR_DIVERGENCE,      /* DIM to 1: the sum of D_j^T, a weak -div */
  OPERATOR_MOMENTUM, /* DIM to DIM: viscosity K u + C(u); its kernel context is MomentumTerms */
  /* The same context, with FORM_NONE. At degree 1 it damps each pair of cells like an element of
     degree 2. */
  OPERATOR_DAMPING,
  /* u and a scalar c to 2: OPERATOR_DIVERGENCE of u, and what OPERATOR_MOMENTUM would do to c as a
     further component. The same context, with FORM_SKEW and no survey. */
  OPERATOR_TRANSPORT,
  OPERATOR_TRANSPORT_DAMPING /* to that as OPERATOR_DAMPING is to OPERATOR_MOMENTUM */
} Operator;

/* The largest eigenvalue of a damping of 1, over the rate that the same sweep's survey finds. */
double operator_damping_ratio(const Level *level);

/* Collective. Gives the sweep its counts and kernels, and runs it. */
void operator_apply(const Level *level, Operator which, Sweep sweep);

/* Collective. Both operators; where it pays in one sweep, which reads the velocity once. */
void operator_apply_momentum_and_transport(const Level *level, Sweep momentum, Sweep transport);

/* Collective. An operator with one input. `used` is a field to prefetch for the finisher, or NULL.
 */
static inline void operator_apply_to(const Level *level, Operator which, const double *x,
                                     RunFinisher finish, void *context, const double *used) {
  operator_apply(
      level, which,
      (Sweep){.inputs = {x}, .finish = finish, .finish_context = context, .finish_fields = {used}});
}

/* Collective. Applies a scalar's operator to each component of a vector, and stores the results. On
 * a sector, a loop over the components would not do. */
void operator_apply_to_components(const Level *level, Operator which, double *const vector[3],
                                  double *const results[3]);

/* Collective. The same for the gradient: sums[l][j] is D_j of component l. */
void operator_vector_gradient(const Level *level, double *const vector[3], double *sums[3][3]);

/* Collective. Hands the sum of D_j^T v_j to the finisher. */
static inline void operator_divergence(const Level *level, double *const v[3], RunFinisher finish,
                                       void *context) {
  operator_apply(
      level, OPERATOR_DIVERGENCE,
      (Sweep){.inputs = {v[0], v[1], v[2]}, .finish = finish, .finish_context = context});
}

#endif
