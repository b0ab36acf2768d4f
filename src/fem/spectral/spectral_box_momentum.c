/* The three passes of spectral_box.c, but element by element: with three components and the survey,
 * a whole plane would not stay in the first cache. An element takes the lines that start in it, and
 * those on the block's far sides. They reach into the elements beyond, which therefore go first. */
#include "fem/spectral/spectral_box_momentum.h"

#include "fem/kernels/terms.h"
#include "fem/spectral/box_layer.h"
#include "fem/spectral/line.h"

/* What the passes so far have found of a node's derivatives, for the survey. */
typedef struct {
  Lanes curl[3], divergence;
} Derivatives;

typedef struct {
  LineMatrix derivative;
  double advective[MAX_LINE_NODES], flux[MAX_LINE_NODES], viscous[MAX_LINE_NODES]; /* by weight */
  double top_mode[MAX_LINE_NODES], damping[MAX_LINE_NODES];
} Coefficients;

typedef struct {
  const Coefficients *coefficients;
  const Lanes *input[3];
  Lanes *output[3];
  const Lanes *coming[3];   /* fetching the finisher's fields too would crowd the second cache */
  const LineNode *along[3]; /* the last from the layer's first plane on */
  int own_planes;
  Lanes counts[3][MAX_BLOCK + 1]; /* 1 where the nodes count in the rate, else 0 */
  Derivatives *found;             /* over one element */
} Layer;

/* The element's first node, and how many lines it takes along x and y. */
typedef struct {
  int x, y, width, depth;
} Tile;

KERNEL_INLINE void fetch_ahead(int n, const Layer *layer, ptrdiff_t *fetched) {
  UNROLLED for (int i = 0; i < (n + 2) / 4; i++, ++*fetched) {
    UNROLLED for (int l = 0; l < DIM; l++) __builtin_prefetch(layer->coming[l] + *fetched, 0, 2);
  }
}

typedef struct {
  Line advective, flux, viscous;
  Lanes damping;
} Factors;

KERNEL_INLINE Factors factors_of_line(int n, const Coefficients *given, const Lanes *speeds,
                                      ptrdiff_t stride, Lanes area, Lanes conductance) {
  Factors factors;
  Line flows, sizes;
  UNROLLED for (int i = 0; i < n; i++) {
    const int mirrored = i <= n / 2 ? i : n - 1 - i;
    flows[i] = area * speeds[i * stride];
    sizes[i] = lanes_abs(flows[i]);
    factors.advective[i] = given->advective[mirrored] * flows[i];
    factors.flux[i] = given->flux[mirrored] * flows[i];
    factors.viscous[i] = given->viscous[mirrored] * (area * conductance);
  }
  factors.damping = line_weigh(n, given->damping, sizes);
  return factors;
}

/* Leaves the derivatives along the line, times its length. */
KERNEL_INLINE void carry_component(int n, const Coefficients *given, const Factors *factors,
                                   bool sets, const Lanes *input, Lanes *output, ptrdiff_t stride,
                                   Line slopes) {
  Line values, fluxes, tops, sums;
  line_load(n, input, stride, values);
  line_multiply(n, &given->derivative, -1, values, slopes);
  const Lanes top = factors->damping * line_weigh(n, given->top_mode, values);
  UNROLLED for (int i = 0; i < n; i++) {
    fluxes[i] = factors->viscous[i] * slopes[i] - factors->flux[i] * values[i];
    tops[i] = given->top_mode[i] * top;
  }
  line_test_slopes(n, &given->derivative, fluxes, tops, sums);
  UNROLLED for (int i = 0; i < n; i++) {
    const Lanes sum = sums[i] + factors->advective[i] * slopes[i];
    output[i * stride] = sets ? sum : output[i * stride] + sum;
  }
}

