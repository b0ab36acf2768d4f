/* Each operator is one pass along each axis. The pass along z covers the layer and sets the output.
 * Those along x and y then add to it plane by plane, within the first cache. They take a line that
 * elements share once, with the weights of both, and so leave the layer's top plane to the next. */
#include "fem/spectral/spectral_box.h"

#include "fem/kernels/terms.h"
#include "fem/spectral/line.h"

typedef struct {
  const LineOperators *line;
  int side, plane, own_planes;
  double weights[MAX_BLOCK + 1]; /* of the nodes along an edge of the block */
  const double *z_weights;       /* the same from the layer's first plane on */
  Lanes length[3], area[3];      /* of an element */
} Layer;

KERNEL_INLINE void describe_layer(const Window *window, Layer *layer) {
  const int block = window->level->block, degree = window->height;
  layer->line = line_operators(degree);
  layer->side = block + 1;
  layer->plane = layer->side * layer->side;
  layer->own_planes = degree + (window->z + degree == block);
  for (int i = 0; i <= block; i++)
    layer->weights[i] = basis_weight(layer->line->basis, block, i);
  layer->z_weights = layer->weights + window->z;
  for (int axis = 0; axis < 3; axis++)
    layer->length[axis] = window->batch->size[axis] * ((double)degree / block);
  for (int axis = 0; axis < 3; axis++)
    layer->area[axis] = layer->length[(axis + 1) % 3] * layer->length[(axis + 2) % 3];
}

typedef enum { SET, ADD } Update;

/* A matrix along one axis, with the values weighted first if `weights` is given. */
typedef struct {
  const LineMatrix *matrix;
  int parity;
  const double *weights;
  Update update;
} Pass;

KERNEL_INLINE void pass_line(int n, Pass pass, Lanes scale, int elements, ptrdiff_t stride,
                             const Lanes *restrict input, Lanes *restrict output) {
  Lanes carried = lanes_of(0);
  for (int element = 0; element < elements; element++) {
    Line values, product;
    line_load(n, input, stride, values);
    UNROLLED for (int i = 0; i < n; i++) values[i] *= pass.weights ? pass.weights[i] : 1;
    line_multiply(n, pass.matrix, pass.parity, values, product);
    product[0] += carried;
    carried = product[n - 1];
    UNROLLED for (int i = 0; i < n - 1; i++) output[i * stride] =
        pass.update == ADD ? output[i * stride] + scale * product[i] : scale * product[i];
    input += (n - 1) * stride;
    output += (n - 1) * stride;
  }
  *output = pass.update == ADD ? *output + scale * carried : scale * carried;
}

KERNEL_INLINE void pass_along_z(int n, const Layer *layer, Pass pass, Lanes scale,
                                const Lanes *input, Lanes *output) {
  for (int y = 0, node = 0; y < layer->side; y++)
    for (int x = 0; x < layer->side; x++, node++)
      pass_line(n, pass, scale * (layer->weights[x] * layer->weights[y]), 1, layer->plane,
                input + node, output + node);
}

KERNEL_INLINE void pass_in_plane(int n, const Window *window, const Layer *layer, Pass pass,
                                 int axis, int z, Lanes scale, const Lanes *input, Lanes *output) {
  const int side = layer->side, elements = (side - 1) / (n - 1);
  for (int row = 0; row < side; row++) {
    const ptrdiff_t start = z * layer->plane + row * (axis == 0 ? side : 1);
    window_prefetch_row(window, z, row, axis);
    pass_line(n, pass, scale * (layer->weights[row] * layer->z_weights[z]), elements,
              axis == 0 ? 1 : side, input + start, output + start);
  }
}

