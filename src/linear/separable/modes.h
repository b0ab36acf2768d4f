/* The eigenvectors of the stiffness over the mass along one axis of a grid. Their products over the
 * three axes make the pressure's matrix diagonal. */
#ifndef OCTAFLOW_LINEAR_SEPARABLE_MODES_H
#define OCTAFLOW_LINEAR_SEPARABLE_MODES_H

#include "linear/separable/grid.h"

enum { MODES_MULTIPLE = LANES > 4 ? LANES : 4 };

typedef struct {
  int count, padded;         /* the arrays have zeros up to the second, a multiple of that */
  double *values;            /* that of a constant is exactly zero */
  double *by_mode, *by_node; /* square, with a row for each mode or for each free node */
} Modes;

PetscErrorCode modes_create(const GridAxis *axis, int degree, Modes *modes);
void modes_destroy(Modes *modes);

#endif
