/* The integrals of a leaf's functions over that leaf alone. Unlike the mass they keep periodic
 * images and hanging nodes apart. `points` are the leaf's. */
#ifndef OCTAFLOW_FEM_LEAF_WEIGHTS_H
#define OCTAFLOW_FEM_LEAF_WEIGHTS_H

#include "fem/space.h"

/* One axis of a box leaf, graded or not. */
typedef struct {
  int count;
  double places[MAX_BLOCK + 1], weights[MAX_BLOCK + 1];
} LeafLine;

/* In 2D the third has one node of weight 1. */
void leaf_find_lines(const Space *space, Vector3 *points, LeafLine lines[3]);

/* By leaf and node, for leaves of any shape. Release them with PetscFree. */
PetscErrorCode leaf_weights_create(const Space *space, double **weights);

#endif
