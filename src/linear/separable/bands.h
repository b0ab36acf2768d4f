/* Solves (K + value M) x = b along one axis that is not periodic, for many values at once. Once the
 * other axes are diagonal this is all that is left, and it takes fewer operations than two more
 * transforms. */
#ifndef OCTAFLOW_LINEAR_SEPARABLE_BANDS_H
#define OCTAFLOW_LINEAR_SEPARABLE_BANDS_H

#include "linear/separable/transforms.h"

/* The eigenvectors of an element of length one whose ends are held. */
typedef struct {
  double vectors[MAX_DEGREE - 1][MAX_DEGREE - 1], values[MAX_DEGREE - 1];
  double couplings[2][MAX_DEGREE - 1]; /* their stiffness with each end */
  double integrals[MAX_DEGREE - 1];
} InnerModes;

typedef struct {
  int degree;
  GridAxis axis;
  InnerModes inner;
  double end_stiffness, end_mass; /* of the element's ends with each other */
  double length, *weights;        /* of the axis and of its nodes */
  Lanes *work;
} Bands;

PetscErrorCode bands_create(const GridAxis *axis, int degree, Bands *bands);
void bands_destroy(Bands *bands);

/* In place, on a row of up to TILE_WIDTH vectors for each free node. Where the matrix is singular,
 * b loses its sum in proportion to the mass, and x has the mean zero. */
void bands_solve(const Bands *bands, int width, const Lanes *values, Rows column);

#endif
