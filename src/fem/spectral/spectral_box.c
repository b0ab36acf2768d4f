/* Each operator is one pass along each axis. The pass along z covers the layer and sets the output.
 * Those along x and y then add to it plane by plane, within the first cache. They take a line that
 * elements share once, with the weights of both, and so leave the layer's top plane to the next.
 * In 2D the pass along x sets the output. */
#include "fem/spectral/spectral_box.h"

#include "fem/spectral/box_layer.h"
#include "fem/spectral/line.h"

typedef enum { SET, ADD } Update;

/* A matrix along one axis, with the values weighted first if `weights` is given. */
typedef struct {
  const LineMatrix *matrix;
  int parity;
  const double *weights;
  bool is_over_length;
  Update update;
} Pass;

KERNEL_INLINE void pass_line(int n, Pass pass, Lanes area, const LineNode *line, int elements,
                             ptrdiff_t stride, const Lanes *restrict input,
                             Lanes *restrict output) {
  Lanes carried = lanes_of(0);
  for (int element = 0; element < elements; element++, line += n - 1) {
    const Lanes scale = pass.is_over_length ? area * line->conductance : area;
    Line values, product;
    line_load(n, input, stride, values);
    UNROLLED for (int i = 0; i < n; i++) values[i] *= pass.weights ? pass.weights[i] : 1;
    line_multiply(n, pass.matrix, pass.parity, values, product);
    output[0] = (pass.update == ADD ? output[0] + carried : carried) + scale * product[0];
    UNROLLED for (int i = 1; i < n - 1; i++) output[i * stride] =
        pass.update == ADD ? output[i * stride] + scale * product[i] : scale * product[i];
    carried = scale * product[n - 1];
    input += (n - 1) * stride;
    output += (n - 1) * stride;
  }
  *output = pass.update == ADD ? *output + carried : carried;
}

KERNEL_INLINE void pass_along_z(int n, int side, const BoxLayer *layer, Pass pass,
                                const Lanes *input, Lanes *output) {
  const LineNode *along_x = layer->along[0], *along_y = layer->along[1];
  const Lanes scale = pass.is_over_length ? layer->along[2]->conductance : lanes_of(1);
  pass.is_over_length = false;
  for (int y = 0, node = 0; y < side; y++) {
    const Lanes row_scale = scale * along_y[y].weight;
    for (int x = 0; x < side; x++, node++)
      pass_line(n, pass, row_scale * along_x[x].weight, along_x, 1, (ptrdiff_t)side * side,
                input + node, output + node);
  }
}

KERNEL_INLINE void pass_in_plane(int n, int side, const Window *window, const BoxLayer *layer,
                                 Pass pass, int axis, int z, const Lanes *input, Lanes *output) {
  const int elements = (side - 1) / (n - 1);
  const LineNode *along = layer->along[axis], *across = layer->along[1 - axis];
  const Lanes height = layer->along[2][z].weight;
  for (int row = 0; row < side; row++) {
    const ptrdiff_t start = z * side * side + row * (axis == 0 ? side : 1);
    window_prefetch_row(window, side - 1, z, row, axis);
    pass_line(n, pass, height * across[row].weight, along, elements, axis == 0 ? 1 : side,
              input + start, output + start);
  }
}

KERNEL_INLINE Update update_along(int axis) {
  return DIM == 2 && axis == 0 ? SET : ADD;
}

static int kind_of_level(const Window *window) {
  return window->level->depth == 0 ? PENALISED : PLAIN;
}

KERNEL_INLINE void stiffness_of_layer(int n, int side, const Window *window, int kind) {
  const BoxLayer layer = box_layer_describe(window);
  const LineMatrix matrix = line_operators(n - 1)->stiffness[kind];
  const Lanes *input = window->input[0][HERE];
  if (DIM == 3)
    pass_along_z(n, side, &layer, (Pass){&matrix, 1, NULL, true, SET}, input, window->output[0]);
  for (int z = 0; z < layer.own_planes; z++) {
    UNROLLED for (int axis = 0; axis < 2; axis++)
        pass_in_plane(n, side, window, &layer, (Pass){&matrix, 1, NULL, true, update_along(axis)},
                      axis, z, input, window->output[0]);
  }
}

static void stiffness_of_kind(const Window *window, int kind) {
  FOR_SHAPE(window->height, window->level->side, stiffness_of_layer, window, kind);
}

void spectral_box_stiffness(const Window *window, void *unused) {
  (void)unused;
  stiffness_of_kind(window, kind_of_level(window));
}

