/* The passes are those of spectral_box.c. */
#include "fem/spectral/spectral_box_momentum.h"

#include "fem/kernels/terms.h"
#include "fem/spectral/box_layer.h"
#include "fem/spectral/line.h"

typedef struct {
  const LineOperators *line;
  double advective, flux, damping, viscosity;
  const LineNode *along[3]; /* the last from the layer's first plane on */
  int own_planes;
  Lanes ends[SIDES]; /* 1 where the nodes on a side count in the rate, else 0 */
  /* The survey takes each node's derivatives from the element that starts there. These hold what
   * the passes have found so far: over the layer, but the last over one plane. */
  Lanes *curl_x, *curl_y, *divergence, *curl_z;
} Layer;

/* One element's line, for all components. Leaves the derivatives along it, times its length. */
KERNEL_INLINE void momentum_of_line(int n, const Layer *layer, int axis, Lanes area,
                                    Lanes conductance, const Window *window, ptrdiff_t start,
                                    ptrdiff_t stride, Line slopes[3]) {
  const LineOperators *line = layer->line;
  const double *weights = line->basis->weights;
  Line carrier, weighted;
  line_load(n, window->input[axis][HERE] + start, stride, carrier);
  const Lanes damping = layer->damping * area * line_damping(n, line, carrier);
  UNROLLED for (int i = 0; i < n; i++) weighted[i] = (area * weights[i]) * carrier[i];
  const Lanes diffusive = area * (layer->viscosity * conductance);
  UNROLLED for (int l = 0; l < DIM; l++) {
    Line values, fluxes, sums;
    line_load(n, window->input[l][HERE] + start, stride, values);
    line_multiply(n, &line->derivative, -1, values, slopes[l]);
    const Lanes top = damping * line_weigh(n, line->top_mode, values);
    UNROLLED for (int i = 0; i < n; i++) fluxes[i] =
        (diffusive * weights[i]) * slopes[l][i] - (layer->flux * weighted[i]) * values[i];
    line_multiply(n, &line->transpose, -1, fluxes, sums);
    Lanes *output = window->output[l] + start;
    UNROLLED for (int i = 0; i < n; i++) {
      const Lanes sum =
          sums[i] + (layer->advective * weighted[i]) * slopes[l][i] + line->top_mode[i] * top;
      const bool is_first_touch = DIM == 3 ? axis == 2 : axis == 0 && i > 0;
      output[i * stride] = is_first_touch ? sum : output[i * stride] + sum;
    }
  }
}

KERNEL_INLINE void momentum_along_z(int n, const Window *window, const Layer *layer) {
  const int side = window->level->side;
  const ptrdiff_t plane = (ptrdiff_t)side * side;
  const Lanes inverse = layer->along[2]->conductance;
  for (int y = 0, node = 0; y < side; y++)
    for (int x = 0; x < side; x++, node++) {
      Line slopes[3];
      momentum_of_line(n, layer, 2, layer->along[0][x].weight * layer->along[1][y].weight, inverse,
                       window, node, plane, slopes);
      UNROLLED for (int i = 0; i < n; i++) {
        layer->curl_y[node + i * plane] = inverse * slopes[0][i];
        layer->curl_x[node + i * plane] = -inverse * slopes[1][i];
        layer->divergence[node + i * plane] = inverse * slopes[2][i];
      }
    }
}

KERNEL_INLINE void momentum_along_x(int n, const Window *window, const Layer *layer, int z) {
  const int side = window->level->side, last = side - n;
  const ptrdiff_t first = (ptrdiff_t)z * side * side;
  for (int y = 0; y < side; y++) {
    const Lanes area = layer->along[1][y].weight * layer->along[2][z].weight;
    window_prefetch_row(window, z, y, 0);
    for (int l = 0; DIM == 2 && l < DIM; l++)
      window->output[l][(ptrdiff_t)y * side] = lanes_of(0);
    for (int x = 0, node = y * side; x <= last; x += n - 1, node += n - 1) {
      const Lanes inverse = layer->along[0][x].conductance;
      Line slopes[3];
      momentum_of_line(n, layer, 0, area, inverse, window, first + node, 1, slopes);
      UNROLLED for (int i = 0; i < n; i++) {
        if (i == n - 1 && x < last)
          break;
        Lanes *divergence = &layer->divergence[first + node + i];
        *divergence = DIM == 3 ? *divergence + inverse * slopes[0][i] : inverse * slopes[0][i];
        layer->curl_z[node + i] = inverse * slopes[1][i];
        if (DIM == 3)
          layer->curl_y[first + node + i] -= inverse * slopes[2][i];
      }
    }
  }
}

/* The convection between two nodes goes with their mean speed. `next` leads to a neighbour along
 * each axis. */
