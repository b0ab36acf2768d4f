/* On a box every operator of degree 1 is a product of one-dimensional ones. A kernel combines the
 * rows around a row across y and z, and slides along x with the last three results in registers. */
#ifndef OCTAFLOW_FEM_KERNELS_BOX_ROWS_H
#define OCTAFLOW_FEM_KERNELS_BOX_ROWS_H

#include "fem/kernels/line_operators.h"
#include "fem/layout/sweep.h"

enum { TWO_MASSES = 6 * MASS_Z_FACTOR, WITH_DERIVATIVE = 2 * TWO_MASSES };

/* Gives each block its own copy of a kernel, whose rows then unroll. */
#define FOR_BLOCK(block, kernel, ...)                                                              \
  (!SPECIALISED    ? kernel(block, __VA_ARGS__)                                                    \
   : (block) == 16 ? kernel(16, __VA_ARGS__)                                                       \
   : (block) == 8  ? kernel(8, __VA_ARGS__)                                                        \
   : (block) == 4  ? kernel(4, __VA_ARGS__)                                                        \
   : (block) == 2  ? kernel(2, __VA_ARGS__)                                                        \
                   : kernel(1, __VA_ARGS__))

/* Makes room for the next of three values along x. */
KERNEL_INLINE void slide(Lanes values[3], Lanes next) {
  values[0] = values[1];
  values[1] = values[2];
  values[2] = next;
}

typedef struct {
  Lanes area[3], conductance[3], volume; /* of a cell; conductance: area over length */
} CellShape;

KERNEL_INLINE CellShape cell_shape(const Window *window) {
  const double fraction = 1.0 / window->level->block;
  const Lanes *size = window->batch->size;
  CellShape cell;
  UNROLLED for (int axis = 0; axis < 3; axis++) {
    const Lanes face = size[(axis + 1) % 3] * size[(axis + 2) % 3];
    cell.area[axis] = face * IN_FACE(fraction);
    cell.conductance[axis] = window->batch->conductance[axis] * ALONG_Z(fraction);
  }
  cell.volume = cell.area[0] * size[0] * fraction;
  return cell;
}

#endif
