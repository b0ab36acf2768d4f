/* For sweeps that pass a scalar between the nodes of each cell, whatever its shape. They go by
 * layers of the degree's height. */
#ifndef OCTAFLOW_FLOW_SCALARS_CELLS_H
#define OCTAFLOW_FLOW_SCALARS_CELLS_H

#include "fem/layout/sweep.h"
#include "flow/scalars/conditions.h"

/* Runs over the first nodes of a layer's cells. */
#define FOR_LAYER_CELLS(window, first)                                                             \
  for (ptrdiff_t across = (window)->level->side, row = 0; row < across - 1;                        \
       row += (window)->height)                                                                    \
    for (ptrdiff_t(first) = row * across; (first) < (row + 1) * across - 1;                        \
         (first) += (window)->height)

/* Runs over the nodes of one of them, which has n along an edge. */
#define FOR_CELL_NODES(n, side, first, node)                                                       \
  for (ptrdiff_t z = 0; z < ALONG_Z(n); z++)                                                       \
    for (ptrdiff_t y = 0; y < (n); y++)                                                            \
      for (ptrdiff_t x = 0, (node) = (first) + (side) * (y + (side)*z); x < (n); x++, (node)++)

static inline void cells_clear_output(const Window *window) {
  const size_t side = (size_t)window->level->side;
  memset(window->output[0], 0, sizeof(Lanes) * side * side * ALONG_Z(window->height + 1));
}

/* Collective. Unless it exists, makes the field of each node's mass over its number of cells. That
 * is zero at the fixed nodes. Release it with free. */
PetscErrorCode cells_find_shares(const ScalarConditions *conditions, double **shares);

/* Collective. Runs the sweep's box kernel on all its batches, with two inputs, and adds its output
 * over the mass to the target. */
void cells_sweep(const Space *space, Sweep sweep, double *target);

#endif