KERNEL_INLINE void stiffness_of_layer(int n, const Window *window, int kind) {
  Layer layer;
  describe_layer(window, &layer);
  const LineMatrix matrix = layer.line->stiffness[kind];
  const Lanes *input = window->input[0][HERE];
  Lanes conductance[3];
  for (int axis = 0; axis < 3; axis++)
    conductance[axis] = layer.area[axis] / layer.length[axis];
  pass_along_z(n, &layer, (Pass){&matrix, 1, NULL, SET}, conductance[2], input, window->output[0]);
  for (int z = 0; z < layer.own_planes; z++) {
    UNROLLED for (int axis = 0; axis < 2; axis++)
        pass_in_plane(n, window, &layer, (Pass){&matrix, 1, NULL, ADD}, axis, z, conductance[axis],
                      input, window->output[0]);
  }
}

static void stiffness_of_kind(const Window *window, int kind) {
  FOR_DEGREE(window->height, stiffness_of_layer, window, kind);
}

void spectral_box_stiffness(const Window *window, void *unused) {
  (void)unused;
  stiffness_of_kind(window, window->level->depth == 0 ? PENALISED : PLAIN);
}

void spectral_box_viscous(const Window *window, void *unused) {
  (void)unused;
  stiffness_of_kind(window, PLAIN);
}

KERNEL_INLINE void gradient_of_layer(int n, const Window *window) {
  Layer layer;
  describe_layer(window, &layer);
  const LineMatrix matrix = layer.line->weak_derivative;
  const Pass pass = {&matrix, -1, NULL, SET};
  const Lanes *input = window->input[0][HERE];
  pass_along_z(n, &layer, pass, layer.area[2], input, window->output[2]);
  for (int z = 0; z < layer.own_planes; z++) {
    UNROLLED for (int axis = 0; axis < 2; axis++) pass_in_plane(
        n, window, &layer, pass, axis, z, layer.area[axis], input, window->output[axis]);
  }
  for (int axis = 0; axis < 2 && layer.own_planes < n; axis++)
    memset(window->output[axis] + (ptrdiff_t)(n - 1) * layer.plane, 0, sizeof(Lanes) * layer.plane);
}

void spectral_box_gradient(const Window *window, void *unused) {
  (void)unused;
  FOR_DEGREE(window->height, gradient_of_layer, window);
}

KERNEL_INLINE void divergence_of_layer(int n, const Window *window) {
  Layer layer;
  describe_layer(window, &layer);
  const LineMatrix matrix = layer.line->transpose;
  const double *weights = layer.line->basis->weights;
  pass_along_z(n, &layer, (Pass){&matrix, -1, weights, SET}, layer.area[2], window->input[2][HERE],
               window->output[0]);
  for (int z = 0; z < layer.own_planes; z++) {
    UNROLLED for (int axis = 0; axis < 2; axis++)
        pass_in_plane(n, window, &layer, (Pass){&matrix, -1, weights, ADD}, axis, z,
                      layer.area[axis], window->input[axis][HERE], window->output[0]);
  }
}

void spectral_box_divergence(const Window *window, void *unused) {
  (void)unused;
  FOR_DEGREE(window->height, divergence_of_layer, window);
}

typedef struct {
  const LineOperators *line;
  double advective, flux, damping;
  Lanes diffusive; /* the viscosity over the element's length */
} LineTerms;

/* One element's line, for all components. Leaves the derivatives along it, per unit of length. */
KERNEL_INLINE void momentum_of_line(int n, const LineTerms *terms, int axis, Update update,
                                    Lanes area, const Window *window, ptrdiff_t start,
                                    ptrdiff_t stride, Line slopes[3]) {
  const LineOperators *line = terms->line;
  const double *weights = line->basis->weights;
  Line carrier, weighted;
  line_load(n, window->input[axis][HERE] + start, stride, carrier);
  const Lanes damping = terms->damping * area * line_damping(n, line, carrier);
  UNROLLED for (int i = 0; i < n; i++) weighted[i] = (area * weights[i]) * carrier[i];
  const Lanes diffusive = area * terms->diffusive;
  UNROLLED for (int l = 0; l < 3; l++) {
    Line values, fluxes, sums;
    line_load(n, window->input[l][HERE] + start, stride, values);
    line_multiply(n, &line->derivative, -1, values, slopes[l]);
    const Lanes top = damping * line_weigh(n, line->top_mode, values);
    UNROLLED for (int i = 0; i < n; i++) fluxes[i] =
        (diffusive * weights[i]) * slopes[l][i] - (terms->flux * weighted[i]) * values[i];
    line_multiply(n, &line->transpose, -1, fluxes, sums);
    Lanes *output = window->output[l] + start;
    UNROLLED for (int i = 0; i < n; i++) {
      const Lanes sum =
          sums[i] + (terms->advective * weighted[i]) * slopes[l][i] + line->top_mode[i] * top;
      output[i * stride] = update == ADD ? output[i * stride] + sum : sum;
    }
  }
}

