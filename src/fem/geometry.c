#include "fem/geometry.h"

#include "fem/graded/spacing.h"
#include "fem/kernels/cell.h"
#include "fem/kernels/prism.h"
#include "fem/kernels/stencil.h"
#include "fem/spectral/stored_metric.h"

static int32_t leaf_in_lane(const Batch *batch, int lane) {
  return batch->leaves[batch->leaves[lane] == NO_LEAF ? 0 : lane];
}

static void shape_boxes(const Forest *forest, Batch *batch) {
  for (int lane = 0; lane < LANES; lane++) {
    const Leaf *leaf = &forest->leaves[leaf_in_lane(batch, lane)];
    Vector3 origin, size;
    coarse_mesh_tree_is_box(forest->mesh, leaf->tree, origin, size);
    for (int axis = 0; axis < 3; axis++) {
      const double edge = axis < DIM ? ldexp(size[axis], -leaf->level) : 1;
      batch->size[axis][lane] = edge;
      batch->origin[axis][lane] = origin[axis] + edge * leaf->position[axis];
    }
  }
  for (int axis = 0; axis < 3; axis++)
    batch->conductance[axis] =
        batch->size[(axis + 1) % 3] * batch->size[(axis + 2) % 3] / batch->size[axis];
}

/* A hanging node is put between its sources, or the cells on the two sides would not meet. */
static void place_nodes(const Space *space, const Level *level, int32_t index, Vector3 *points) {
  const int nodes = IN_BLOCK(level->side);
  const Leaf *leaf = &space->forest->leaves[index];
  const Hanging hanging = space->batches.hanging[index];
  int at[3];
  for (int node = 0; node < nodes; node++) {
    level_node_indices(level, node, at);
    for (int axis = 0; axis < 3; axis++)
      points[node][axis] = level_place(level, at[axis]);
    if (hanging_covers(hanging, level->block, at))
      hanging_parent_place(level->basis, hanging, level->block, node, points[node]);
  }
  forest_map_leaf(space->forest, leaf, (size_t)nodes, points);
  Vector3 *parents = memcpy(points + nodes, points, nodes * sizeof *points);
  for (int i = 0; i < level->surface_size; i++) {
    const int node = level->surface_nodes[i];
    level_node_indices(level, node, at);
    if (!hanging_covers(hanging, level->block, at))
      continue;
    int from[MAX_SOURCES];
    const HangingRule rule = hanging_rule(level->basis, hanging, level->block, at, from);
    for (int axis = 0; axis < 3; axis++) {
      const double first = parents[from[0]][axis];
      double offset = 0;
      for (int source = 1; source < hanging_source_count(&rule); source++)
        offset += hanging_weight(&rule, source) * (parents[from[source]][axis] - first);
      points[node][axis] = first + offset;
    }
  }
}

static void place_lane(const Space *space, const Level *level, const Batch *batch, int lane,
                       Vector3 *work, Lanes *points) {
  const int nodes = IN_BLOCK(level->side);
  place_nodes(space, level, leaf_in_lane(batch, lane), work);
  for (int axis = 0; axis < DIM; axis++)
    for (int node = 0; node < nodes; node++)
      points[axis * nodes + node][lane] = work[node][axis];
}

/* The slot in the old space of a leaf that is unchanged, or -1. */
static int32_t find_old_slot(const Space *old, const Space *space, int32_t leaf) {
  const int32_t found = old ? forest_find_leaf(old->forest, &space->forest->leaves[leaf]) : -1;
  if (found < 0)
    return -1;
  const Hanging before = old->batches.hanging[found], now = space->batches.hanging[leaf];
  return before.faces == now.faces && before.edges == now.edges ? old->batches.slot_of_leaf[found]
                                                                : -1;
}

static PetscErrorCode shape_trilinear(const Space *old, const Space *space, Vector3 *points,
                                      Batch *batch) {
  const int nodes = space->leaf_nodes;
  PetscCall(stencil_allocate(batch, space->block));
  int32_t slots[LANES];
  int kept = 0;
  for (int lane = 0; lane < LANES; lane++) {
    slots[lane] = find_old_slot(old, space, leaf_in_lane(batch, lane));
    if (slots[lane] >= 0) {
      const Lanes *source = old->batches.items[slots[lane] / LANES].points;
      for (int i = 0; i < DIM * nodes; i++)
        batch->points[i][lane] = source[i][slots[lane] % LANES];
      kept++;
      continue;
    }
    place_lane(space, &space->levels[0], batch, lane, points, batch->points);
  }
  if (kept < LANES)
    stencil_assemble(batch, space->block);
  for (int lane = 0; kept == LANES && lane < LANES; lane++)
    stencil_copy_lane(&old->batches.items[slots[lane] / LANES], slots[lane] % LANES, batch, lane,
                      space->block);
  return DIM == 2 ? 0 : prism_detect(batch, space->block);
}

