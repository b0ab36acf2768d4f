#include "flow/scalars/body_cells.h"

#include "fem/immersed/cut_cells.h"
#include "fem/immersed/wall_piece.h"
#include "geometry/bodies/bodies.h"

/* A node that only a smaller part of a cell joins to the fluid would hardly follow it. */
static const double LEAST_FRACTION = 0.01;

static void note_shape(const CellForms *forms, List *shapes) {
  CellShape shape = {0};
  memcpy(shape.mass, forms->mass, sizeof shape.mass);
  memcpy(shape.stiffness, forms->stiffness, sizeof shape.stiffness);
  for (int i = 0; i < CORNERS * CORNERS; i++)
    point_move(shape.gradients[i % CORNERS], 1, forms->gradient[i / CORNERS][i % CORNERS]);
  *(CellShape *)list_push(shapes) = shape;
}

static void measure_cell(const Space *space, const ListedCell *listed, BodyCell *cell) {
  WallPiece piece;
  double shares[CORNERS];
  wall_piece_find(space, listed, &piece);
  cut_cell_fluid_shares(piece.distances, shares);
  cell->body = piece.label.body;
  for (int corner = 0; corner < CORNERS; corner++)
    cell->fraction += shares[corner] / CORNERS;
  cell->fraction = fmax(cell->fraction, LEAST_FRACTION);
  for (int i = 0; i < piece.vertex_count; i++)
    cell->area += piece.vertices[i].area;
  Vector3 place = {0, 0, 0}, slopes[CORNERS];
  for (const WallVertex *vertex = piece.vertices; vertex < piece.vertices + piece.vertex_count;
       vertex++) {
    const double weight = vertex->area / cell->area;
    point_move(cell->point, weight, vertex->point);
    for (int axis = 0; axis < DIM; axis++)
      place[axis] += weight * ((1 - vertex->part) * (vertex->fluid >> axis & 1) +
                               vertex->part * (vertex->solid >> axis & 1));
  }
  point_move(cell->point, -1,
             space->forest->mesh->bodies->items[cell->body].images[piece.label.image]);
  cell_functions(place, cell->weights, slopes);
}

PetscErrorCode body_cells_create(const Space *space, BodyCells *cells) {
  *cells = (BodyCells){space, space->cut_cells.count, space->cut_cells.items,
                       .shapes = LIST_OF(CellShape)};
  PetscCall(PetscCalloc1(cells->count + 1, &cells->items));
  CellForms forms = {0};
  for (size_t i = 0; i < cells->count; i++) {
    if (cell_forms_update(space, &cells->listed[i], &forms))
      note_shape(&forms, &cells->shapes);
    cells->items[i].shape = (int32_t)cells->shapes.count - 1;
    measure_cell(space, &cells->listed[i], &cells->items[i]);
  }
  return 0;
}

void body_cells_destroy(BodyCells *cells) {
  (void)PetscFree(cells->items);
  list_reset(&cells->shapes);
}

void body_cells_add(const BodyCells *cells, size_t index, const double to_solid[CORNERS],
                    const double to_fluid[CORNERS], double *field) {
  const double *distance = cells->space->distance;
  for (int corner = 0; corner < CORNERS; corner++) {
    const NodeRef node = cells->listed[index].corners[corner];
    if (node >= 0) {
      field[node] += (distance[node] > 0 ? to_fluid : to_solid)[corner];
      continue;
    }
    NodeSources sources;
    level_node_sources(&cells->space->levels[0], node, &sources);
    for (int i = 0; i < sources.count; i++)
      field[sources.entries[i]] +=
          sources.weights[i] * (distance[sources.entries[i]] > 0 ? to_fluid : to_solid)[corner];
  }
}
