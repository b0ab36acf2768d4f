/* A space that is one tensor product: a box without local refinement, however it is graded, whose
 * fixed nodes make up whole sides. */
#ifndef OCTAFLOW_LINEAR_SEPARABLE_GRID_H
#define OCTAFLOW_LINEAR_SEPARABLE_GRID_H

#include "fem/space.h"

/* Beyond this, an axis' eigenvectors take seconds to find. */
enum { MOST_GRID_INTERVALS = 512 };

/* Widths that differ by less than this part count as exactly equal. */
#define GRID_ROUNDING 1e-11

typedef struct {
  int intervals;
  bool is_periodic, is_fixed[2];
  double widths[MOST_GRID_INTERVALS]; /* of the elements */
  double starts[MOST_GRID_INTERVALS]; /* of the leaves */
} GridAxis;

typedef struct {
  const Space *space;
  GridAxis axes[3];
  bool is_exact; /* all cells have those widths, to rounding */
} Grid;

/* Collective. `is_fixed` is a field that is not zero at the fixed nodes, or NULL. */
PetscErrorCode grid_recognise(const Space *space, const double *is_fixed, Grid *grid,
                              bool *is_grid);

/* The nodes along the axis that are not fixed, each counted once. */
static inline int grid_free_count(const GridAxis *axis) {
  return axis->intervals + !axis->is_periodic - axis->is_fixed[0] - axis->is_fixed[1];
}

/* The leaf's first node along each axis. */
void grid_locate_leaf(const Grid *grid, int32_t leaf, int first[3]);

#endif
