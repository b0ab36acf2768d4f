#include "formats/gmsh/gmsh_types.h"

/* An incomplete element has only the first nodes of the complete one: those on its edges. */
static const struct {
  CellKind kind;
  int order, node_count;
} TYPES[] = {[1] = {CELL_LINE, 1, 2},
             [8] = {CELL_LINE, 2, 3},
             [26] = {CELL_LINE, 3, 4},
             [27] = {CELL_LINE, 4, 5},
             [2] = {CELL_TRIANGLE, 1, 3},
             [9] = {CELL_TRIANGLE, 2, 6},
             [20] = {CELL_TRIANGLE, 3, 9},
             [21] = {CELL_TRIANGLE, 3, 10},
             [22] = {CELL_TRIANGLE, 4, 12},
             [23] = {CELL_TRIANGLE, 4, 15},
             [3] = {CELL_QUADRILATERAL, 1, 4},
             [16] = {CELL_QUADRILATERAL, 2, 8},
             [10] = {CELL_QUADRILATERAL, 2, 9},
             [39] = {CELL_QUADRILATERAL, 3, 12},
             [36] = {CELL_QUADRILATERAL, 3, 16},
             [40] = {CELL_QUADRILATERAL, 4, 16},
             [37] = {CELL_QUADRILATERAL, 4, 25},
             [4] = {CELL_TETRAHEDRON, 1, 4},
             [11] = {CELL_TETRAHEDRON, 2, 10},
             [137] = {CELL_TETRAHEDRON, 3, 16},
             [29] = {CELL_TETRAHEDRON, 3, 20},
             [32] = {CELL_TETRAHEDRON, 4, 22},
             [30] = {CELL_TETRAHEDRON, 4, 35},
             [6] = {CELL_PRISM, 1, 6},
             [18] = {CELL_PRISM, 2, 15},
             [13] = {CELL_PRISM, 2, 18},
             [111] = {CELL_PRISM, 3, 24},
             [90] = {CELL_PRISM, 3, 40},
             [112] = {CELL_PRISM, 4, 33},
             [91] = {CELL_PRISM, 4, 75},
             [5] = {CELL_HEXAHEDRON, 1, 8},
             [17] = {CELL_HEXAHEDRON, 2, 20},
             [12] = {CELL_HEXAHEDRON, 2, 27},
             [99] = {CELL_HEXAHEDRON, 3, 32},
             [92] = {CELL_HEXAHEDRON, 3, 64},
             [100] = {CELL_HEXAHEDRON, 4, 44},
             [93] = {CELL_HEXAHEDRON, 4, 125}};

/* Each digit is one of the element's corners. */
static const char *const EDGES[CELL_KIND_COUNT][13] = {
    [CELL_LINE] = {"01"},
    [CELL_TRIANGLE] = {"01", "12", "20"},
    [CELL_QUADRILATERAL] = {"01", "12", "23", "30"},
    [CELL_TETRAHEDRON] = {"01", "12", "20", "30", "32", "31"},
    [CELL_PRISM] = {"01", "02", "03", "12", "14", "25", "34", "35", "45"},
    [CELL_HEXAHEDRON] = {"01", "03", "04", "12", "15", "23", "26", "37", "45", "47", "56", "67"}};
static const char *const FACES[CELL_KIND_COUNT][7] = {
    [CELL_TETRAHEDRON] = {"021", "013", "032", "312"},
    [CELL_PRISM] = {"021", "345", "0143", "0352", "1254"},
    [CELL_HEXAHEDRON] = {"0321", "0154", "0473", "1265", "2376", "4567"}};

/* An element, or a smaller one within it: its first place, and the steps along its axes. */
typedef struct {
  CellKind kind;
  int intervals, origin, steps[3];
} Piece;

static int corner_place(const Piece *piece, int corner) {
  int place = piece->origin;
  for (int axis = 0; axis < 3; axis++)
    if (CELL_KINDS[piece->kind].corners[corner] >> axis & 1)
      place += piece->intervals * piece->steps[axis];
  return place;
}

static int step_between(const Piece *piece, char from, char to) {
  return (corner_place(piece, to - '0') - corner_place(piece, from - '0')) / piece->intervals;
}

static Piece inside_of(Piece piece) {
  piece.intervals -= CELL_KINDS[piece.kind].simplex_axes + 1;
  piece.origin += piece.steps[0] + piece.steps[1] + piece.steps[2];
  return piece;
}

static void list_places(Piece piece, ElementType *type);

/* A line of nodes stands on each inner node of the triangle. */
static void list_inside_prism(Piece prism, ElementType *type) {
  ElementType feet = {0};
  list_places(inside_of((Piece){
                  CELL_TRIANGLE, prism.intervals, prism.origin, {prism.steps[0], prism.steps[1]}}),
              &feet);
  for (int foot = 0; foot < feet.node_count; foot++)
    list_places(inside_of((Piece){CELL_LINE, prism.intervals, feet.places[foot], {prism.steps[2]}}),
                type);
}

/* Corners, edges, faces, and then the inside in the same way. */
static void list_places(Piece piece, ElementType *type) {
  if (piece.intervals == 0)
    type->places[type->node_count++] = (uint8_t)piece.origin;
  if (piece.intervals <= 0)
    return;
  for (int corner = 0; corner < CELL_KINDS[piece.kind].corner_count; corner++)
    type->places[type->node_count++] = (uint8_t)corner_place(&piece, corner);
  for (const char *const *edge = EDGES[piece.kind]; *edge; edge++)
    for (int node = 1; node < piece.intervals; node++)
      type->places[type->node_count++] =
          (uint8_t)(corner_place(&piece, (*edge)[0] - '0') +
                    node * step_between(&piece, (*edge)[0], (*edge)[1]));
  for (const char *const *face = FACES[piece.kind]; *face; face++) {
    const char *corners = *face;
    const size_t count = strlen(corners);
    list_places(inside_of((Piece){count == 3 ? CELL_TRIANGLE : CELL_QUADRILATERAL,
                                  piece.intervals,
                                  corner_place(&piece, corners[0] - '0'),
                                  {step_between(&piece, corners[0], corners[1]),
                                   step_between(&piece, corners[0], corners[count - 1])}}),
                type);
  }
  if (piece.kind == CELL_PRISM)
    list_inside_prism(piece, type);
  else if (piece.kind != CELL_LINE)
    list_places(inside_of(piece), type);
}

bool gmsh_find_type(int64_t number, ElementType *type) {
  if (number < 0 || number >= (int64_t)(sizeof TYPES / sizeof *TYPES) || !TYPES[number].order)
    return false;
  *type = (ElementType){.kind = TYPES[number].kind, .order = TYPES[number].order};
  Piece whole = {.kind = type->kind, .intervals = lattice_intervals(type->order)};
  for (int axis = 0; axis < CELL_KINDS[type->kind].dimension; axis++)
    whole.steps[axis] = axis == 0 ? 1 : whole.steps[axis - 1] * (whole.intervals + 1);
  list_places(whole, type);
  type->node_count = TYPES[number].node_count;
  return true;
}

bool gmsh_is_pyramid(int64_t number) {
  return number == 7 || number == 14 || number == 19 || (number >= 118 && number <= 132);
}
