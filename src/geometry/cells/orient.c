#include "geometry/cells/orient.h"

#include "base/error.h"

static const int STRIDES[3] = {1, 3, 9};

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

static int place_before_turn(Turn turn, int place) {
  int before = 0;
  for (int axis = 0; axis < 3; axis++) {
    const int position = place / STRIDES[axis] % 3;
    before += STRIDES[turn.from[axis]] * (turn.flips >> axis & 1 ? 2 - position : position);
  }
  return before;
}

/* The axes along which the place lies in the middle, as bits. */
static int middle_axes(int place) {
  return (place % 3 == 1) | (place / 3 % 3 == 1) << 1 | (place / 9 == 1) << 2;
}

/* Transfinite interpolation from the surrounding places. With the nodes of a 20-node cell, it
 * gives exactly that cell's serendipity map. */
static void fill_place(Vector3 lattice[27], int place) {
  const int middle = middle_axes(place);
  Vector3 sum = {0, 0, 0};
  for (int other = 0; other < 27; other++) {
    double weight = -1;
    for (int axis = 0; axis < 3; axis++)
      if (other / STRIDES[axis] % 3 != place / STRIDES[axis] % 3)
        weight *= middle >> axis & 1 ? -0.5 : 0;
    if (other != place && weight != 0)
      point_move(sum, weight, lattice[other]);
  }
  memcpy(lattice[place], sum, sizeof sum);
}

static void complete_lattice(const Node *nodes, const Cell *cell, Vector3 lattice[27]) {
  for (int middle = 0; middle < 8; middle++)
    for (int place = 0; place < 27; place++) {
      if (middle_axes(place) != middle)
        continue;
      if (cell->nodes[place] == NO_NODE)
        fill_place(lattice, place);
      else
        memcpy(lattice[place], nodes[cell->nodes[place]].point, sizeof(Vector3));
    }
}

/* Whether any node lies off the trilinear map of the corners. */
static bool is_curved(const Node *nodes, const Cell *cell, const TreeGeometry *straight) {
  const double tolerance = 1e-8 * tree_shortest_edge(straight);
  for (int place = 0; place < 27; place++) {
    if (cell->nodes[place] == NO_NODE || !middle_axes(place))
      continue;
    Vector3 point;
    for (int axis = 0; axis < 3; axis++)
      point[axis] = 0.5 * (place / STRIDES[axis] % 3);
    tree_map(straight, point, point);
    if (point_distance(point, nodes[cell->nodes[place]].point) > tolerance)
      return true;
  }
  return false;
}

static PetscErrorCode check_distinct_corners(const Node *nodes, const Cell *cell) {
  for (int corner = 1; corner < 8; corner++)
    for (int other = 0; other < corner; other++)
      if (cell->nodes[CORNER_PLACES[corner]] == cell->nodes[CORNER_PLACES[other]])
        return error_raise(ERROR_INPUT,
                           "element %" PRId64 " is collapsed: it has node %" PRId64
                           " at two corners. "
                           "Mesh that place with true hexahedra, such as an O-grid around an axis",
                           cell->label, nodes[cell->nodes[CORNER_PLACES[corner]]].label);
  return 0;
}

PetscErrorCode orient_cell(const Node *nodes, const Cell *cell, TreeGeometry *tree,
                           int32_t corner_nodes[8], bool *was_left_handed) {
  PetscCall(check_distinct_corners(nodes, cell));
  TreeGeometry given = {0};
  Vector3 lattice[27], axes[3], centre = {0.5, 0.5, 0.5};
  for (int corner = 0; corner < 8; corner++)
    memcpy(given.corners[corner], nodes[cell->nodes[CORNER_PLACES[corner]]].point, sizeof(Vector3));
  if (is_curved(nodes, cell, &given)) {
    complete_lattice(nodes, cell, lattice);
    given.lattice = lattice;
  }
  *was_left_handed = tree_tangents(&given, centre, axes) < 0;
  for (int axis = 0; axis < 3; axis++)
    direction_normalize(axes[axis]);
  const Turn turn = best_turn(axes, *was_left_handed);

  tree->label = cell->label;
  for (int corner = 0; corner < 8; corner++) {
    corner_nodes[corner] = cell->nodes[place_before_turn(turn, CORNER_PLACES[corner])];
    memcpy(tree->corners[corner], nodes[corner_nodes[corner]].point, sizeof(Vector3));
  }
  if (given.lattice) {
    PetscCall(PetscMalloc1(27, &tree->lattice));
    for (int place = 0; place < 27; place++)
      memcpy(tree->lattice[place], lattice[place_before_turn(turn, place)], sizeof(Vector3));
  }
  tree->is_box = !tree->lattice && tree_has_box_corners(tree);
  if (tree->is_box || !tree_is_tangled(tree))
    return 0;
  tree_map(tree, centre, centre);
  return error_raise(ERROR_INPUT,
                     "element %" PRId64
                     ", near (%g, %g, %g), is tangled: its volume is negative or zero in places. "
                     "Move its nodes or mesh that place again%s",
                     cell->label, centre[0], centre[1], centre[2],
                     tree->lattice ? "; Gmsh untangles curved cells with Mesh.HighOrderOptimize = 2"
                                   : "");
}