/* The survey takes each node's derivatives from the element that starts there. These hold what the
 * passes have found so far: over the layer, but the last over one plane. */
typedef struct {
  Lanes *curl_x, *curl_y, *divergence, *curl_z;
} Gathered;

KERNEL_INLINE void tally_node(const Window *window, ptrdiff_t node, const Lanes rates[3],
                              Lanes volume, const Lanes curl[3], Lanes divergence, Survey *survey) {
  Lanes rate = lanes_of(0), speed = lanes_of(0);
  UNROLLED for (int l = 0; l < 3; l++) {
    const Lanes value = window->input[l][HERE][node];
    rate += lanes_abs(value) * rates[l];
    speed += value * value;
  }
  survey->rate_squared = lanes_max(survey->rate_squared, rate * rate);
  survey->speed_squared = lanes_max(survey->speed_squared, speed);
  survey->curl_squared += volume * (curl[0] * curl[0] + curl[1] * curl[1] + curl[2] * curl[2]);
  survey->divergence_squared += volume * divergence * divergence;
}

KERNEL_INLINE void momentum_in_plane(int n, const Window *window, const Layer *layer,
                                     const LineTerms terms[2], int z, const Lanes inverse[3],
                                     Gathered found, Survey *survey) {
  const int side = layer->side, last = side - n;
  const ptrdiff_t first = (ptrdiff_t)z * layer->plane;
  const double *crowding = layer->line->crowding;
  Line slopes[3];
  for (int y = 0; y < side; y++) {
    window_prefetch_row(window, z, y, 0);
    for (int x = 0, node = y * side; x <= last; x += n - 1, node += n - 1) {
      momentum_of_line(n, &terms[0], 0, ADD,
                       layer->area[0] * (layer->weights[y] * layer->z_weights[z]), window,
                       first + node, 1, slopes);
      UNROLLED for (int i = 0; i < n; i++) {
        if (i == n - 1 && x < last)
          break;
        found.divergence[first + node + i] += inverse[0] * slopes[0][i];
        found.curl_z[node + i] = inverse[0] * slopes[1][i];
        found.curl_y[first + node + i] -= inverse[0] * slopes[2][i];
      }
    }
  }
  for (int y = 0; y <= last; y += n - 1)
    for (int x = 0, node = y * side; x < side; x++, node++) {
      const Lanes area = layer->area[1] * (layer->weights[x] * layer->z_weights[z]);
      Lanes rates[3] = {inverse[0] * crowding[x & (n - 2)], {0}, inverse[2] * crowding[z]};
      if (y == 0)
        window_prefetch_row(window, z, x, 1);
      momentum_of_line(n, &terms[1], 1, ADD, area, window, first + node, side, slopes);
      UNROLLED for (int i = 0; i < n; i++) {
        if (i == n - 1 && y < last)
          break;
        const ptrdiff_t at = first + node + (ptrdiff_t)i * side;
        const Lanes curl[3] = {found.curl_x[at] + inverse[1] * slopes[2][i], found.curl_y[at],
                               found.curl_z[at - first] - inverse[1] * slopes[0][i]};
        rates[1] = inverse[1] * crowding[i];
        tally_node(window, at, rates, area * layer->length[1] * layer->weights[y + i], curl,
                   found.divergence[at] + inverse[1] * slopes[1][i], survey);
      }
    }
}