KERNEL_INLINE void tally_node(const Window *window, ptrdiff_t node, const ptrdiff_t next[3],
                              const LineNode *const at[3], Lanes volume, Lanes counts,
                              Lanes curl_squared, Lanes divergence, Survey *survey) {
  Lanes rates[DIM], speed = lanes_of(0);
  UNROLLED for (int l = 0; l < DIM; l++) {
    const Lanes value = window->input[l][HERE][node];
    rates[l] = lanes_abs(value + window->input[l][HERE][node + next[l]]) * at[l]->crossings;
    speed += value * value;
  }
  const Lanes rate = line_combine_rates(rates);
  survey->rate_squared = lanes_max(survey->rate_squared, counts * rate * rate);
  survey->speed_squared = lanes_max(survey->speed_squared, speed);
  survey->curl_squared += volume * curl_squared;
  survey->divergence_squared += volume * divergence * divergence;
}

KERNEL_INLINE Lanes counts_at(const Layer *layer, ptrdiff_t axis, int node, int block) {
  return axis == DIM     ? lanes_of(1)
         : node == 0     ? layer->ends[2 * axis]
         : node == block ? layer->ends[2 * axis + 1]
                         : lanes_of(1);
}

KERNEL_INLINE void momentum_along_y(int n, const Window *window, const Layer *layer, int z,
                                    Survey *survey) {
  const int side = window->level->side, last = side - n;
  const ptrdiff_t first = (ptrdiff_t)z * side * side;
  for (int y = 0; y <= last; y += n - 1)
    for (int x = 0, node = y * side; x < side; x++, node++) {
      const Lanes area = layer->along[0][x].weight * layer->along[2][z].weight;
      const Lanes inverse = layer->along[1][y].conductance;
      const Lanes counts =
          0.25 * counts_at(layer, 0, x, side - 1) * counts_at(layer, 2, window->z + z, side - 1);
      Line slopes[3];
      if (y == 0)
        window_prefetch_row(window, z, x, 1);
      momentum_of_line(n, layer, 1, area, inverse, window, first + node, side, slopes);
      UNROLLED for (int i = 0; i < n; i++) {
        if (i == n - 1 && y < last)
          break;
        const ptrdiff_t at = first + node + (ptrdiff_t)i * side;
        const LineNode *const place[3] = {layer->along[0] + x, layer->along[1] + y + i,
                                          layer->along[2] + z};
        const Lanes curl_z = layer->curl_z[at - first] - inverse * slopes[0][i];
        Lanes curl_squared = curl_z * curl_z;
        if (DIM == 3) {
          const Lanes curl_x = layer->curl_x[at] + inverse * slopes[2][i];
          curl_squared += curl_x * curl_x + layer->curl_y[at] * layer->curl_y[at];
        }
        const ptrdiff_t next[3] = {x < side - 1 ? 1 : -1, i < n - 1 ? side : -side,
                                   (z < n - 1 ? side : -side) * (ptrdiff_t)side};
        tally_node(window, at, next, place, area * place[1]->weight,
                   i % (n - 1) ? counts : counts * counts_at(layer, 1, y + i, side - 1),
                   curl_squared, layer->divergence[at] + inverse * slopes[1][i], survey);
      }
    }
}

KERNEL_INLINE void momentum_of_layer(int n, const Window *window, const Layer *given,
                                     Survey *survey) {
  const Layer layer = *given;
  Survey part = {0};
  if (DIM == 3)
    momentum_along_z(n, window, &layer);
  for (int z = 0; z < layer.own_planes; z++) {
    momentum_along_x(n, window, &layer, z);
    momentum_along_y(n, window, &layer, z, &part);
  }
  if (survey)
    survey_add(survey, &part, layer.line->convective_rate);
}

void spectral_box_momentum(const Window *window, void *terms) {
  const MomentumTerms *given = terms;
  const ptrdiff_t size =
      (ptrdiff_t)ALONG_Z(window->height + 1) * window->level->side * window->level->side;
  BoxLayer box;
  box_layer_describe(window, &box);
  Layer layer = {.line = line_operators(window->height),
                 .along = {box.along[0], box.along[1], box.along[2]},
                 .own_planes = box.own_planes,
                 .advective = form_advective_share(given->form),
                 .flux = form_boundary_share(given->form),
                 .damping = given->damping,
                 .viscosity = given->viscosity,
                 .curl_x = window->scratch,
                 .curl_y = window->scratch + size,
                 .divergence = window->scratch + 2 * size,
                 .curl_z = window->scratch + 3 * size};
  for (int side = 0; side < SIDES; side++)
    layer.ends[side] =
        given->free_sides ? given->free_sides[window->batch_index][side] : lanes_of(1);
  FOR_DEGREE(window->height, momentum_of_layer, window, &layer, given->survey);
}