/* The passes come in the order z, x, y. The curl's signs do not matter. */
KERNEL_INLINE void note_derivative(int axis, int l, Lanes derivative, Derivatives *found) {
  if (l == axis) {
    found->divergence = axis == (DIM == 3 ? 2 : 0) ? derivative : found->divergence + derivative;
    return;
  }
  Lanes *curl = &found->curl[3 - axis - l];
  *curl = axis == 2 || l == 1 ? derivative : *curl - derivative;
}

/* `noted` nodes take their derivatives from this line. */
KERNEL_INLINE void momentum_of_line(int n, const Layer *layer, int axis, Lanes area,
                                    Lanes conductance, ptrdiff_t start, ptrdiff_t stride, int noted,
                                    Derivatives *found) {
  const ptrdiff_t found_stride = axis == 0 ? 1 : axis == 1 ? n : n * n;
  const Factors factors = factors_of_line(n, layer->coefficients, layer->input[axis] + start,
                                          stride, area, conductance);
  UNROLLED for (int l = 0; l < DIM; l++) {
    Line slopes;
    carry_component(n, layer->coefficients, &factors, axis == 2, layer->input[l] + start,
                    layer->output[l] + start, stride, slopes);
    UNROLLED for (int i = 0; i < n; i++) {
      if (i < n - 1 || noted == n)
        note_derivative(axis, l, conductance * slopes[i], found + i * found_stride);
    }
  }
}

/* The convection between two nodes goes with their mean speed, here with twice that. */
KERNEL_INLINE void tally_row(int n, ptrdiff_t side, const Layer *layer, Tile tile, int y, int z,
                             Survey *survey) {
  const LineNode *at_y = layer->along[1] + tile.y + y, *at_z = layer->along[2] + z;
  const ptrdiff_t first = (z * side + tile.y + y) * side + tile.x;
  Lanes curls = lanes_of(0), divergences = lanes_of(0), top_rate = lanes_of(0);
  UNROLLED for (int x = 0; x < n; x++) {
    if (x == n - 1 && tile.width < n)
      break;
    const LineNode *const at[3] = {layer->along[0] + tile.x + x, at_y, at_z};
    const ptrdiff_t next[3] = {x < n - 1 ? 1 : -1, y < n - 1 ? side : -side,
                               (z < n - 1 ? side : -side) * side};
    Lanes rates[DIM], velocity[DIM];
    UNROLLED for (int l = 0; l < DIM; l++) {
      velocity[l] = layer->input[l][first + x];
      rates[l] = lanes_abs(velocity[l] + layer->input[l][first + x + next[l]]) * at[l]->crossings;
    }
    const Derivatives *found = layer->found + (z * n + y) * n + x;
    const Lanes rate = line_combine_rates(rates);
    top_rate = lanes_max(top_rate, x > 0 && x < n - 1 ? rate : rate * layer->counts[0][tile.x + x]);
    survey->speed_squared = lanes_max(survey->speed_squared, lanes_dot(velocity, velocity));
    curls += at[0]->weight *
             (DIM == 3 ? lanes_dot(found->curl, found->curl) : found->curl[2] * found->curl[2]);
    divergences += at[0]->weight * found->divergence * found->divergence;
  }
  const Lanes area = at_y->weight * at_z->weight;
  top_rate *= layer->counts[1][tile.y + y] * layer->counts[2][z];
  survey->rate_squared = lanes_max(survey->rate_squared, top_rate * top_rate);
  survey->curl_squared += area * curls;
  survey->divergence_squared += area * divergences;
}

