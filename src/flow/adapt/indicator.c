#include "flow/adapt/indicator.h"

#include "fem/kernels/cell.h"
#include "fem/layout/sweep.h"
#include "flow/adapt/spectral_indicator.h"

/* A flow that covers less of a leaf than this stays within the indicator's own margin. */
static const double NEGLIGIBLE_TRAVEL = 0.2;

enum { MOST_HOPS = 16 };

int indicator_order(const CaseAdapt *settings, int degree) {
  return settings->indicator == INDICATOR_ERROR ? PetscMax(degree, 2)
                                                : settings->indicator == INDICATOR_VORTICITY;
}

typedef struct {
  Lanes squared, volume, travel[SIDES];
  IndicatorKind kind;
  LeafMeasure *measures;
} BatchMeasure;

/* A node's surplus over the mean of its two neighbours is four times the error of interpolating
 * between adjacent nodes. The axes' errors add up in a cell's centre. In the middle of an
 * element of degree 2, the surplus is its highest mode. */
static Lanes largest_squared_error(const Window *window) {
  const int block = window->level->block, side = block + 1;
  Lanes largest = lanes_of(0);
  for (int y = 1; y < block; y++)
    for (int node = y * side + 1; node < y * side + block; node++) {
      Lanes sum = lanes_of(0);
      UNROLLED for (int l = 0; l < DIM; l++) {
        const Lanes *here = window->input[l][HERE] + node, twice = 2 * *here;
        const Lanes across[3] = {here[-1] + here[1] - twice, here[-side] + here[side] - twice,
                                 window->input[l][BELOW][node] + window->input[l][ABOVE][node] -
                                     twice};
        sum += lanes_dot(across, across);
      }
      largest = lanes_max(largest, sum);
    }
  return largest * (1.0 / 64);
}

static void measure_cell(const Window *window, int node, int cells, BatchMeasure *measure) {
  const int block = window->level->block;
  CellDerivatives shape[DIM], derivatives;
  cell_shape_at(window->batch, block + 1, window->z, node, shape);
  const CellMetric metric = cell_metric(shape, 0);
  const Lanes inverse = 1 / metric.determinant;
  Lanes gradient[DIM][DIM], rates[3] = {0}, variation = lanes_of(0);
  UNROLLED for (int l = 0; l < DIM; l++) {
    Lanes corners[CORNERS];
    cell_load(window->input[l][HERE], window->input[l][ABOVE], node, block + 1, corners);
    cell_differentiate(corners, &derivatives);
    cell_gradient(&metric, &derivatives, 0, gradient[l]);
    UNROLLED for (int axis = 0; axis < DIM; axis++) {
      rates[axis] +=
          metric.normals[axis][l] * (corners[0] + corners[CORNERS - 1]) * (inverse * (0.5 / block));
      variation += derivatives.along[axis][0] * derivatives.along[axis][0];
    }
  }
  for (int face = 0; face < SIDES; face++)
    measure->travel[face] =
        lanes_max(measure->travel[face], face % 2 ? rates[face / 2] : -rates[face / 2]);
  measure->volume += cells * metric.determinant;
  const Lanes curl_squared = gradient_curl_squared(gradient) * (inverse * inverse);
  if (measure->kind == INDICATOR_VORTICITY)
    measure->squared = lanes_max(measure->squared, curl_squared);
  else if (block == 1) /* no inner node, so the change across the cell has to do */
    measure->squared = lanes_max(measure->squared, variation * (1.0 / 64));
}

static void store_measures(const Window *window, BatchMeasure *measure) {
  const Batch *batch = window->batch;
  for (int lane = 0; lane < LANES && batch->leaves[lane] != NO_LEAF; lane++) {
    LeafMeasure *leaf = &measure->measures[batch->leaves[lane]];
    leaf->volume = measure->volume[lane];
    leaf->value = sqrt(measure->squared[lane]);
    if (measure->kind == INDICATOR_VORTICITY)
      leaf->value *= edge_of_volume(leaf->volume) / window->level->block;
    for (int face = 0; face < SIDES; face++)
      leaf->travel[face] = measure->travel[face][lane];
  }
  *measure = (BatchMeasure){.kind = measure->kind, .measures = measure->measures};
}

static void measure_layer(const Window *window, BatchMeasure *measure) {
  const int block = window->level->block, z = window->z;
  if (measure->kind == INDICATOR_ERROR && (DIM == 2 || z > 0))
    measure->squared = lanes_max(measure->squared, largest_squared_error(window));
  /* The travel and the volume need only a sample of the cells. */
  const int stride = measure->kind == INDICATOR_VORTICITY ? 1 : PetscMax(block / 2, 1);
  for (int y = stride / 2; (DIM == 2 || z % stride == stride / 2) && y < block; y += stride)
    for (int x = stride / 2; x < block; x += stride)
      measure_cell(window, x + y * (block + 1), IN_BLOCK(stride), measure);
}

static void measure_plane(const Window *window, void *measure) {
  if (window_starts_cells(window))
    measure_layer(window, measure);
  if (window_is_last(window))
    store_measures(window, measure);
}