KERNEL_INLINE void momentum_of_layer(int n, const Window *window, const MomentumTerms *given) {
  Layer layer;
  describe_layer(window, &layer);
  const ptrdiff_t plane = layer.plane, size = n * plane;
  const Gathered found = {window->scratch, window->scratch + size, window->scratch + 2 * size,
                          window->scratch + 3 * size};
  LineTerms terms[3];
  Lanes inverse[3];
  for (int axis = 0; axis < 3; axis++) {
    inverse[axis] = 1 / layer.length[axis];
    terms[axis] =
        (LineTerms){layer.line, form_advective_share(given->form), form_boundary_share(given->form),
                    given->damping, given->viscosity * inverse[axis]};
  }
  for (int y = 0, node = 0; y < layer.side; y++)
    for (int x = 0; x < layer.side; x++, node++) {
      Line slopes[3];
      momentum_of_line(n, &terms[2], 2, SET, layer.area[2] * (layer.weights[x] * layer.weights[y]),
                       window, node, plane, slopes);
      UNROLLED for (int i = 0; i < n; i++) {
        found.curl_y[node + i * plane] = inverse[2] * slopes[0][i];
        found.curl_x[node + i * plane] = -inverse[2] * slopes[1][i];
        found.divergence[node + i * plane] = inverse[2] * slopes[2][i];
      }
    }
  Survey survey = {0};
  for (int z = 0; z < layer.own_planes; z++)
    momentum_in_plane(n, window, &layer, terms, z, inverse, found, &survey);
  if (given->survey)
    survey_add(given->survey, &survey, layer.line->convective_rate);
}

void spectral_box_momentum(const Window *window, void *terms) {
  FOR_DEGREE(window->height, momentum_of_layer, window, terms);
}

/* The sum over the axes of factor times a diagonal along the axis, times the weights across it. */
static void spread_diagonals(const Window *window, const Layer *layer, const Lanes factors[3],
                             const double *diagonal) {
  const int degree = window->height, block = layer->side - 1;
  const Lanes filled = batch_filled_lanes(window->batch);
  double along[MAX_BLOCK + 1];
  for (int i = 0; i <= block; i++)
    along[i] = diagonal[i % degree] * (i % degree == 0 && i > 0 && i < block ? 2 : 1);
  Lanes *output = window->output[0];
  const double *weights = layer->weights, *own = layer->line->basis->weights;
  for (int z = 0; z <= degree; z++)
    for (int y = 0; y <= block; y++)
      for (int x = 0; x <= block; x++)
        *output++ = filled * (factors[0] * (along[x] * weights[y] * own[z]) +
                              factors[1] * (weights[x] * along[y] * own[z]) +
                              factors[2] * (weights[x] * weights[y] * diagonal[z]));
}

void spectral_box_mass(const Window *window, void *unused) {
  (void)unused;
  Layer layer;
  describe_layer(window, &layer);
  spread_diagonals(window, &layer, (Lanes[3]){layer.area[0] * layer.length[0]},
                   layer.line->basis->weights);
}

static void spread_bound(const Window *window, const double *diagonal, double factor) {
  Layer layer;
  describe_layer(window, &layer);
  Lanes factors[3];
  for (int axis = 0; axis < 3; axis++)
    factors[axis] = factor * layer.area[axis] / layer.length[axis];
  spread_diagonals(window, &layer, factors, diagonal);
}

void spectral_box_bound(const Window *window, void *unused) {
  (void)unused;
  spread_bound(window,
               line_operators(window->height)->bound[window->level->depth == 0 ? PENALISED : PLAIN],
               1);
}

void spectral_box_viscous_bound(const Window *window, void *unused) {
  (void)unused;
  const LineOperators *line = line_operators(window->height);
  spread_bound(window, line->basis->weights, line->viscous_rate);
}