KERNEL_INLINE void momentum_of_tile(int n, ptrdiff_t side, const Layer *layer, Tile tile,
                                    ptrdiff_t *fetched, Survey *survey) {
  const LineNode *along_x = layer->along[0] + tile.x, *along_y = layer->along[1] + tile.y;
  const ptrdiff_t plane = side * side, corner = tile.y * side + tile.x;
  for (ptrdiff_t y = 0; y < tile.depth; y++)
    for (ptrdiff_t x = 0; x < tile.width; x++) {
      for (int l = 0; DIM == 2 && l < DIM; l++)
        layer->output[l][corner + y * side + x] = lanes_of(0);
      if (DIM == 2)
        continue;
      fetch_ahead(n, layer, fetched);
      momentum_of_line(n, layer, 2, along_x[x].weight * along_y[y].weight,
                       layer->along[2]->conductance, corner + y * side + x, plane,
                       layer->own_planes, layer->found + y * n + x);
    }
  for (ptrdiff_t z = 0; z < layer->own_planes; z++) {
    const Lanes height = layer->along[2][z].weight;
    Derivatives *found = layer->found + z * n * n;
    for (ptrdiff_t y = 0; y < tile.depth; y++) {
      fetch_ahead(n, layer, fetched);
      momentum_of_line(n, layer, 0, along_y[y].weight * height, along_x->conductance,
                       corner + z * plane + y * side, 1, tile.width, found + y * n);
    }
    for (ptrdiff_t x = 0; x < tile.width; x++) {
      fetch_ahead(n, layer, fetched);
      momentum_of_line(n, layer, 1, along_x[x].weight * height, along_y->conductance,
                       corner + z * plane + x, side, tile.depth, found + x);
    }
    for (int y = 0; y < tile.depth; y++)
      tally_row(n, side, layer, tile, y, (int)z, survey);
  }
}

KERNEL_INLINE void momentum_of_layer(int n, int side, const Layer *layer, Survey *survey) {
  Survey part = {0};
  ptrdiff_t fetched = 0;
  for (int y = side - n; y >= 0; y -= n - 1)
    for (int x = side - n; x >= 0; x -= n - 1)
      momentum_of_tile(n, side, layer,
                       (Tile){x, y, n - 1 + (x == side - n), n - 1 + (y == side - n)}, &fetched,
                       &part);
  *survey = part;
}

static Coefficients coefficients_for(const LineOperators *line, const MomentumTerms *terms) {
  Coefficients coefficients = {.derivative = line->derivative};
  for (int i = 0; i <= line->basis->degree; i++) {
    const double weight = line->basis->weights[i];
    coefficients.advective[i] = weight * form_advective_share(terms->form);
    coefficients.flux[i] = weight * form_boundary_share(terms->form);
    coefficients.viscous[i] = weight * terms->viscosity;
    coefficients.top_mode[i] = line->top_mode[i];
    coefficients.damping[i] = terms->damping * line->top_speeds[i];
  }
  return coefficients;
}

static void mark_counted_nodes(const Window *window, const MomentumTerms *terms, Layer *layer) {
  const int block = window->level->block;
  for (ptrdiff_t axis = 0; axis < 3; axis++) {
    const int first = axis == 2 ? window->z : 0;
    for (int node = first; node <= block; node++)
      layer->counts[axis][node - first] =
          terms->free_sides && axis < DIM && (node == 0 || node == block)
              ? terms->free_sides[window->batch_index][2 * axis + (node > 0)]
              : lanes_of(1);
  }
}

void spectral_box_momentum(const Window *window, void *context) {
  const MomentumTerms *terms = context;
  const LineOperators *line = line_operators(window->height);
  const Coefficients coefficients = coefficients_for(line, terms);
  const BoxLayer box = box_layer_describe(window);
  _Alignas(64) Layer layer;
  layer.coefficients = &coefficients;
  layer.own_planes = box.own_planes;
  layer.found = (Derivatives *)window->scratch;
  for (int l = 0; l < 3; l++) {
    layer.input[l] = window->input[l][HERE];
    layer.output[l] = window->output[l];
    layer.along[l] = box.along[l];
    layer.coming[l] = window->coming[l][0];
  }
  mark_counted_nodes(window, terms, &layer);
  Survey part;
  FOR_SHAPE(window->height, window->level->side, momentum_of_layer, &layer, &part);
  if (terms->survey)
    survey_add(terms->survey, &part, line->convective_rate / 2);
}