void spectral_box_viscous(const Window *window, void *unused) {
  (void)unused;
  stiffness_of_kind(window, PLAIN);
}

KERNEL_INLINE void gradient_of_layer(int n, int side, const Window *window) {
  const BoxLayer layer = box_layer_describe(window);
  const LineMatrix matrix = line_operators(n - 1)->weak_derivative;
  const Pass pass = {&matrix, -1, NULL, false, SET};
  const Lanes *input = window->input[0][HERE];
  if (DIM == 3)
    pass_along_z(n, side, &layer, pass, input, window->output[2]);
  for (int z = 0; z < layer.own_planes; z++) {
    UNROLLED for (int axis = 0; axis < 2; axis++)
        pass_in_plane(n, side, window, &layer, pass, axis, z, input, window->output[axis]);
  }
  const size_t plane = (size_t)side * side;
  for (int axis = 0; axis < 2 && layer.own_planes < ALONG_Z(n); axis++)
    memset(window->output[axis] + (n - 1) * plane, 0, sizeof(Lanes) * plane);
}

void spectral_box_gradient(const Window *window, void *unused) {
  (void)unused;
  FOR_SHAPE(window->height, window->level->side, gradient_of_layer, window);
}

KERNEL_INLINE void divergence_of_layer(int n, int side, const Window *window) {
  const BoxLayer layer = box_layer_describe(window);
  const LineMatrix matrix = line_operators(n - 1)->transpose;
  const double *weights = window->level->basis->weights;
  if (DIM == 3)
    pass_along_z(n, side, &layer, (Pass){&matrix, -1, weights, false, SET}, window->input[2][HERE],
                 window->output[0]);
  for (int z = 0; z < layer.own_planes; z++) {
    UNROLLED for (int axis = 0; axis < 2; axis++) pass_in_plane(
        n, side, window, &layer, (Pass){&matrix, -1, weights, false, update_along(axis)}, axis, z,
        window->input[axis][HERE], window->output[0]);
  }
}

void spectral_box_divergence(const Window *window, void *unused) {
  (void)unused;
  FOR_SHAPE(window->height, window->level->side, divergence_of_layer, window);
}

/* The sum over the axes of a diagonal over the element's length, times the weights across it. */
static void spread_diagonal(const Window *window, const double *diagonal, double factor) {
  const BoxLayer layer = box_layer_describe(window);
  const int degree = window->height, block = window->level->block;
  const LineNode *lines[2] = {layer.along[0], layer.along[1]};
  Lanes along[2][MAX_BLOCK + 1] = {0};
  for (int axis = 0; axis < 2; axis++)
    for (int first = 0; first < block; first += degree)
      for (int i = 0; i <= degree; i++)
        along[axis][first + i] += diagonal[i] * lines[axis][first].conductance;
  const Lanes scale = factor * batch_filled_lanes(window->batch);
  const Lanes conductance = layer.along[2]->conductance;
  Lanes *output = window->output[0];
  for (int z = 0; z < ALONG_Z(degree + 1); z++) {
    const Lanes height = DIM == 3 ? scale * window->level->basis->weights[z] / conductance : scale;
    const Lanes along_z = scale * diagonal[z] * conductance;
    for (int y = 0; y <= block; y++)
      for (int x = 0; x <= block; x++)
        *output++ = height * (along[0][x] * lines[1][y].weight + lines[0][x].weight * along[1][y]) +
                    along_z * lines[0][x].weight * lines[1][y].weight;
  }
}

void spectral_box_bound(const Window *window, void *unused) {
  (void)unused;
  spread_diagonal(window, line_operators(window->height)->bound[kind_of_level(window)], 1);
}

void spectral_box_viscous_bound(const Window *window, void *unused) {
  (void)unused;
  const LineOperators *line = line_operators(window->height);
  spread_diagonal(window, line->basis->weights, line->viscous_rate);
}

void spectral_box_mass(const Window *window, void *unused) {
  (void)unused;
  const BoxLayer layer = box_layer_describe(window);
  const int block = window->level->block;
  const LineNode *along_x = layer.along[0], *along_y = layer.along[1];
  const Lanes filled = batch_filled_lanes(window->batch);
  const Lanes length = DIM == 3 ? filled / layer.along[2]->conductance : filled;
  Lanes *output = window->output[0];
  for (int z = 0; z < ALONG_Z(window->height + 1); z++)
    for (int y = 0; y <= block; y++)
      for (int x = 0; x <= block; x++)
        *output++ = along_x[x].weight *
                    (along_y[y].weight * (length * ALONG_Z(window->level->basis->weights[z])));
}
