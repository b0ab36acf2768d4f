/* The cut cells' shapes, kept since the scalars need them at every step. */
#ifndef OCTAFLOW_FLOW_SCALARS_BODY_CELLS_H
#define OCTAFLOW_FLOW_SCALARS_BODY_CELLS_H

#include "fem/immersed/cell_forms.h"

/* Neighbours of one shape share it. */
typedef struct {
  double mass[CORNERS], stiffness[CORNERS][CORNERS];
  Vector3 gradients[CORNERS]; /* the integral of each function's */
} CellShape;

typedef struct {
  int32_t shape;
  int body;
  double fraction;         /* of the cell that is fluid */
  double area;             /* of the wall in it */
  Vector3 point;           /* the middle of that, as its body sees it */
  double weights[CORNERS]; /* of the corners' values there */
} BodyCell;

typedef struct {
  const Space *space;
  size_t count;
  const ListedCell *listed; /* the space's */
  BodyCell *items;
  List shapes;
} BodyCells;

PetscErrorCode body_cells_create(const Space *space, BodyCells *cells);
void body_cells_destroy(BodyCells *cells);

static inline const CellShape *body_cells_shape(const BodyCells *cells, size_t index) {
  return &ITEMS(CellShape, cells->shapes)[cells->items[index].shape];
}

/* Adds to each node of a cell: the first of its corner's values if it is solid, else the second. */
void body_cells_add(const BodyCells *cells, size_t index, const double to_solid[CORNERS],
                    const double to_fluid[CORNERS], double *field);

#endif
