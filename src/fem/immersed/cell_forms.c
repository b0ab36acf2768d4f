#include "fem/immersed/cell_forms.h"

#include "base/points.h"
#include "fem/kernels/cell.h"

ListedCell cell_in_leaf(const Space *space, int32_t leaf, int first) {
  ListedCell cell = {.leaf = leaf, .first = first};
  for (int corner = 0; corner < CORNERS; corner++)
    cell.corners[corner] =
        level_node_ref(&space->levels[0], leaf, first + cell_corner_offset(space, corner));
  return cell;
}

void cell_find_points(const Space *space, const ListedCell *cell, Vector3 points[CORNERS]) {
  for (int corner = 0; corner < CORNERS; corner++)
    space_node_point(space, cell->leaf, cell->first + cell_corner_offset(space, corner),
                     points[corner]);
}

void cell_functions(const double place[3], double values[CORNERS], Vector3 slopes[CORNERS]) {
  for (int corner = 0; corner < CORNERS; corner++) {
    Vector3 factors = {1, 1, 1};
    for (int axis = 0; axis < DIM; axis++)
      factors[axis] = corner >> axis & 1 ? place[axis] : 1 - place[axis];
    values[corner] = factors[0] * factors[1] * factors[2];
    for (int axis = 0; axis < 3; axis++)
      slopes[corner][axis] = (axis < DIM) * (corner >> axis & 1 ? 1 : -1) *
                             factors[(axis + 1) % 3] * factors[(axis + 2) % 3];
  }
}

double cell_map_slopes(Vector3 points[CORNERS], Vector3 slopes[CORNERS]) {
  Vector3 tangents[3] = {{0}, {0}, {0, 0, DIM == 2}}, normals[3];
  for (int corner = 0; corner < CORNERS; corner++)
    for (int axis = 0; axis < DIM; axis++)
      point_move(tangents[axis], slopes[corner][axis], points[corner]);
  for (int axis = 0; axis < 3; axis++)
    vector3_cross(tangents[(axis + 1) % 3], tangents[(axis + 2) % 3], normals[axis]);
  const double determinant = vector3_dot(tangents[0], normals[0]);
  for (int corner = 0; corner < CORNERS; corner++) {
    Vector3 gradient = {0, 0, 0};
    for (int axis = 0; axis < DIM; axis++)
      point_move(gradient, slopes[corner][axis] / determinant, normals[axis]);
    memcpy(slopes[corner], gradient, sizeof gradient);
  }
  return determinant;
}

/* Those of a box leaf are exact, so that all its cells agree. */
static void find_offsets(const Space *space, const ListedCell *cell, Vector3 offsets[CORNERS]) {
  const int32_t slot = space->batches.slot_of_leaf[cell->leaf];
  const Batch *batch = &space->batches.items[slot / LANES];
  if (batch->is_curved)
    cell_find_points(space, cell, offsets);
  for (int corner = CORNERS - 1; corner >= 0; corner--)
    for (int axis = 0; axis < 3; axis++)
      offsets[corner][axis] =
          batch->is_curved
              ? offsets[corner][axis] - offsets[0][axis]
              : (corner >> axis & 1 ? batch->size[axis][slot % LANES] / space->block : 0);
}

bool cell_forms_update(const Space *space, const ListedCell *cell, CellForms *forms) {
  Vector3 offsets[CORNERS];
  find_offsets(space, cell, offsets);
  bool is_same = true;
  for (int i = 0; i < 3 * CORNERS; i++)
    is_same &= offsets[i / 3][i % 3] == forms->offsets[i / 3][i % 3];
  if (is_same)
    return false;
  *forms = (CellForms){0};
  memcpy(forms->offsets, offsets, sizeof offsets);
  for (int point = 0; point < CORNERS; point++) {
    Vector3 place, gradients[CORNERS];
    double values[CORNERS];
    for (int axis = 0; axis < 3; axis++)
      place[axis] = point >> axis & 1 ? 1 - GAUSS_OFFSET : GAUSS_OFFSET;
    cell_functions(place, values, gradients);
    const double weight = GAUSS_WEIGHT * cell_map_slopes(offsets, gradients);
    for (int a = 0; a < CORNERS; a++) {
      forms->mass[a] += weight * values[a];
      for (int b = 0; b < CORNERS; b++) {
        forms->stiffness[a][b] += weight * vector3_dot(gradients[a], gradients[b]);
        point_move(forms->gradient[a][b], weight * values[a], gradients[b]);
      }
    }
  }
  return true;
}
