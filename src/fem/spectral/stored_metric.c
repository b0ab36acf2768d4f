#include "fem/spectral/stored_metric.h"

#include "fem/spectral/element.h"

static double weight_at(const Basis *basis, int n, int node) {
  return basis->weights[node % n] * line_weight(basis->weights, node / n % n, node / n / n);
}

static int block_node(int n, int side, int first, int node) {
  return first + node % n + side * (node / n % n + side * (node / n / n));
}

static int first_node_of(int degree, int side, int element) {
  const int count = (side - 1) / degree;
  return degree *
         (element % count + side * (element / count % count + side * (element / count / count)));
}

KERNEL_INLINE void store_element(int n, const Level *level, const Lanes *points, int first,
                                 NodeMetric *stored, int tangled[LANES]) {
  const LineOperators *line = line_operators(n - 1);
  const ptrdiff_t side = level->side;
  for (int j = 0; j < DIM; j++)
    element_differentiate(n, line, nodes_in(points + j * IN_BLOCK(side) + first, side),
                          level->scratch + (ptrdiff_t)DIM * j * IN_BLOCK(n));
  for (int node = 0; node < IN_BLOCK(n); node++) {
    const CellMetric metric = element_metric(n, level->scratch, node);
    for (int lane = 0; lane < LANES; lane++)
      if (!(metric.determinant[lane] > 0))
        tangled[lane] = block_node(n, level->side, first, node);
    const Lanes scale = weight_at(line->basis, n, node) / metric.determinant;
    for (int a = 0; a < DIM; a++)
      for (int b = a; b < DIM; b++) {
        stored[node].entries[metric_entry(a, b)] = __builtin_convertvector(
            scale * lanes_dot(metric.normals[a], metric.normals[b]), FloatLanes);
      }
  }
}

PetscErrorCode stored_metric_create(const Level *level, const Lanes *points, Batch *batch,
                                    int tangled[LANES]) {
  const int degree = level->basis->degree, count = level->block / degree;
  const size_t size = (size_t)IN_BLOCK(degree + 1);
  PetscCall(
      lanes_allocate(sizeof(NodeMetric) * size * IN_BLOCK(count), &batch->metric[level->depth]));
  for (int element = 0; element < IN_BLOCK(count); element++)
    FOR_DEGREE(degree, store_element, level, points, first_node_of(degree, level->side, element),
               batch->metric[level->depth] + element * size, tangled);
  return 0;
}

typedef struct {
  int count;
  const NodeMetric *metrics;
} LayerElements;

/* Clears the output too. */
static LayerElements begin_layer(const Window *window) {
  const int degree = window->height, n = degree + 1,
            count = PetscSqr(window->level->block / degree);
  memset(window->output[0], 0, sizeof(Lanes) * ALONG_Z(n) * PetscSqr(window->level->side));
  return (LayerElements){count, window->batch->metric[window->level->depth] +
                                    (ptrdiff_t)(window->z / degree) * count * IN_BLOCK(n)};
}

/* The penalty's stiffness on a line, from the metric in its middle. */
KERNEL_INLINE Lanes penalty_of_line(int n, const LineOperators *line, const NodeMetric *metric,
                                    int axis, int a, int b) {
  const int strides[3] = {1, n, n * n};
  const int middle =
      n / 2 * strides[axis] + a * strides[(axis + 1) % DIM] + b * strides[(axis + 2) % 3];
  return line->penalty / line->basis->weights[n / 2] * lanes_widen(metric[middle].entries[axis]);
}

