#include "linear/separable/grid.h"

/* Of a cell's width. A mesh file may have few digits, and conjugate gradients remove the rest. */
static const double TOLERANCE = 1e-4;

static bool holds_everywhere(const Space *space, bool holds) {
  int everywhere = holds;
  MPI_Allreduce(MPI_IN_PLACE, &everywhere, 1, MPI_INT, MPI_LAND, space->comm);
  return everywhere;
}

static int stride_of(const Space *space, int axis) {
  const int side = space->block + 1;
  return axis == 0 ? 1 : axis == 1 ? side : side * side;
}

static double coordinate(const Space *space, int32_t leaf, int axis, int node) {
  Vector3 point;
  space_node_point(space, leaf, node * stride_of(space, axis), point);
  return point[axis];
}

/* Finds one layer of leaves after the other. With too many, the axis gets no intervals. */
static PetscErrorCode find_starts(const Space *space, int along, GridAxis *axis) {
  const int32_t count = space->forest->leaf_count;
  double *starts, thinnest = INFINITY, passed = -INFINITY;
  PetscCall(PetscMalloc1(count, &starts));
  for (int32_t leaf = 0; leaf < count; leaf++) {
    starts[leaf] = coordinate(space, leaf, along, 0);
    thinnest = fmin(thinnest, coordinate(space, leaf, along, space->block) - starts[leaf]);
  }
  PetscCall(PetscSortReal(count, starts));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &thinnest, 1, MPI_DOUBLE, MPI_MIN, space->comm));
  for (int32_t next = 0;; axis->intervals += space->block) {
    while (next < count && starts[next] <= passed)
      next++;
    double start = next < count ? starts[next] : INFINITY;
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &start, 1, MPI_DOUBLE, MPI_MIN, space->comm));
    if (isinf(start))
      break;
    if (axis->intervals == MOST_GRID_INTERVALS) {
      axis->intervals = 0;
      break;
    }
    axis->starts[axis->intervals / space->block] = start;
    passed = start + thinnest / 2;
  }
  return PetscFree(starts);
}

void grid_locate_leaf(const Grid *grid, int32_t leaf, int first[3]) {
  const int block = grid->space->block;
  for (int along = 0; along < DIM; along++) {
    const GridAxis *axis = &grid->axes[along];
    const double start = coordinate(grid->space, leaf, along, 0);
    int layer = axis->intervals / block - 1;
    while (axis->starts[layer] > start)
      layer--;
    first[along] = layer * block;
  }
}

static double element_width(const Space *space, int32_t leaf, int along, int node) {
  return coordinate(space, leaf, along, node + space->forest->degree) -
         coordinate(space, leaf, along, node);
}

/* A side counts as fixed until a free node is seen on it. */
static void describe_axis(Grid *grid, int along, int (*firsts)[3], const double *is_fixed) {
  const Space *space = grid->space;
  const Forest *forest = space->forest;
  GridAxis *axis = &grid->axes[along];
  const int block = space->block, side = block + 1, degree = forest->degree;
  enum { FREE_START, FREE_END, JOINED, FACTS };
  int seen[FACTS] = {!is_fixed, !is_fixed, false};
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++) {
    const int first = firsts[leaf][along];
    for (int node = 0; node < block; node += degree)
      axis->widths[(first + node) / degree] = element_width(space, leaf, along, node);
    seen[JOINED] |=
        first == 0 && forest_leaf_boundary(forest, &forest->leaves[leaf], 2 * along) == NO_BOUNDARY;
    for (int end = 0; end < 2 && is_fixed; end++)
      for (int i = 0; first + end * block == end * axis->intervals && i < IN_FACE(side); i++) {
        const int node = end * block * stride_of(space, along) +
                         i % side * stride_of(space, (along + 1) % DIM) +
                         i / side * stride_of(space, (along + 2) % 3);
        const Level *level = &space->levels[0];
        seen[end] |= level_node_value(level, level_node_ref(level, leaf, node), is_fixed) == 0;
      }
  }
  MPI_Allreduce(MPI_IN_PLACE, seen, FACTS, MPI_INT, MPI_LOR, space->comm);
  MPI_Allreduce(MPI_IN_PLACE, axis->widths, axis->intervals / degree, MPI_DOUBLE, MPI_MAX,
                space->comm);
  axis->is_periodic = seen[JOINED];
  for (int end = 0; end < 2; end++)
    axis->is_fixed[end] = !seen[end] && !axis->is_periodic;
}

static bool widths_agree(const Grid *grid, int (*firsts)[3], double tolerance) {
  const Space *space = grid->space;
  const int degree = space->forest->degree;
  bool agree = true;
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++)
    for (int along = 0; along < DIM; along++)
      for (int node = 0; node < space->block; node += degree)
        agree &= element_width(space, leaf, along, node) >
                 (1 - tolerance) * grid->axes[along].widths[(firsts[leaf][along] + node) / degree];
  return holds_everywhere(space, agree);
}

/* A slit, a side that is partly periodic or one that is partly fixed would change a count. */
static bool counts_agree(const Grid *grid, const double *is_fixed) {
  const Space *space = grid->space;
  int64_t nodes = 1, free_nodes = 1, fixed_nodes = 0;
  for (const GridAxis *axis = grid->axes; axis < grid->axes + DIM; axis++) {
    nodes *= axis->intervals + !axis->is_periodic;
    free_nodes *= grid_free_count(axis);
  }
  for (int32_t i = 0; is_fixed && i < space->size; i++)
    fixed_nodes += is_fixed[i] != 0 && space->owned_mass[i] != 0;
  MPI_Allreduce(MPI_IN_PLACE, &fixed_nodes, 1, MPI_INT64_T, MPI_SUM, space->comm);
  return nodes == space->global_node_count && free_nodes == nodes - fixed_nodes && free_nodes > 0;
}

PetscErrorCode grid_recognise(const Space *space, const double *is_fixed, Grid *grid,
                              bool *is_grid) {
  *grid = (Grid){.space = space};
  bool is_aligned = true;
  for (int32_t i = 0; i < space->batches.count; i++)
    is_aligned &= !space->batches.items[i].is_curved || space->batches.items[i].is_graded;
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++)
    is_aligned &= !space->batches.hanging[leaf].faces;
  *is_grid = holds_everywhere(space, is_aligned);
  int64_t leaves = 1;
  for (int along = 0; along < DIM && *is_grid; along++) {
    PetscCall(find_starts(space, along, &grid->axes[along]));
    leaves *= grid->axes[along].intervals / space->block;
  }
  *is_grid &= leaves == space->forest->global_leaf_count;
  if (!*is_grid)
    return 0;
  int(*firsts)[3];
  PetscCall(PetscMalloc1(space->forest->leaf_count, &firsts));
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++)
    grid_locate_leaf(grid, leaf, firsts[leaf]);
  for (int along = 0; along < DIM; along++)
    describe_axis(grid, along, firsts, is_fixed);
  *is_grid = widths_agree(grid, firsts, TOLERANCE) && counts_agree(grid, is_fixed);
  grid->is_exact = *is_grid && widths_agree(grid, firsts, GRID_ROUNDING);
  return PetscFree(firsts);
}