/* `counts` is positive for the axes that are compared. */
static Lanes squared_stretch(const CellDerivatives shape[DIM], const Lanes counts[3]) {
  Lanes longest = lanes_of(0), shortest = lanes_of(INFINITY);
  for (int axis = 0; axis < DIM; axis++) {
    Lanes length = lanes_of(0);
    for (int j = 0; j < DIM; j++)
      length += shape[j].along[axis][0] * shape[j].along[axis][0];
    longest = lanes_max(longest, lanes_where_positive(counts[axis], length));
    shortest = lanes_min(shortest, length);
  }
  return longest / shortest;
}

static PetscErrorCode refuse_tangled(const Space *space, int32_t leaf, int node) {
  Vector3 point;
  space_node_point(space, leaf, node, point);
  const Forest *forest = space->forest;
  return error_raise(ERROR_INPUT,
                     "refining %s %lld of the mesh gives a tangled cell at (%g, %g, %g). "
                     "Make it thicker or less curved, or refine its neighbours alike",
                     CELL_WORD,
                     (long long)coarse_mesh_tree_label(forest->mesh, forest->leaves[leaf].tree),
                     point[0], point[1], point[2]);
}

/* The batch's points are those of the elements' corners. Only at degree 1 are they the whole shape.
 */
static PetscErrorCode inspect_cells(Space *space, const Batch *batch) {
  const int side = forest_leaf_cells(space->forest) + 1, cells = batch->is_curved ? side - 1 : 1;
  const Forest *forest = space->forest;
  Lanes counts[3] = {0};
  for (int lane = 0; lane < LANES; lane++) {
    const int across =
        coarse_mesh_slab_axis(forest->mesh, forest->leaves[leaf_in_lane(batch, lane)].tree);
    for (int axis = 0; axis < 3; axis++)
      counts[axis][lane] = axis != across;
  }
  Lanes stretch = lanes_of(1);
  for (int cell = 0; cell < IN_BLOCK(cells); cell++) {
    const int z = cell / cells / cells, node = cell % cells + cell / cells % cells * side;
    CellDerivatives shape[DIM];
    cell_shape_at(batch, side, z, node, shape);
    stretch = lanes_max(stretch, squared_stretch(shape, counts));
    Lanes smallest = lanes_of(INFINITY);
    UNROLLED for (int point = 0; point < CORNERS; point++) smallest =
        lanes_min(smallest, cell_metric(shape, point).determinant);
    for (int lane = 0; lane < LANES; lane++)
      if (!(smallest[lane] > 0) && space->forest->degree == 1)
        return refuse_tangled(space, leaf_in_lane(batch, lane), node + z * side * side);
  }
  space->stretch = fmax(space->stretch, sqrt(lanes_largest(stretch)));
  return 0;
}

/* The levels of degree 1 are those of a mesh of the elements' corners. */
static PetscErrorCode shape_corners(Space *space, int depth, Lanes *points, Batch *batch) {
  Batch corners = {.points = points, .is_curved = true};
  memcpy(corners.leaves, batch->leaves, sizeof corners.leaves);
  PetscCall(stencil_allocate(&corners, space->levels[depth].block));
  stencil_assemble(&corners, space->levels[depth].block);
  for (int coarser = depth; coarser < space->level_count; coarser++) {
    batch->stencil[coarser] = corners.stencil[coarser - depth];
    batch->bound[coarser] = corners.bound[coarser - depth];
  }
  return inspect_cells(space, &corners);
}

