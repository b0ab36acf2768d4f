#include "formats/cell_kind.h"

const CellKindFacts CELL_KINDS[CELL_KIND_COUNT] = {
    [CELL_LINE] = {"line", "lines", 1, 1, 2, {0, 1}},
    [CELL_TRIANGLE] = {"triangle", "triangles", 2, 2, 3, {0, 1, 2}},
    [CELL_QUADRILATERAL] = {"quadrilateral", "quadrilaterals", 2, 1, 4, {0, 1, 3, 2}},
    [CELL_TETRAHEDRON] = {"tetrahedron", "tetrahedra", 3, 3, 4, {0, 1, 2, 4}},
    [CELL_PRISM] = {"prism", "prisms", 3, 2, 6, {0, 1, 2, 4, 5, 6}},
    [CELL_HEXAHEDRON] = {"hexahedron", "hexahedra", 3, 1, 8, {0, 1, 3, 2, 4, 5, 7, 6}}};

void cell_kind_barycentric(CellKind kind, double size, const double at[3],
                           double coordinates[BARYCENTRICS]) {
  for (int axis = 0; axis < 3; axis++) {
    const int first = axis < CELL_KINDS[kind].simplex_axes ? 0 : axis;
    coordinates[axis] = at[axis];
    coordinates[3 + axis] = first == axis ? size : 0;
    coordinates[3 + first] -= at[axis];
  }
}

unsigned cell_kind_corner_bits(CellKind kind, int corner) {
  double coordinates[BARYCENTRICS];
  cell_kind_barycentric(kind, 1, (double[]){corner & 1, corner >> 1 & 1, corner >> 2}, coordinates);
  unsigned bits = 0;
  for (int index = 0; index < BARYCENTRICS; index++)
    bits |= (unsigned)(coordinates[index] != 0) << index;
  return bits;
}
