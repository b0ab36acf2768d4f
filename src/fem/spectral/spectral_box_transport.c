/* The passes are those of spectral_box.c. */
#include "fem/spectral/spectral_box_transport.h"

#include "fem/kernels/terms.h"
#include "fem/spectral/box_layer.h"
#include "fem/spectral/line.h"

typedef struct {
  const LineOperators *line;
  double share, damping, diffusivity, buoyancy;
  const Lanes *velocity[3], *scalar;
  Lanes *inflow, *sums;
} Layer;

KERNEL_INLINE void unalias_line(int n, const Layer *layer, int axis, Lanes area, Lanes conductance,
                                ptrdiff_t start, ptrdiff_t stride) {
  Line carrier, values, change;
  line_load(n, layer->velocity[axis] + start, stride, carrier);
  line_load(n, layer->scalar + start, stride, values);
  Lanes speed = lanes_of(0);
  UNROLLED for (int i = 0; i < n; i++) speed = lanes_max(speed, lanes_abs(carrier[i]));
  const Lanes buoyancy = layer->buoyancy * conductance;
  line_unalias(n, layer->line, carrier, values, speed * conductance, buoyancy * buoyancy, change);
  UNROLLED for (int i = 0; i < n; i++) layer->sums[start + i * stride] += area * change[i];
}

/* One element's line. The first pass sets the outputs, and the others add to them. */
KERNEL_INLINE void transport_along_line(int n, const Layer *layer, int axis, Lanes area,
                                        Lanes conductance, ptrdiff_t start, ptrdiff_t stride) {
  const LineOperators *line = layer->line;
  const double *weights = line->basis->weights;
  Line carrier, values, slopes, fluxes, sums, inflow;
  line_load(n, layer->velocity[axis] + start, stride, carrier);
  line_load(n, layer->scalar + start, stride, values);
  const Lanes top = layer->damping * area * line_damping(n, line, carrier) *
                    line_weigh(n, line->top_mode, values);
  const Lanes diffusive = area * (layer->diffusivity * conductance);
  line_multiply(n, &line->derivative, -1, values, slopes);
  UNROLLED for (int i = 0; i < n; i++) {
    carrier[i] *= area * weights[i];
    fluxes[i] = (diffusive * weights[i]) * slopes[i] - (layer->share * carrier[i]) * values[i];
  }
  line_multiply(n, &line->transpose, -1, fluxes, sums);
  line_multiply(n, &line->transpose, -1, carrier, inflow);
  UNROLLED for (int i = 0; i < n; i++) {
    const ptrdiff_t node = start + i * stride;
    const Lanes sum = sums[i] + (layer->share * carrier[i]) * slopes[i] + line->top_mode[i] * top;
    const bool is_first_touch = DIM == 3 ? axis == 2 : axis == 0 && i > 0;
    layer->sums[node] = is_first_touch ? sum : layer->sums[node] + sum;
    layer->inflow[node] = is_first_touch ? inflow[i] : layer->inflow[node] + inflow[i];
  }
  if (layer->buoyancy > 0)
    unalias_line(n, layer, axis, area, conductance, start, stride);
}

KERNEL_INLINE void transport_in_layer(int n, const Window *window, const BoxLayer *box,
                                      const Layer *given) {
  const Layer layer = *given;
  const LineNode *const *along = box->along;
  const ptrdiff_t side = window->level->side, plane = side * side;
  for (ptrdiff_t y = 0; DIM == 3 && y < side; y++)
    for (ptrdiff_t x = 0; x < side; x++)
      transport_along_line(n, &layer, 2, along[0][x].weight * along[1][y].weight,
                           along[2]->conductance, y * side + x, plane);
  for (int z = 0; z < box->own_planes; z++) {
    for (int y = 0; y < side; y++) {
      const ptrdiff_t row = z * plane + y * side;
      window_prefetch_row(window, (int)side - 1, z, y, 0);
      if (DIM == 2)
        layer.sums[row] = layer.inflow[row] = lanes_of(0);
      for (ptrdiff_t x = 0; x < side - 1; x += n - 1)
        transport_along_line(n, &layer, 0, along[1][y].weight * along[2][z].weight,
                             along[0][x].conductance, row + x, 1);
    }
    for (ptrdiff_t y = 0; y < side - 1; y += n - 1)
      for (int x = 0; x < side; x++) {
        if (y == 0)
          window_prefetch_row(window, (int)side - 1, z, x, 1);
        transport_along_line(n, &layer, 1, along[0][x].weight * along[2][z].weight,
                             along[1][y].conductance, z * plane + y * side + x, side);
      }
  }
}

void spectral_box_transport(const Window *window, void *terms) {
  const MomentumTerms *given = terms;
  const BoxLayer box = box_layer_describe(window);
  const Layer layer = {
      .line = line_operators(window->height),
      .share = form_advective_share(given->form),
      .buoyancy = given->buoyancy,
      .damping = given->damping,
      .diffusivity = given->viscosity,
      .velocity = {window->input[0][HERE], window->input[1][HERE], window->input[2][HERE]},
      .scalar = window->input[TRANSPORTED][HERE],
      .inflow = window->output[TRANSPORT_INFLOW],
      .sums = window->output[TRANSPORT_TERMS]};
  FOR_DEGREE(window->height, transport_in_layer, window, &box, &layer);
}
