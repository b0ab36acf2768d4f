#include "support/mapped_grid.h"

#include "base/points.h"
#include "geometry/cells/from_cells.h"

static void map_point(const MappedGrid *grid, double point[3]) {
  if (grid->map)
    grid->map(point);
}

/* Nodes lie on a lattice of half cells. */
static int32_t node_at(const MappedGrid *grid, int32_t first_node, const int position[3]) {
  int32_t node = 0;
  for (int axis = 2; axis >= 0; axis--) {
    const int last = 2 * grid->counts[axis];
    node = node * (last + 1) + (grid->closed[axis] ? position[axis] % last : position[axis]);
  }
  return first_node + node;
}

static void add_nodes(const MappedGrid *grid, HexMesh *cells) {
  const int *counts = grid->counts;
  for (int z = 0; z <= 2 * counts[2]; z++)
    for (int y = 0; y <= 2 * counts[1]; y++)
      for (int x = 0; x <= 2 * counts[0]; x++) {
        Vector3 point = {0.5 * x / counts[0], 0.5 * y / counts[1], 0.5 * z / counts[2]};
        map_point(grid, point);
        const int32_t node = hex_mesh_add_node(cells, point);
        ITEMS(Node, cells->nodes)[node].periodic = true;
      }
}

static void add_cell(const MappedGrid *grid, HexMesh *cells, int32_t first_node, const int at[3],
                     int turn) {
  const int first_axis = turn / 8 % 3, axis_step = 1 + turn / 24;
  int32_t nodes[27];
  for (int place = 0; place < 27; place++) {
    const int local[3] = {place % 3, place / 3 % 3, place / 9};
    int position[3];
    for (int axis = 0; axis < 3; axis++) {
      const int offset = local[(first_axis + axis * axis_step) % 3];
      position[axis] = 2 * at[axis] + (turn >> axis & 1 ? 2 - offset : offset);
    }
    const bool is_corner = local[0] != 1 && local[1] != 1 && local[2] != 1;
    nodes[place] = is_corner || grid->second_order ? node_at(grid, first_node, position) : NO_NODE;
  }
  hex_mesh_add_cell(cells, 27, nodes);
}

static void add_face(const MappedGrid *grid, HexMesh *cells, int32_t first_node, const int at[3],
                     int face, int32_t group) {
  const int axis = face / 2;
  int32_t corners[4];
  for (int corner = 0; corner < 4; corner++) {
    int position[3] = {2 * at[0], 2 * at[1], 2 * at[2]};
    position[axis] += 2 * (face % 2);
    position[(axis + 1) % 3] += 2 * (corner % 2);
    position[(axis + 2) % 3] += 2 * (corner / 2);
    corners[corner] = node_at(grid, first_node, position);
  }
  hex_mesh_add_face(cells, group, corners);
}

void mapped_grid_add(const MappedGrid *grid, HexMesh *cells) {
  static const char *const names[6] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
  const int *counts = grid->counts, total = counts[0] * counts[1] * counts[2];
  const int32_t first_node = (int32_t)cells->nodes.count;
  const size_t first_cell = cells->cells.count;
  unsigned seed = grid->scramble;
  int32_t groups[6];
  for (int face = 0; face < 6; face++)
    groups[face] = hex_mesh_add_group(cells, names[face], GROUP_SURFACE);
  add_nodes(grid, cells);
  for (int cell = 0; cell < total; cell++) {
    const int at[3] = {cell % counts[0], cell / counts[0] % counts[1],
                       cell / counts[0] / counts[1]};
    add_cell(grid, cells, first_node, at, grid->scramble ? rand_r(&seed) % 48 : 0);
    for (int face = 0; face < 6; face++)
      if (at[face / 2] == face % 2 * (counts[face / 2] - 1))
        add_face(grid, cells, first_node, at, face, groups[face]);
    Cell *added = ITEMS(Cell, cells->cells) + first_cell, last = added[cell];
    const int other = grid->scramble ? rand_r(&seed) % (cell + 1) : cell;
    added[cell] = added[other];
    added[other] = last;
  }
  for (int axis = 0; axis < 3; axis++) {
    Vector3 start = {0, 0, 0}, end = {axis == 0, axis == 1, axis == 2};
    map_point(grid, start);
    map_point(grid, end);
    point_difference(end, start, end);
    if (grid->periodic[axis])
      (void)hex_mesh_add_translation(cells, end);
  }
}

PetscErrorCode mapped_grid_create(const MappedGrid *grid, const CaseMesh *settings,
                                  CoarseMesh **mesh) {
  HexMesh cells;
  hex_mesh_init(&cells);
  mapped_grid_add(grid, &cells);
  const PetscErrorCode code = coarse_mesh_from_cells(&cells, settings, mesh);
  hex_mesh_reset(&cells);
  return code;
}
