/* The pressure equation of the wet cells alone, from sweeps over all cells.
 *
 * The sweeps are right at every fluid node, since all its cells are wet. At the shore they add the
 * dry cells, through which the stabilisation would let a difference of pressure drive a flux. Rows
 * for the shore's nodes mend that. Below, K_w, D_w and m_w are those of the wet cells.
 *
 * The multigrid keeps K. So a step solves K p = b + (K - K_w) p_old, in which the last term is the
 * dry source. What then leaks is only k times the gradient of the pressure's change. */
#ifndef OCTAFLOW_FLOW_BODIES_SHORE_H
#define OCTAFLOW_FLOW_BODIES_SHORE_H

#include "flow/bodies/shore_rows.h"

typedef struct {
  const Solid *solid;
  int32_t count;
  ShoreRows wet;               /* D_w / m_w, and then K_w */
  ShoreRows dry;               /* the dry cells' part of D^T, between nodes of the shore */
  ShoreWeights *sums, *shifts; /* by row; the first has the rows' last products */
  Vector3 *gradients;          /* D_w p / m_w, as of the last shore_accept */
  double *dry_source;          /* for the solid's whole list */
  double *gathered, *skeletons[4];
} Shore;

/* Collective, as are all that do not say otherwise. Borrows the solid. */
PetscErrorCode shore_create(const Solid *solid, Shore *shore);
void shore_destroy(Shore *shore);

/* Turns K p into K_w p at the solid nodes. */
void shore_mend_product(Shore *shore, const double *pressure, double *product);

/* This rank's integrals of |grad p|^2 over the dry cells. */
typedef struct {
  double of_pressure, of_change;
} DryIntegrals;

/* Finds the dry source and the gradient of a new pressure. The change is that from `old`, which the
 * last call must have had. `work` is a field. */
DryIntegrals shore_measure(Shore *shore, const double *pressure, const double *old, double *work);

/* Not collective. These two take the gradient from the last shore_measure: the first corrects the
 * shore's velocity by its change, and the second keeps it. */
void shore_correct(const Shore *shore, double step, double *const velocity[3]);
void shore_accept(Shore *shore);

/* Not collective. Adds a field, times the sign, to the kept gradient. */
void shore_shift_gradient(Shore *shore, double sign, double *const vector[3]);

/* Not collective. Each adds to the field. */
void shore_add_dry_source(const Shore *shore, double *source);
void shore_add_gradient(const Shore *shore, double factor, double *const vector[3]);

/* The source is factor * D^T of a vector field that is the bodies' velocity at the deep nodes, or
 * with `slides` false zero. Removes what the dry cells make of its other values at the shore, and
 * clears the deep nodes. */
void shore_mend_divergence(Shore *shore, double *const vector[3], bool slides, double factor,
                           double *source);

#endif
