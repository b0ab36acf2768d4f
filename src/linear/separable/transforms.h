/* Takes values along an axis to the amplitudes of its modes, and back. */
#ifndef OCTAFLOW_LINEAR_SEPARABLE_TRANSFORMS_H
#define OCTAFLOW_LINEAR_SEPARABLE_TRANSFORMS_H

#include "linear/separable/modes.h"

/* A product is made in tiles that fill the registers. */
enum { TILE_ROWS = 4, TILE_WIDTH = LANES == 8 ? 5 : 3 };

typedef enum { TO_MODES, TO_NODES } Direction;

typedef struct {
  Lanes *values;
  ptrdiff_t stride;
} Rows;

/* Each row holds the whole axis, padded to vectors. `work` has room for them all. */
void transform_within_rows(const Modes *modes, Direction direction, int rows, Lanes *values,
                           Lanes *work);

/* There is a row of `width` vectors for each place of the axis. `from` and `to` may be the same. */
void transform_across_rows(const Modes *modes, Direction direction, ptrdiff_t width, Rows from,
                           Rows to, Lanes *work);

#endif
