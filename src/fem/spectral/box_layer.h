/* A layer of a box leaf, graded or not: the tensor product of three lines of elements. */
#ifndef OCTAFLOW_FEM_SPECTRAL_BOX_LAYER_H
#define OCTAFLOW_FEM_SPECTRAL_BOX_LAYER_H

#include "fem/graded/spacing.h"
#include "fem/layout/sweep.h"

typedef struct {
  const LineNode *along[3]; /* the last from the layer's first plane on */
  int own_planes;           /* it leaves its top plane to the next layer */
} BoxLayer;

/* At degree 1, each pair of cells stands for an element of degree 2. The lines may be
 * those of the call for the batch's first layer. */
BoxLayer box_layer_describe(const Window *window);

#endif
