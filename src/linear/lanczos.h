/* The largest eigenvalue of one symmetric matrix over another, from below. */
#ifndef OCTAFLOW_LINEAR_LANCZOS_H
#define OCTAFLOW_LINEAR_LANCZOS_H

#include "fem/layout/level.h"

/* On fields in owned form. The input's ghosts may be written, if they are cleared again. */
typedef PetscErrorCode (*LinearMap)(const void *context, double *input, double *output);

typedef struct {
  const Level *level;
  LinearMap multiply, divide;
  const void *context;
} Pencil;

/* Collective. `start` must lie in the first matrix's range. The result is the margin times what was
 * found, rounded up so that the ranks' rounding errors do not change it; or zero if nothing
 * was found. */
PetscErrorCode lanczos_find_largest(Pencil pencil, double *start, int iterations, double margin,
                                    double *largest);

/* Collective. Adds to a field of zeros a pattern in owned form that alternates from node to node,
 * with uneven sizes. It does not depend on the ranks. */
void lanczos_form_start(const Level *level, double *field);

#endif
