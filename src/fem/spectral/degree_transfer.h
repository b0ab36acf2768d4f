/* Kernels on the layers of a level of degree 2 or 4, which reach into the level of twice that. */
#ifndef OCTAFLOW_FEM_SPECTRAL_DEGREE_TRANSFER_H
#define OCTAFLOW_FEM_SPECTRAL_DEGREE_TRANSFER_H

#include "fem/layout/sweep.h"

/* Their context. */
typedef struct {
  const Level *fine;
  const double *source;
  double *target;
} FineField;

void degree_prolong(const Window *window, void *field);
void degree_restrict(const Window *window, void *field);

#endif
