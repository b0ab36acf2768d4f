#include "geometry/cells/tree_order.h"

#include "base/points.h"

/* A cell's centre on a grid that is coarse enough to hide rounding in the file. */
typedef struct {
  int32_t position[3], cell;
} Centre;

static bool precedes(const Centre *a, const Centre *b, int axis) {
  for (int tried = 0; tried < 3; tried++, axis = axis == 2 ? 0 : axis + 1)
    if (a->position[axis] != b->position[axis])
      return a->position[axis] < b->position[axis];
  return a->cell < b->cell;
}

/* Quickselect: afterwards, the centres before `middle` precede all the others. */
static void split_at(Centre *centres, int32_t count, int32_t middle, int axis) {
  uint64_t random = (uint64_t)count;
  for (int32_t first = 0, last = count - 1; first < last;) {
    random = random * 6364136223846793005U + 1442695040888963407U;
    const Centre pivot = centres[first + (int32_t)((random >> 33) % (uint64_t)(last - first + 1))];
    int32_t up = first, down = last;
    while (up <= down) {
      while (precedes(&centres[up], &pivot, axis))
        up++;
      while (precedes(&pivot, &centres[down], axis))
        down--;
      if (up <= down) {
        const Centre swapped = centres[up];
        centres[up++] = centres[down];
        centres[down--] = swapped;
      }
    }
    if (down < middle)
      first = up;
    if (middle < up)
      last = down;
  }
}

static int longest_axis(const Centre *centres, int32_t count) {
  int longest = 0;
  double longest_extent = 0;
  for (int axis = 0; axis < 3; axis++) {
    int32_t least = INT32_MAX, most = 0;
    for (int32_t index = 0; index < count; index++) {
      least = PetscMin(least, centres[index].position[axis]);
      most = PetscMax(most, centres[index].position[axis]);
    }
    if (most - least > 1.001 * longest_extent) {
      longest_extent = most - least;
      longest = axis;
    }
  }
  return longest;
}

static void bisect(Centre *centres, int32_t count) {
  if (count < 2)
    return;
  split_at(centres, count, count / 2, longest_axis(centres, count));
  bisect(centres, count / 2);
  bisect(centres + count / 2, count - count / 2);
}

static void find_centre(const HexMesh *cells, int32_t cell, double centre[3]) {
  const int32_t *nodes = ITEMS(Cell, cells->cells)[cell].nodes;
  centre[0] = centre[1] = centre[2] = 0;
  for (int corner = 0; corner < 8; corner++)
    point_move(centre, 0.125, ITEMS(Node, cells->nodes)[nodes[CORNER_PLACES[corner]]].point);
}

PetscErrorCode tree_order_find(const HexMesh *cells, int32_t *order) {
  const int32_t count = (int32_t)cells->cells.count;
  Vector3 least = {INFINITY, INFINITY, INFINITY}, most = {-INFINITY, -INFINITY, -INFINITY}, centre;
  for (int32_t cell = 0; cell < count; cell++) {
    find_centre(cells, cell, centre);
    for (int axis = 0; axis < 3; axis++) {
      least[axis] = fmin(least[axis], centre[axis]);
      most[axis] = fmax(most[axis], centre[axis]);
    }
  }
  /* Not a round number, so that the centres of regular meshes keep clear of the grid's lines. */
  const double spacing = fmax(point_distance(least, most), 1e-100) / 7654321.987;
  Centre *centres;
  PetscCall(PetscMalloc1(count, &centres));
  for (int32_t cell = 0; cell < count; cell++) {
    find_centre(cells, cell, centre);
    centres[cell].cell = cell;
    for (int axis = 0; axis < 3; axis++)
      centres[cell].position[axis] = (int32_t)lround((centre[axis] - least[axis]) / spacing);
  }
  bisect(centres, count);
  for (int32_t tree = 0; tree < count; tree++)
    order[tree] = centres[tree].cell;
  return PetscFree(centres);
}