KERNEL_INLINE void stiffness_of_layer(int n, const Window *window, bool is_penalised) {
  const LineOperators *line = line_operators(n - 1);
  const int side = window->level->side, size = IN_BLOCK(n);
  const LayerElements elements = begin_layer(window);
  Lanes *slopes = window->scratch, *tops = slopes + (ptrdiff_t)DIM * size;
  for (int element = 0; element < elements.count; element++) {
    const NodeMetric *metric = elements.metrics + (ptrdiff_t)element * size;
    const int first = first_node_of(n - 1, side, element);
    const Nodes input = nodes_in(window->input[0][HERE] + first, side),
                output = {window->output[0] + first, side};
    element_differentiate(n, line, input, slopes);
    for (int node = 0; node < size; node++) {
      enum { ENTRIES = DIM * (DIM + 1) / 2 };
      Lanes along[DIM], entries[ENTRIES];
      UNROLLED for (int a = 0; a < DIM; a++) along[a] = slopes[a * size + node];
      UNROLLED for (int i = 0; i < ENTRIES; i++) entries[i] = lanes_widen(metric[node].entries[i]);
      UNROLLED for (int i = 0; i < ENTRIES; i += 2)
          __builtin_prefetch(&metric[size + node].entries[i], 0, 2);
      UNROLLED for (int a = 0; a < DIM; a++) {
        Lanes row[DIM];
        UNROLLED for (int b = 0; b < DIM; b++) row[b] = entries[metric_entry(a, b)];
        slopes[a * size + node] = lanes_dot(row, along);
      }
    }
    if (n == 3 || !is_penalised) {
      element_test_slopes(n, line, slopes, NULL, output);
      continue;
    }
    UNROLLED for (int axis = 0; axis < DIM; axis++) FOR_EACH_LINE(n, a, b) {
      tops[line_number(n, axis, a, b)] = penalty_of_line(n, line, metric, axis, a, b) *
                                         element_top_mode(n, line, input, axis, a, b);
    }
    element_test_slopes(n, line, slopes, tops, output);
  }
}

static void stiffness_of_kind(const Window *window, bool is_penalised) {
  FOR_DEGREE(window->height, stiffness_of_layer, window, is_penalised);
}

void stored_metric_stiffness(const Window *window, void *unused) {
  (void)unused;
  stiffness_of_kind(window, window->level->depth == 0);
}

void stored_metric_viscous(const Window *window, void *unused) {
  (void)unused;
  stiffness_of_kind(window, false);
}

/* A diagonal metric no smaller than the node's, by Gershgorin's theorem on its scaled form. */
static Lanes diagonal_metric(const NodeMetric *metric, int axis) {
  const Lanes own = lanes_widen(metric->entries[axis]);
  Lanes sum = own;
  for (int turn = 1; turn < DIM; turn++) {
    const int other = (axis + turn) % DIM;
    Lanes ratio = own / lanes_widen(metric->entries[other]);
    for (int lane = 0; lane < LANES; lane++)
      ratio[lane] = sqrt(ratio[lane]);
    sum += ratio * lanes_abs(lanes_widen(metric->entries[metric_entry(axis, other)]));
  }
  return sum;
}

/* The modes that the bound must cover sit on a node and its neighbours, so each node takes the
 * largest metric among those. */
static void spread_bound(const Window *window, const double *diagonal, double factor) {
  const int n = window->height + 1, side = window->level->side, size = IN_BLOCK(n);
  const double *weights = line_operators(n - 1)->basis->weights;
  const LayerElements elements = begin_layer(window);
  const Lanes filled = factor * batch_filled_lanes(window->batch);
  for (int element = 0; element < elements.count; element++)
    for (int axis = 0, stride = 1; axis < DIM; axis++, stride *= n) {
      Lanes *densities = window->scratch;
      for (int node = 0; node < size; node++)
        densities[node] = diagonal_metric(&elements.metrics[element * size + node], axis) /
                          weights[node / stride % n];
      for (int node = 0; node < size; node++) {
        const int at = node / stride % n;
        const Lanes beside =
            lanes_max(densities[node - (at > 0) * stride], densities[node + (at < n - 1) * stride]);
        window->output[0][block_node(n, side, first_node_of(n - 1, side, element), node)] +=
            filled * diagonal[at] * lanes_max(densities[node], beside);
      }
    }
}

void stored_metric_bound(const Window *window, void *unused) {
  (void)unused;
  spread_bound(window,
               line_operators(window->height)->bound[window->level->depth == 0 ? PENALISED : PLAIN],
               1);
}

void stored_metric_viscous_bound(const Window *window, void *unused) {
  (void)unused;
  const LineOperators *line = line_operators(window->height);
  spread_bound(window, line->basis->weights, line->viscous_rate);
}