static PetscErrorCode evaluate_expression(const Expression *expression, const Forest *forest,
                                          double time, LeafMeasure *measures) {
  Vector3 centres[IN_BLOCK(MAX_BLOCK)];
  double values[IN_BLOCK(MAX_BLOCK)];
  const int cells = forest_leaf_cells(forest), count = IN_BLOCK(cells);
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++) {
    forest_cell_centres(forest, &forest->leaves[leaf], centres);
    PetscCall(expression_evaluate(expression, time, (size_t)count, centres, values));
    measures[leaf].value = 0;
    for (int cell = 0; cell < count; cell++)
      measures[leaf].value = fmax(measures[leaf].value, values[cell]);
  }
  return 0;
}

static void measure_evenly_spaced(IndicatorKind kind, const Space *space, double *const velocity[3],
                                  LeafMeasure *measures) {
  BatchMeasure measure = {.kind = kind, .measures = measures};
  sweep_run(&space->levels[0], &(Sweep){.input_count = DIM,
                                        .inputs = {velocity[0], velocity[1], velocity[2]},
                                        .box_kernel = measure_plane,
                                        .curved_kernel = measure_plane,
                                        .kernel_context = &measure});
}

static PetscErrorCode measure_spectral(IndicatorKind kind, const Space *space,
                                       double *const velocity[3], Derived *derived,
                                       LeafMeasure *measures) {
  spectral_measure_travel(space, velocity, measures);
  if (kind == INDICATOR_ERROR)
    spectral_measure_modes(space, velocity, measures);
  if (kind != INDICATOR_VORTICITY)
    return 0;
  const double *vorticity[3];
  PetscCall(derived_vorticity(derived, vorticity));
  spectral_measure_vorticity(space, vorticity, measures);
  return 0;
}

PetscErrorCode indicator_measure(const CaseAdapt *settings, const Space *space,
                                 double *const velocity[3], Derived *derived, double time,
                                 LeafMeasure *measures) {
  if (space->forest->degree <= 2)
    measure_evenly_spaced(settings->indicator, space, velocity, measures);
  else
    PetscCall(measure_spectral(settings->indicator, space, velocity, derived, measures));
  if (settings->indicator != INDICATOR_EXPRESSION)
    return 0;
  return error_agree(space->comm,
                     evaluate_expression(settings->expression, space->forest, time, measures));
}

/* The scalar stands in for each component of a velocity. */
PetscErrorCode indicator_add_scalar(const Space *space, double *values, double factor,
                                    LeafMeasure *measures) {
  double *const components[3] = {values, values, DIM == 3 ? values : NULL};
  LeafMeasure *own;
  PetscCall(PetscCalloc1(space->forest->leaf_count, &own));
  if (space->forest->degree <= 2)
    measure_evenly_spaced(INDICATOR_ERROR, space, components, own);
  else
    spectral_measure_modes(space, components, own);
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++)
    measures[leaf].value = fmax(measures[leaf].value, own[leaf].value * factor / sqrt(DIM));
  return PetscFree(own);
}

/* Whether the flow leaves the leaf through this face, edge or corner, after so many hops. */
static bool leaves_through(const Level *level, int surface_node, const LeafMeasure *leaf,
                           double time, int hops) {
  int at[3];
  level_node_indices(level, level->surface_nodes[surface_node], at);
  double farthest = 0, nearest = INFINITY;
  for (int axis = 0; axis < DIM; axis++)
    if (at[axis] % level->block == 0) {
      const double travel = time * leaf->travel[2 * axis + at[axis] / level->block];
      farthest = fmax(farthest, travel);
      nearest = fmin(nearest, travel);
    }
  /* Blocks of one cell have corners only, which must then serve the faces as well. */
  return farthest > hops + NEGLIGIBLE_TRAVEL && (level->block == 1 || nearest > NEGLIGIBLE_TRAVEL);
}

/* With blocks of two cells, each face, edge and corner is one node, which the leaves that meet
 * there use as a letter box. That serves across trees, periodic faces and ranks alike. */
static void hop(const Space *space, const Level *level, double time, int hops, double *boxes,
                LeafMeasure *measures) {
  memset(boxes, 0, sizeof(double) * level->skeleton_size);
  for (int is_reading = 0; is_reading < 2; is_reading++) {
    for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
      const int32_t slot = space->batches.slot_of_leaf[leaf];
      const int32_t *nodes = level->numbers + level_table_entry(level, slot, 0);
      LeafMeasure *measure = &measures[leaf];
      for (int i = 0; i < level->surface_size; i++, nodes += LANES)
        if (is_reading)
          measure->value = PetscMax(measure->value, boxes[*nodes]);
        else if (measure->value > boxes[*nodes] && leaves_through(level, i, measure, time, hops))
          boxes[*nodes] = measure->value;
    }
    if (!is_reading)
      halo_combine(&level->halo, HALO_MAX, 1, &boxes);
  }
}

PetscErrorCode indicator_look_ahead(const Space *space, double time, LeafMeasure *measures) {
  const Level *level = &space->levels[PetscMax(space->level_count - 2, 0)];
  double farthest = 0, *boxes;
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++)
    for (int face = 0; face < SIDES; face++)
      farthest = PetscMax(farthest, time * measures[leaf].travel[face]);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &farthest, 1, MPI_DOUBLE, MPI_MAX, space->comm));
  PetscCall(PetscMalloc1(level->skeleton_size, &boxes));
  for (int hops = 0; hops < MOST_HOPS && farthest > hops + NEGLIGIBLE_TRAVEL; hops++)
    hop(space, level, time, hops, boxes, measures);
  return PetscFree(boxes);
}
