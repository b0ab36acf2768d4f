#include "fem/resample.h"

LineMap resample_line(BlockShape source, BlockShape target, double offset, double scale) {
  const int degree = source.basis->degree, elements = source.block / degree;
  LineMap map = {source.block + 1, target.block + 1, degree + 1, .first = target.block + 1};
  for (int node = 0; node <= target.block; node++) {
    const double x = (offset + scale * basis_place(target.basis, target.block, node)) * elements;
    if (x < 0 || x > elements)
      continue;
    const int element = PetscMin((int)x, elements - 1);
    map.first = PetscMin(map.first, node);
    map.end = node + 1;
    map.starts[node] = element * degree;
    basis_values(source.basis, x - element, map.weights[node]);
  }
  return map;
}

/* One node of the map, for `count` lines that lie side by side. */
static void combine(const LineMap *map, int node, int count, const double *restrict lines,
                    double *restrict sums) {
  memset(sums, 0, sizeof(double) * count);
  for (int i = 0; i < map->width; i++) {
    const double weight = map->weights[node][i];
    const double *values = lines + (ptrdiff_t)(map->starts[node] + i) * count;
    for (int line = 0; weight != 0 && line < count; line++)
      sums[line] += weight * values[line];
  }
}

void resample_block(const LineMap *const maps[3], const double *source, double *target) {
  const LineMap *along = maps[0];
  const int side = along->source_side, target_side = along->target_side;
  double plane[(MAX_BLOCK + 1) * (MAX_BLOCK + 1)], row[MAX_BLOCK + 1];
  for (int z = DIM == 3 ? maps[2]->first : 0; z < ALONG_Z(maps[2]->end); z++) {
    if (DIM == 3)
      combine(maps[2], z, side * side, source, plane);
    for (int y = maps[1]->first; y < maps[1]->end; y++) {
      combine(maps[1], y, side, DIM == 3 ? plane : source, row);
      for (int x = along->first; x < along->end; x++) {
        double value = 0;
        for (int i = 0; i < along->width; i++)
          value += along->weights[x][i] * row[along->starts[x] + i];
        target[x + target_side * (y + target_side * z)] = value;
      }
    }
  }
}
