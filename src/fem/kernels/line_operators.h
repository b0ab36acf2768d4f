/* The trilinear element's operators along one line of a block, for cells of length one. */
#ifndef OCTAFLOW_FEM_KERNELS_LINE_OPERATORS_H
#define OCTAFLOW_FEM_KERNELS_LINE_OPERATORS_H

#include "fem/layout/batch.h"

/* The three-point operators at one node, which has one or two cells beside it. The values beyond
 * a block are zero. */
typedef struct {
  double cells, side; /* side: -1 at the block's start, 1 at its end, 0 between */
} Place;

KERNEL_INLINE Place place_at(int index, int block) {
  return (Place){(index > 0) + (index < block), (index > 0) - (index < block)};
}

#define INNER_PLACE ((Place){2, 0})

/* The compiler may not drop a product with zero by itself. */
KERNEL_INLINE Lanes with_end_term(Place at, Lanes sum, Lanes own) {
  return __builtin_constant_p(at.side) && at.side == 0 ? sum : sum + at.side * own;
}

KERNEL_INLINE Lanes six_masses(Place at, const Lanes v[3]) {
  return (v[0] + v[2]) + 2 * at.cells * v[1];
}

KERNEL_INLINE Lanes two_derivatives(Place at, const Lanes v[3]) {
  return with_end_term(at, v[2] - v[0], v[1]);
}

KERNEL_INLINE Lanes two_transposes(Place at, const Lanes v[3]) {
  return with_end_term(at, v[0] - v[2], v[1]);
}

KERNEL_INLINE Lanes stiffness(Place at, const Lanes v[3]) {
  return at.cells * v[1] - (v[0] + v[2]);
}

/* In 2D the pass along z leaves a value as it is. */
enum { MASS_Z_FACTOR = DIM == 3 ? 6 : 1 };

/* Times that factor. */
KERNEL_INLINE Lanes mass_along_z(Place at, const Lanes v[3]) {
  return DIM == 3 ? six_masses(at, v) : v[1];
}

/* A row with a zero before and after it: node x is entry x + 1. */
typedef Lanes PaddedRow[MAX_BLOCK + 3];

KERNEL_INLINE void pad_rows(PaddedRow *rows, int count, int block) {
  for (int i = 0; i < count; i++)
    rows[i][0] = rows[i][block + 2] = lanes_of(0);
}

#endif
