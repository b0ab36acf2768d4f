/* Interpolation between two levels of a space, and its transpose. Neither moves a leaf. */
#ifndef OCTAFLOW_FEM_LEVEL_TRANSFER_H
#define OCTAFLOW_FEM_LEVEL_TRANSFER_H

#include "fem/layout/level.h"

/* Adds the interpolated values to the nodes that this rank owns. */
void level_prolong_add(const Level *coarse, const double *values, const Level *fine, double *sums);

/* Collective. Reads only the fine nodes that this rank owns. */
void level_restrict(const Level *fine, const double *values, const Level *coarse, double *sums);

/* The same without the halo exchange, so a coarse node's value is the sum over its entries. */
void level_restrict_to_shares(const Level *fine, const double *values, const Level *coarse,
                              double *shares);

#endif
