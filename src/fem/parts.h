/* Sums and shifts over each part of a mesh whose volumes do not all touch. Calls are collective.
 * Where `chosen` has a flag for each part, the other parts are left alone. */
#ifndef OCTAFLOW_FEM_PARTS_H
#define OCTAFLOW_FEM_PARTS_H

#include "fem/space.h"

/* Fills in the space's members about parts. It needs the mass. */
PetscErrorCode parts_build(Space *space);

/* For each part, the sum of weights times values over the entries of all ranks. */
void parts_sum(const Space *space, const double *weights, const double *values, double *sums);

/* Shifts a field to a mean of zero. */
void parts_remove_means(const Space *space, const bool *chosen, double *field);

/* Takes a multiple of the mass from a field in owned form, so that its entries sum to zero. */
void parts_remove_totals(const Space *space, const bool *chosen, double *field);

#endif
