/* A kernel first combines the window's three planes, then works within the result. */
#include "fem/kernels/prism_kernels.h"

#include "fem/kernels/line_operators.h"
#include "fem/kernels/prism.h"

/* A plane with zeros before and after it. The neighbours beyond a row's end have zero weights. */
enum { MARGIN = MAX_BLOCK + 2 };
typedef Lanes PaddedPlane[(MAX_BLOCK + 1) * (MAX_BLOCK + 1) + 2 * MARGIN];

KERNEL_INLINE Lanes *pad_plane(PaddedPlane room, int side) {
  Lanes *plane = room + MARGIN;
  for (int i = 0; i <= side; i++)
    plane[-1 - i] = plane[side * side + i] = lanes_of(0);
  return plane;
}

KERNEL_INLINE ptrdiff_t shift_to(int neighbour, int side) {
  return neighbour % 3 - 1 + (ptrdiff_t)side * (neighbour / 3 - 1);
}

/* These take the row and the value of one node, and reach from there to its neighbours. */

KERNEL_INLINE Lanes section_laplacian(const SymmetricRow *row, int side, const Lanes *stiff,
                                      const Lanes *massive) {
  Lanes sums[4] = {row->stiffness[0] * stiff[0], row->mass[0] * massive[0]};
  UNROLLED for (int ahead = 1; ahead <= SECTION_CENTRE; ahead++) {
    const ptrdiff_t shift = shift_to(SECTION_CENTRE + ahead, side);
    sums[0] += row->stiffness[ahead] * stiff[shift];
    sums[1] += row->mass[ahead] * massive[shift];
    sums[2] += row[-shift].stiffness[ahead] * stiff[-shift];
    sums[3] += row[-shift].mass[ahead] * massive[-shift];
  }
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

KERNEL_INLINE Lanes section_mass(const SymmetricRow *row, int side, const Lanes *value) {
  Lanes sum = row->mass[0] * value[0];
  UNROLLED for (int ahead = 1; ahead <= SECTION_CENTRE; ahead++) {
    const ptrdiff_t shift = shift_to(SECTION_CENTRE + ahead, side);
    sum += row->mass[ahead] * value[shift] + row[-shift].mass[ahead] * value[-shift];
  }
  return sum;
}

KERNEL_INLINE Lanes section_derivative(const DerivativeRow *row, int side, int j,
                                       const Lanes *value) {
  Lanes sum = lanes_of(0);
  UNROLLED for (int i = 0; i < SECTION_NEIGHBOURS; i++) sum +=
      row->along[j][i] * value[shift_to(i, side)];
  return sum;
}

KERNEL_INLINE Lanes section_transpose(const DerivativeRow *row, int side, int j,
                                      const Lanes *value) {
  Lanes sum = lanes_of(0);
  UNROLLED for (int i = 0; i < SECTION_NEIGHBOURS; i++) {
    const ptrdiff_t shift = shift_to(i, side);
    sum += row[-shift].along[j][i] * value[-shift];
  }
  return sum;
}

/* What every kernel starts from. The scales go with the section's mass. */
typedef struct {
  Prism prism;
  int side, nodes;
  Place z;
  Lanes derivative_scale, stiffness_scale;
} Layer;

KERNEL_INLINE Layer layer_of(const Window *window) {
  const Prism prism = *window->batch->prism;
  const int side = window->level->side;
  const Lanes inverse = 1 / prism.thickness;
  return (Layer){
      prism, side, side * side, place_at(window->z, side - 1), 3 * inverse, 6 * inverse * inverse};
}

KERNEL_INLINE void read_column(const Window *window, int input, int node, Lanes column[3]) {
  UNROLLED for (int dz = 0; dz < 3; dz++) column[dz] = window->input[input][dz][node];
}

void prism_stiffness(const Window *window) {
  const Layer layer = layer_of(window);
  _Alignas(64) PaddedPlane room[2];
  Lanes *values = pad_plane(room[0], layer.side), *bends = pad_plane(room[1], layer.side);
  for (int node = 0; node < layer.nodes; node++) {
    Lanes u[3];
    read_column(window, 0, node, u);
    values[node] = six_masses(layer.z, u);
    bends[node] = layer.stiffness_scale * stiffness(layer.z, u);
  }
  Lanes *output = window->output[0];
  for (int node = 0; node < layer.nodes; node++)
    output[node] =
        section_laplacian(layer.prism.symmetric + node, layer.side, values + node, bends + node);
}

void prism_gradient(const Window *window) {
  const Layer layer = layer_of(window);
  const int side = layer.side;
  _Alignas(64) PaddedPlane room[2];
  Lanes *values = pad_plane(room[0], side), *slopes = pad_plane(room[1], side);
  for (int node = 0; node < layer.nodes; node++) {
    Lanes p[3];
    read_column(window, 0, node, p);
    values[node] = six_masses(layer.z, p);
    slopes[node] = layer.derivative_scale * two_derivatives(layer.z, p);
  }
  for (int node = 0; node < layer.nodes; node++) {
    UNROLLED for (int j = 0; j < 2; j++) window->output[j][node] =
        section_derivative(layer.prism.derivatives + node, side, j, values + node);
    window->output[2][node] = section_mass(layer.prism.symmetric + node, side, slopes + node);
  }
}

void prism_divergence(const Window *window) {
  const Layer layer = layer_of(window);
  const int side = layer.side;
  _Alignas(64) PaddedPlane room[3];
  Lanes *terms[3];
  UNROLLED for (int j = 0; j < 3; j++) {
    terms[j] = pad_plane(room[j], side);
    for (int node = 0; node < layer.nodes; node++) {
      Lanes u[3];
      read_column(window, j, node, u);
      terms[j][node] =
          j < 2 ? six_masses(layer.z, u) : layer.derivative_scale * two_transposes(layer.z, u);
    }
  }
  Lanes *output = window->output[0];
  for (int node = 0; node < layer.nodes; node++)
    output[node] = section_transpose(layer.prism.derivatives + node, side, 0, terms[0] + node) +
                   section_transpose(layer.prism.derivatives + node, side, 1, terms[1] + node) +
                   section_mass(layer.prism.symmetric + node, side, terms[2] + node);
}

/* One component's terms after the pass across the layers. */
typedef struct {
  Lanes *values, *viscous, *slopes, *fluxes[2], *sources;
} Terms;

KERNEL_INLINE void momentum_across_layers(const Window *window, const Layer *layer,
                                          double viscosity, double flux_share, int l, Terms terms) {
  for (int node = 0; node < layer->nodes; node++) {
    Lanes own[3], products[3][3];
    read_column(window, l, node, own);
    UNROLLED for (int j = 0; j < 3; j++) {
      read_column(window, j, node, products[j]);
      UNROLLED for (int dz = 0; dz < 3; dz++) products[j][dz] *= own[dz];
    }
    const Lanes value = six_masses(layer->z, own);
    terms.values[node] = value;
    terms.viscous[node] = viscosity * value;
    terms.slopes[node] = layer->derivative_scale * two_derivatives(layer->z, own);
    UNROLLED for (int j = 0; j < 2; j++) terms.fluxes[j][node] = six_masses(layer->z, products[j]);
    terms.sources[node] =
        viscosity * layer->stiffness_scale * stiffness(layer->z, own) -
        flux_share * layer->derivative_scale * two_transposes(layer->z, products[2]);
  }
}

static void carry_inputs(const Window *window, const MomentumTerms *momentum, int first, int end,
                         Lanes *const *outputs) {
  const Layer layer = layer_of(window);
  const int side = layer.side;
  const double flux_share = momentum->form == FORM_SKEW ? 0.5 : 1;
  _Alignas(64) PaddedPlane room[6];
  const Terms terms = {pad_plane(room[0], side),
                       pad_plane(room[1], side),
                       pad_plane(room[2], side),
                       {pad_plane(room[3], side), pad_plane(room[4], side)},
                       pad_plane(room[5], side)};
  const Lanes *carriers[3] = {window->input[0][HERE], window->input[1][HERE],
                              window->input[2][HERE]};
  for (int l = first; l < end; l++) {
    momentum_across_layers(window, &layer, momentum->viscosity, flux_share, l, terms);
    Lanes *output = outputs[l - first];
    for (int node = 0; node < layer.nodes; node++) {
      const SymmetricRow *symmetric = layer.prism.symmetric + node;
      const DerivativeRow *derivatives = layer.prism.derivatives + node;
      Lanes carried = carriers[2][node] * section_mass(symmetric, side, terms.slopes + node);
      Lanes flux = lanes_of(0);
      UNROLLED for (int j = 0; j < 2; j++) {
        carried +=
            carriers[j][node] * section_derivative(derivatives, side, j, terms.values + node);
        flux += section_transpose(derivatives, side, j, terms.fluxes[j] + node);
      }
      output[node] =
          section_laplacian(symmetric, side, terms.viscous + node, terms.sources + node) +
          (1 - flux_share) * carried - flux_share * flux;
    }
  }
}

void prism_momentum(const Window *window, const MomentumTerms *momentum) {
  carry_inputs(window, momentum, 0, 3, window->output);
}

void prism_transport(const Window *window, const MomentumTerms *terms) {
  prism_divergence(window);
  carry_inputs(window, terms, TRANSPORTED, TRANSPORTED + 1, window->output + TRANSPORT_TERMS);
}
