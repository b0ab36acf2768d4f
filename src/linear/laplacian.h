/* The stiffness matrix of one level, without its fixed nodes, and its smoother. Fields go in and
 * come out in owned form; an input's ghosts are filled while a call runs, and cleared again. */
#ifndef OCTAFLOW_LINEAR_LAPLACIAN_H
#define OCTAFLOW_LINEAR_LAPLACIAN_H

#include "fem/layout/sweep.h"
#include "linear/lines/line_solver.h"
#include "linear/smoothing.h"

typedef struct {
  const Level *level;
  double *inverse_bound; /* of a diagonal matrix no smaller than K; zero at fixed nodes */
  int32_t *fixed, fixed_count;
  int degree; /* of the smoother */
  Smoothing smoothing;
  double top; /* of the spectrum that the smoother covers */
  double steps[MAX_SMOOTHER_DEGREE];
  LineSolver *lines; /* if not NULL, the smoother solves this in place of that diagonal */
  double *residual;  /* its work space */
  double *kept;      /* work space for the shared nodes */
  /* Optional: the parts of this space in which exact products are made to sum to zero. */
  const Space *space;
  const bool *balanced_parts;
} Laplacian;

/* Collective. `is_fixed` is a field that is not zero at the fixed nodes, or NULL. */
PetscErrorCode laplacian_create(const Level *level, const double *is_fixed, Smoothing smoothing,
                                Laplacian *laplacian);
PetscErrorCode laplacian_add_lines(Laplacian *laplacian, const Conductivities *conductivities,
                                   NetworkRule rule);

/* No higher than that of its Smoothing. */
void laplacian_set_degree(Laplacian *laplacian, int degree);

/* Collective. On a bent cell, the diagonal or the network is only estimated to be no smaller than
 * K. This measures it, and shortens the smoother's steps if need be. On skewed cells the bound is
 * loose, and the steps may grow. */
PetscErrorCode laplacian_fit_steps(Laplacian *laplacian);

void laplacian_destroy(Laplacian *laplacian);

/* Zeroes the ghosts and the fixed nodes. */
void laplacian_mask(const Laplacian *laplacian, double *field);
void laplacian_clear_fixed(const Laplacian *laplacian, double *field);

/* The exact matrix, on the finest level only. */
void laplacian_apply(const Laplacian *laplacian, double *x, double *product);

/* These use the stored stencils on curved leaves. */
void laplacian_apply_stored(const Laplacian *laplacian, double *x, double *product);
void laplacian_residual(const Laplacian *laplacian, const double *b, double *x, double *residual);
PetscErrorCode laplacian_smooth(const Laplacian *laplacian, double *b, bool x_is_zero, double *x);

/* These two take fields whose ghosts are filled, and leave them so. The second sends no message: a
 * node's residual is the sum of its entries on all ranks. */
PetscErrorCode laplacian_smooth_filled(const Laplacian *laplacian, const double *b, bool x_is_zero,
                                       double *x);
void laplacian_residual_shares(const Laplacian *laplacian, const double *b, const double *x,
                               double *shares);

/* The first of them, for an x whose ghosts agree to rounding only. They then do so to the bit. */
PetscErrorCode laplacian_smooth_to_agree(const Laplacian *laplacian, const double *b, double *x);

/* For both, with one exchange less: none from a zero x, and else one, after which the ghosts agree.
 * The result depends on where the ranks meet. */
bool laplacian_can_be_lean(const Laplacian *laplacian);
void laplacian_smooth_leanly(const Laplacian *laplacian, const double *b, bool x_is_zero,
                             double *x);

/* Collective. A diagonal matrix no smaller than K, as a field. */
void laplacian_bound(const Level *level, double *bound);

#endif
