/* The operators on one plane of a batch, for sweep_run. With trilinear functions f_a:
 *
 *   stiffness   K = (grad f_a, grad f_b)          1 field to 1
 *   gradient    D_j = (f_a, d_j f_b)              1 to 3
 *   divergence  the sum of D_j^T, a weak -div     3 to 1
 *   momentum    viscosity K u + C(u)              3 to 3
 *
 * Box kernels factor the operators into three one-dimensional ones. Curved kernels integrate cell
 * by cell from the node positions, which is quicker than reading 91 stored coefficients a node.
 * They hand extruded leaves to the kernels of prism.h. */
#ifndef OCTAFLOW_FEM_KERNELS_H
#define OCTAFLOW_FEM_KERNELS_H

#include "fem/sweep.h"

/* Each form is integrated by parts, and leaves out its term on the boundary. Products are taken at
 * each leaf's own nodes: the skew form then makes no energy, across hanging faces too. */
typedef enum {
  FORM_SKEW,       /* (u_j o D_j u_l - D_j^T (u_j o u_l)) / 2 */
  FORM_DIVERGENCE, /* -D_j^T (u_j o u_l) */
  FORM_QUADRATURE  /* -(u (x) u, grad f) - (div u u, f) / 2; the curved kernel only */
} ConvectionForm;

/* The share of the flux (u.n) u through the boundary that a convection form leaves out. */
static inline double form_boundary_share(ConvectionForm form) {
  return form == FORM_SKEW ? 0.5 : 1;
}

typedef struct {
  ConvectionForm form;
  double viscosity;
} MomentumTerms;

void box_stiffness(const Window *window, void *unused);
void box_gradient(const Window *window, void *unused);
void box_divergence(const Window *window, void *unused);
void box_momentum(const Window *window, void *terms);
void box_mass(const Window *window, void *unused);
void box_bound(const Window *window, void *unused);

/* On the finest level only. They take box batches too. */
void curved_stiffness(const Window *window, void *unused);
void curved_gradient(const Window *window, void *unused);
void curved_divergence(const Window *window, void *unused);
void curved_momentum(const Window *window, void *terms);
void curved_mass(const Window *window, void *unused);

/* From the stored single-precision stencils, on any level. */
void stencil_stiffness(const Window *window, void *unused);
void stencil_bound(const Window *window, void *unused);

/* Collective. Hands K x to the finisher. `used` is a field to prefetch for it, or NULL. */
static inline void sweep_stiffness(const Level *level, PlaneKernel curved_kernel, const double *x,
                                   RunFinisher finish, void *context, const double *used) {
  sweep_run(level, &(Sweep){.input_count = 1,
                            .output_count = 1,
                            .inputs = {x},
                            .box_kernel = box_stiffness,
                            .curved_kernel = curved_kernel,
                            .finish = finish,
                            .finish_context = context,
                            .finish_fields = {used}});
}

/* Collective. Hands the sum of D_j^T v_j to the finisher. */
static inline void sweep_divergence(const Level *level, double *const v[3], RunFinisher finish,
                                    void *context) {
  sweep_run(level, &(Sweep){.input_count = 3,
                            .output_count = 1,
                            .inputs = {v[0], v[1], v[2]},
                            .box_kernel = box_divergence,
                            .curved_kernel = curved_divergence,
                            .finish = finish,
                            .finish_context = context});
}

/* Sums and maxima over the cells of a velocity field, taken at their centres. */
typedef struct {
  Lanes curl_squared, divergence_squared; /* integrals */
  Lanes rate_squared;                     /* the most cells crossed in unit time */
  Lanes speed_squared;
} Survey;

void survey_cells(const Window *window, Survey *survey);

#endif
