#include "fem/immersed/cut_cells.h"

#include "fem/immersed/distance.h"

enum { SPLITS = 4, PIECES = IN_BLOCK(SPLITS) }; /* of a cut cell, to measure the fluid in it */

PetscErrorCode cut_cells_new_indicator(const Space *space, double **is_fluid) {
  PetscCall(space_new_field(space, is_fluid));
  for (int32_t i = 0; i < space->size; i++)
    (*is_fluid)[i] = space->distance[i] > 0;
  return 0;
}

static void list_in_leaf(Space *space, int32_t leaf, const double *is_fluid) {
  double total = 0;
  for (int node = 0; node < space->leaf_nodes; node++)
    total += is_fluid[node];
  for (int cell = 0; total > 0 && total < space->leaf_nodes && cell < IN_BLOCK(space->block);
       cell++) {
    const int first = cell_first_node(space, cell);
    double sum = 0;
    for (int corner = 0; corner < CORNERS; corner++)
      sum += is_fluid[first + cell_corner_offset(space, corner)];
    if (sum > 0 && sum < CORNERS)
      *(ListedCell *)list_push(&space->cut_cells) = cell_in_leaf(space, leaf, first);
  }
}

typedef struct {
  double values[PIECES][CORNERS];
  Vector3 slopes[PIECES][CORNERS];
} PieceFunctions;

static const PieceFunctions *piece_functions(void) {
  static PieceFunctions functions;
  for (int piece = 0; piece < PIECES && functions.values[PIECES - 1][0] == 0; piece++) {
    Vector3 place;
    for (int axis = 0, rest = piece; axis < 3; axis++, rest /= SPLITS)
      place[axis] = (rest % SPLITS + 0.5) / SPLITS;
    cell_functions(place, functions.values[piece], functions.slopes[piece]);
  }
  return &functions;
}

/* A piece fills evenly as the wall passes through it, which is exact for a wall along a face. */
void cut_cell_fluid_shares(const double distances[CORNERS], double shares[CORNERS]) {
  const PieceFunctions *functions = piece_functions();
  memset(shares, 0, sizeof(double) * CORNERS);
  for (int piece = 0; piece < PIECES; piece++) {
    Vector3 slope = {0, 0, 0};
    double distance = 0;
    for (int corner = 0; corner < CORNERS; corner++) {
      distance += functions->values[piece][corner] * distances[corner];
      for (int axis = 0; axis < DIM; axis++)
        slope[axis] += functions->slopes[piece][corner][axis] * distances[corner];
    }
    const double width = vector3_norm(slope) / SPLITS;
    const double filled = 2 * fabs(distance) < width ? 0.5 + distance / width : distance > 0;
    for (int corner = 0; corner < CORNERS; corner++)
      shares[corner] += filled * functions->values[piece][corner] * CORNERS / PIECES;
  }
}

/* A solid node gains the fluid in its cut cells, and a fluid one loses the solid. */
static PetscErrorCode find_fluid_mass(Space *space) {
  const Level *level = &space->levels[0];
  PetscCall(space_new_field(space, &space->fluid_mass));
  PetscCall(space_new_field(space, &space->fluid_share));
  double *mass = space->fluid_mass;
  CellForms forms = {0};
  for (size_t index = 0; index < space->cut_cells.count; index++) {
    const ListedCell *cell = &ITEMS(ListedCell, space->cut_cells)[index];
    double distances[CORNERS], shares[CORNERS];
    for (int corner = 0; corner < CORNERS; corner++)
      distances[corner] = level_node_value(level, cell->corners[corner], space->distance);
    cell_forms_update(space, cell, &forms);
    cut_cell_fluid_shares(distances, shares);
    for (int corner = 0; corner < CORNERS; corner++) {
      NodeSources sources;
      level_node_sources(level, cell->corners[corner], &sources);
      for (int i = 0; i < sources.count; i++)
        mass[sources.entries[i]] += sources.weights[i] * forms.mass[corner] *
                                    (shares[corner] - (space->distance[sources.entries[i]] > 0));
    }
  }
  halo_combine(&level->halo, HALO_SUM, 1, (double *[]){mass + level->skeleton_start});
  level_clear_ghosts(level, mass);
  space->fluid_volume = 0;
  for (int32_t i = 0; i < space->size; i++) {
    mass[i] = fmax(mass[i] + (space->distance[i] > 0 ? space->owned_mass[i] : 0), 0);
    space->fluid_volume += mass[i];
    space->fluid_share[i] = mass[i] * space->inverse_mass[i];
  }
  space_share(space, 1, &space->fluid_share);
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, &space->fluid_volume, 1, MPI_DOUBLE, MPI_SUM, space->comm));
  return 0;
}

PetscErrorCode cut_cells_build(Space *space) {
  double *is_fluid, *values;
  space->cut_cells = LIST_OF(ListedCell);
  PetscCall(cut_cells_new_indicator(space, &is_fluid));
  PetscCall(PetscMalloc1(space->leaf_nodes, &values));
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    space_read_leaf(space, is_fluid, leaf, values);
    list_in_leaf(space, leaf, values);
  }
  free(is_fluid);
  PetscCall(PetscFree(values));
  return find_fluid_mass(space);
}
