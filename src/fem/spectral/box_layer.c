#include "fem/spectral/box_layer.h"

static void space_evenly(const Window *window, int axis, LineNode *line) {
  const int block = window->level->block, degree = window->height;
  const double *weights = basis_of_degree(degree)->weights;
  const Lanes length = window->batch->size[axis] * ((double)degree / block), inverse = 1 / length;
  for (int i = 0; i <= block; i++) {
    const int within = i & (degree - 1);
    line[i].weight = length * (weights[within] * (within == 0 && i > 0 && i < block ? 2 : 1));
    line[i].conductance = line[i].crossings = inverse;
  }
}

/* The weights stand to the mass as they do on even cells, and the narrower cell sets the rate, so
 * that the damping's eigenvalues keep their bound. */
static void pair_cells(const LineNode *cells, int block, LineNode *pairs) {
  for (int i = 0; i <= block; i++) {
    pairs[i].weight = cells[i].weight * (i % 2 ? 4.0 / 3 : 2.0 / 3);
    pairs[i].conductance = pairs[i].crossings =
        0.5 * lanes_max(cells[i - 1].conductance, cells[i].conductance);
  }
}

BoxLayer box_layer_describe(const Window *window) {
  static _Alignas(64) LineNode made[3][MAX_BLOCK + 1]; /* where the batch stores no such lines */
  const Level *level = window->level;
  BoxLayer layer = {.along = {made[0], made[1], made[2]},
                    .own_planes = ALONG_Z(window->height + window_is_last(window))};
  for (int axis = 0; axis < DIM; axis++) {
    const LineNode *stored = window->batch->lines[level->depth][axis];
    if (window->batch->is_graded && level->basis->degree > 1)
      layer.along[axis] = stored;
    else if (window->z == 0 && window->batch->is_graded)
      pair_cells(stored, level->block, made[axis]);
    else if (window->z == 0)
      space_evenly(window, axis, made[axis]);
  }
  if (DIM == 2)
    made[2][0] = unit_depth();
  layer.along[2] += window->z;
  return layer;
}
