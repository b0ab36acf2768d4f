/* The largest eigenvalue of the viscous stiffness over the mass, which limits an explicit step. */
#ifndef OCTAFLOW_LINEAR_SPECTRUM_H
#define OCTAFLOW_LINEAR_SPECTRUM_H

#include "fem/space.h"

/* Collective. Gives a little more than that eigenvalue, for fields that are zero at the held nodes.
 * `bound` is the elements' own, and no smaller. `work` is a field. */
PetscErrorCode spectrum_find_top(const Space *space, int32_t held_count, const int32_t *held,
                                 double *work, double *bound, double *top);

#endif
