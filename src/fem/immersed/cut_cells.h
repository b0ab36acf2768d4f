/* A cell is wet if one of the nodes that make it up is in the fluid, and else dry. A wet cell with
 * a solid node is cut. */
#ifndef OCTAFLOW_FEM_IMMERSED_CUT_CELLS_H
#define OCTAFLOW_FEM_IMMERSED_CUT_CELLS_H

#include "fem/immersed/cell_forms.h"

/* Collective. From the space's distance, fills in its cut cells and its fluid's mass and volume. */
PetscErrorCode cut_cells_build(Space *space);

/* A new field that is 1 in the fluid and 0 in the solid. */
PetscErrorCode cut_cells_new_indicator(const Space *space, double **is_fluid);

/* Whether a corner of the cell has a positive value, among those of its leaf. */
static inline bool cell_has_positive(const Space *space, const double *leaf_values, int first) {
  for (int corner = 0; corner < CORNERS; corner++)
    if (leaf_values[first + cell_corner_offset(space, corner)] > 0)
      return true;
  return false;
}

/* Whether all its corners have one. */
static inline bool cell_is_positive(const Space *space, const double *leaf_values, int first) {
  for (int corner = 0; corner < CORNERS; corner++)
    if (leaf_values[first + cell_corner_offset(space, corner)] <= 0)
      return false;
  return true;
}

/* For each corner, the part of its function's integral that lies in the fluid. */
void cut_cell_fluid_shares(const double distances[CORNERS], double shares[CORNERS]);

#endif
