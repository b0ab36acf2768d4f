#include "geometry/cells/orient.h"

#include "base/error.h"
#include "geometry/cells/cell_map.h"

/* The tree's axis a runs along the cell's axis from[a], backwards if bit a of `flips` is set. */
typedef struct {
  const int *from;
  int flips;
} Turn;

static Turn best_turn(Vector3 axes[3], bool left_handed) {
  static const int orders[6][3] = {{0, 1, 2}, {1, 2, 0}, {2, 0, 1},
                                   {0, 2, 1}, {1, 0, 2}, {2, 1, 0}};
  /* Slightly askew, so that a cell at 45 degrees has one best turn, not two. */
  static const Vector3 targets[3] = {
      {1, 1.3e-4, 2.9e-4}, {-0.7e-4, 1.001, 4.7e-4}, {-1.9e-4, -1.1e-4, 1.0023}};
  double alignment[3][3], best_score = -INFINITY;
  for (int axis = 0; axis < 3; axis++)
    for (int from = 0; from < 3; from++)
      alignment[axis][from] = vector3_dot(targets[axis], axes[from]);
  Turn best = {orders[0], 0};
  for (int order = 0; order < 6; order++)
    for (int flips = 0; flips < 8; flips++) {
      const bool mirrors = (order >= 3) ^ ((flips ^ flips >> 1 ^ flips >> 2) & 1);
      double score = 0;
      for (int axis = 0; axis < 3; axis++)
        score += (flips >> axis & 1 ? -1 : 1) * alignment[axis][orders[order][axis]];
      if (mirrors == left_handed && score > best_score) {
        best_score = score;
        best = (Turn){orders[order], flips};
      }
    }
  return best;
}

static int place_before_turn(Turn turn, int intervals, int place) {
  int position[3], before[3];
  lattice_position(intervals, place, position);
  for (int axis = 0; axis < 3; axis++)
    before[turn.from[axis]] = turn.flips >> axis & 1 ? intervals - position[axis] : position[axis];
  return lattice_place(intervals, before);
}

PetscErrorCode orient_cell(const HexMesh *cells, const Cell *cell, TreeGeometry *tree,
                           int32_t corner_nodes[8], bool *was_left_handed) {
  const Node *nodes = ITEMS(Node, cells->nodes);
  CellMap map;
  PetscCall(cell_map_init(&map, cells, cell->label, cell->form, cell->nodes));
  TreeGeometry given = {.lattice = map.order > 1 ? map.points : NULL, .order = (uint8_t)map.order};
  Vector3 axes[3], centre = {0.5, 0.5, 0.5};
  for (int corner = 0; corner < 8; corner++)
    memcpy(given.corners[corner], nodes[cell->nodes[CORNER_PLACES[corner]]].point, sizeof(Vector3));
  /* The pieces of a cell take its hand, at their last corner, so that one that folds over shows. */
  const bool is_piece = nodes[cell->nodes[CORNER_PLACES[7]]].is_middle;
  *was_left_handed =
      (cell->form.hand ? cell->form.hand
                       : tree_tangents(&given, is_piece ? (Vector3){1, 1, 1} : centre, axes)) < 0;
  tree_tangents(&given, centre, axes);
  for (int axis = 0; axis < 3; axis++)
    direction_normalize(axes[axis]);
  const Turn turn = best_turn(axes, *was_left_handed);

  tree->label = cell->label;
  tree->is_of_tetrahedron = cell->form.hand != 0;
  for (int corner = 0; corner < 8; corner++) {
    corner_nodes[corner] = cell->nodes[place_before_turn(turn, 2, CORNER_PLACES[corner])];
    memcpy(tree->corners[corner], nodes[corner_nodes[corner]].point, sizeof(Vector3));
    tree->middle_corners |= (uint8_t)(nodes[corner_nodes[corner]].is_middle << corner);
  }
  if (given.lattice) {
    tree->order = given.order;
    PetscCall(PetscMalloc1(map.count, &tree->lattice));
    for (int place = 0; place < map.count; place++)
      memcpy(tree->lattice[place], map.points[place_before_turn(turn, map.order, place)],
             sizeof(Vector3));
  }
  tree->is_box = !tree->lattice && tree_has_box_corners(tree);
  return 0;
}

PetscErrorCode orient_refuse_tangled(const TreeGeometry *tree) {
  Vector3 centre = {0.5, 0.5, 0.5};
  tree_map(tree, centre, centre);
  return error_raise(ERROR_INPUT,
                     "element %" PRId64
                     ", near (%g, %g, %g), is tangled: its volume is negative or zero in places. "
                     "Move its nodes or mesh that place again%s",
                     tree->label, centre[0], centre[1], centre[2],
                     tree->lattice ? "; Gmsh untangles curved cells with Mesh.HighOrderOptimize = 2"
                                   : "");
}
