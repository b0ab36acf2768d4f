/* The eigenvectors of the stiffness over the mass along one axis of a grid. Their products over the
 * three axes make the pressure's matrix diagonal.
 *
 * On an axis that is its own mirror image each vector is even or odd, so two matrices of half the
 * size do the work of one. The values along the axis then stand folded: those of the first half in
 * the even part, and their mirror images at the same places of the odd part. */
#ifndef OCTAFLOW_LINEAR_SEPARABLE_MODES_H
#define OCTAFLOW_LINEAR_SEPARABLE_MODES_H

#include "linear/separable/grid.h"

enum { EVEN, ODD };

typedef struct {
  int start, count;
  int stride;                /* of the matrices, which have zeros beyond the count */
  double *by_mode, *by_node; /* square, with a row for each mode or for each node */
} ModePart;

typedef struct {
  int size; /* of both parts, with their padding */
  ModePart parts[2];
  int places[MOST_GRID_INTERVALS + 1]; /* of the nodes; -1 for a fixed one */
  double *values;                      /* that of a constant is exactly zero */
  double *is_paired;                   /* 1 for each node of the odd part, then zeros */
} Modes;

/* On an element of length one. */
typedef struct {
  double stiffness[MAX_LINE_NODES][MAX_LINE_NODES], mass[MAX_LINE_NODES][MAX_LINE_NODES];
} ElementMatrices;

ElementMatrices modes_element_matrices(int degree);

/* The places that the larger part takes. */
int modes_largest_part(const GridAxis *axis, int degree);

/* Each part is padded to a multiple of `padding`, which is 1 or LANES. */
PetscErrorCode modes_create(const GridAxis *axis, int degree, int padding, Modes *modes);

/* Only the size and the places, for an axis that is not transformed: its free nodes in a row. */
void modes_keep_nodes(const GridAxis *axis, Modes *modes);

void modes_destroy(Modes *modes);

#endif
