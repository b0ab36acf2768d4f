/* The trilinear element's operators along one line of a graded leaf. The derivatives do not depend
 * on the lengths, and so are those of a box. */
#ifndef OCTAFLOW_FEM_GRADED_GRADED_LINE_H
#define OCTAFLOW_FEM_GRADED_GRADED_LINE_H

#include "fem/graded/spacing.h"
#include "fem/kernels/line_operators.h"
#include "fem/layout/sweep.h"

KERNEL_INLINE const LineNode *window_line(const Window *window, int axis) {
  return window->batch->lines[window->level->depth][axis];
}

/* A node's rows of the two matrices. */
typedef struct {
  Lanes mass[3], conductance[2];
} LineRow;

KERNEL_INLINE LineRow line_row(const LineNode *node) {
  return (LineRow){{node[-1].next_mass, node->own_mass, node->next_mass},
                   {node[-1].conductance, node->conductance}};
}

KERNEL_INLINE Lanes row_mass(const LineRow *row, const Lanes v[3]) {
  return row->mass[0] * v[0] + row->mass[1] * v[1] + row->mass[2] * v[2];
}

/* By differences, so that thin cells do not magnify the rounding of a large constant. */
KERNEL_INLINE Lanes row_stiffness(const LineRow *row, const Lanes v[3]) {
  return row->conductance[0] * (v[1] - v[0]) + row->conductance[1] * (v[1] - v[2]);
}

/* In 2D the pass along z leaves a value as it is. */
KERNEL_INLINE Lanes column_mass(const LineRow *row, const Lanes v[3]) {
  return DIM == 3 ? row_mass(row, v) : v[1];
}

/* A term that the pass along z brings, after the mass along y. Adding -0.0 costs nothing. */
KERNEL_INLINE Lanes row_mass_from_z(const LineRow *row, const Lanes v[3]) {
  return DIM == 3 ? row_mass(row, v) : lanes_of(-0.0);
}

/* A node's values in the three planes of the window. */
#define WINDOW_COLUMN(window, field, node)                                                         \
  ((const Lanes[3]){(window)->input[field][BELOW][node], (window)->input[field][HERE][node],       \
                    (window)->input[field][ABOVE][node]})

/* A member of the entries at x in three rows. */
#define ACROSS_ROWS(rows, x, member)                                                               \
  ((const Lanes[3]){(rows)[0][x].member, (rows)[1][x].member, (rows)[2][x].member})

/* The rows around y, of which a ring keeps three. Beyond the block they are `outside`. */
#define RING_AROUND(ring, outside, y, block)                                                       \
  {                                                                                                \
    (y) > 0 ? (ring)[((y) + 2) % 3] : (outside), (ring)[(y) % 3],                                  \
        (y) < (block) ? (ring)[((y) + 1) % 3] : (outside)                                          \
  }

#endif
