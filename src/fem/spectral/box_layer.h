/* A layer of a box leaf, graded or not: the tensor product of three lines of elements. */
#ifndef OCTAFLOW_FEM_SPECTRAL_BOX_LAYER_H
#define OCTAFLOW_FEM_SPECTRAL_BOX_LAYER_H

#include "fem/graded/spacing.h"
#include "fem/layout/sweep.h"

typedef struct {
  const LineNode *along[3];        /* the last from the layer's first plane on */
  int own_planes;                  /* it leaves its top plane to the next layer */
  LineNode made[3][MAX_BLOCK + 1]; /* where the batch stores no such lines */
} BoxLayer;

/* At degree 1, each pair of cells stands for an element of degree 2. */
void box_layer_describe(const Window *window, BoxLayer *layer);

#endif