static PetscErrorCode shape_spectral(Space *space, Vector3 *work, Batch *batch) {
  Lanes *coarser = NULL;
  PetscCall(lanes_allocate(DIM * sizeof(Lanes) * space->leaf_nodes, &coarser));
  PetscErrorCode code = 0;
  for (int depth = 0; space->forest->degree >> depth > 0 && !code; depth++) {
    const Level *level = &space->levels[depth];
    Lanes *points = depth == 0 ? batch->points : coarser;
    int tangled[LANES];
    for (int lane = 0; lane < LANES; lane++) {
      place_lane(space, level, batch, lane, work, points);
      tangled[lane] = -1;
    }
    code = level->basis->degree > 1 ? stored_metric_create(level, points, batch, tangled)
                                    : shape_corners(space, depth, points, batch);
    for (int lane = 0; lane < LANES && depth == 0 && !code; lane++)
      if (tangled[lane] >= 0)
        code = refuse_tangled(space, leaf_in_lane(batch, lane), tangled[lane]);
  }
  free(coarser);
  batch->is_extruded = DIM == 3 && prism_is_extruded(batch, space->levels[0].basis, space->block);
  return code;
}

static double graded_stretch(const Forest *forest, const Leaf *leaf, Vector3 *diagonal) {
  Vector3 widest = {0, 0, 0}, narrowest = {INFINITY, INFINITY, INFINITY};
  for (int i = 0; i < forest->block; i += forest->degree)
    for (int axis = 0; axis < DIM; axis++) {
      const double width = diagonal[i + forest->degree][axis] - diagonal[i][axis];
      widest[axis] = fmax(widest[axis], width);
      narrowest[axis] = fmin(narrowest[axis], width);
    }
  double stretch = 1;
  for (int axis = 0; axis < DIM; axis++)
    if (axis != coarse_mesh_slab_axis(forest->mesh, leaf->tree))
      stretch =
          fmax(stretch, widest[axis] / fmin(narrowest[(axis + 1) % 3], narrowest[(axis + 2) % 3]));
  return stretch;
}

/* Its hanging nodes lie between their sources as they are. */
static PetscErrorCode shape_graded(Space *space, Batch *batch) {
  const Level *level = &space->levels[0];
  Lanes coordinates[3][MAX_BLOCK + 1];
  for (int lane = 0; lane < LANES; lane++) {
    const Leaf *leaf = &space->forest->leaves[leaf_in_lane(batch, lane)];
    Vector3 diagonal[MAX_BLOCK + 1];
    for (int i = 0; i < level->side; i++)
      diagonal[i][0] = diagonal[i][1] = diagonal[i][2] = level_place(level, i);
    forest_map_leaf(space->forest, leaf, (size_t)level->side, diagonal);
    for (int i = 0; i < 3 * level->side; i++)
      coordinates[i % 3][i / 3][lane] = diagonal[i / 3][i % 3];
    space->stretch = fmax(space->stretch, graded_stretch(space->forest, leaf, diagonal));
  }
  for (int node = 0, at[3]; node < space->leaf_nodes; node++) {
    level_node_indices(level, node, at);
    for (int axis = 0; axis < DIM; axis++)
      batch->points[axis * space->leaf_nodes + node] = coordinates[axis][at[axis]];
  }
  return spacing_create(space->forest, coordinates, batch);
}

static PetscErrorCode shape_batch(const Space *old, Space *space, Vector3 *work, Batch *batch) {
  if (batch->is_graded)
    return shape_graded(space, batch);
  if (!batch->is_curved)
    shape_boxes(space->forest, batch);
  else if (space->forest->degree == 1)
    PetscCall(shape_trilinear(old, space, work, batch));
  else
    return shape_spectral(space, work, batch);
  return inspect_cells(space, batch);
}

PetscErrorCode geometry_build(const Space *old, Space *space) {
  Vector3 *points;
  PetscCall(PetscMalloc1(2 * (size_t)space->leaf_nodes, &points));
  /* All points first, so that those of small blocks follow each other in memory. */
  for (Batch *batch = space->batches.items; batch < space->batches.items + space->batches.count;
       batch++)
    if (batch->is_curved)
      PetscCall(lanes_allocate(DIM * sizeof(Lanes) * space->leaf_nodes, &batch->points));
  PetscErrorCode code = 0;
  for (int32_t i = 0; i < space->batches.count && !code; i++)
    code = shape_batch(old, space, points, &space->batches.items[i]);
  PetscCall(PetscFree(points));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &space->stretch, 1, MPI_DOUBLE, MPI_MAX, space->comm));
  return error_agree(space->comm, code);
}
