/* One cell of degree 1 at a time, for the few cells that the sweeps cannot treat like the rest. */
#ifndef OCTAFLOW_FEM_IMMERSED_CELL_FORMS_H
#define OCTAFLOW_FEM_IMMERSED_CELL_FORMS_H

#include "fem/space.h"

typedef struct {
  int32_t leaf, first; /* the second is its lowest node in the leaf */
  NodeRef corners[CORNERS];
} ListedCell;

/* How far each corner's node is from the first in a leaf. */
static inline int cell_corner_offset(const Space *space, int corner) {
  const int side = space->block + 1;
  return (corner & 1) + side * ((corner >> 1 & 1) + side * (corner >> 2));
}

/* The lowest node of a leaf's cell, x running fastest. */
static inline int cell_first_node(const Space *space, int cell) {
  const int block = space->block, side = block + 1;
  return cell % block + side * (cell / block % block + side * (cell / block / block));
}

ListedCell cell_in_leaf(const Space *space, int32_t leaf, int first);
void cell_find_points(const Space *space, const ListedCell *cell, Vector3 points[CORNERS]);

/* The corners' functions f at a place of the unit cube, and their derivatives along its axes. */
void cell_functions(const double place[3], double values[CORNERS], Vector3 slopes[CORNERS]);

/* Turns those derivatives into gradients, and returns the map's determinant. */
double cell_map_slopes(Vector3 points[CORNERS], Vector3 slopes[CORNERS]);

/* Integrals over the cell, by the Gauss points of the kernels. Start from {0}. */
typedef struct {
  Vector3 offsets[CORNERS]; /* of the corners from the first */
  double mass[CORNERS];
  double stiffness[CORNERS][CORNERS];
  Vector3 gradient[CORNERS][CORNERS]; /* of f_a grad f_b */
} CellForms;

/* They are computed only if the cell differs in shape from the last. Returns whether it does. */
bool cell_forms_update(const Space *space, const ListedCell *cell, CellForms *forms);

#endif
