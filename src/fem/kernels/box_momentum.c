/* A cross-section of three fields would not fit in the registers, so the pass along z has a loop of
 * its own, and keeps three rows. */
#include "fem/kernels/box_momentum.h"

#include "fem/kernels/box_kernels.h"
#include "fem/kernels/box_rows.h"
#include "fem/kernels/terms.h"

/* One component's terms at a node after the pass along z, named by what they hold. */
typedef struct {
  Lanes value, derivative_z, flux_x, flux_y, sources;
} AfterZ;

typedef struct {
  Lanes viscous[3], advective[3], flux[3];
} MomentumFactors;

typedef struct {
  const Window *window;
  const MomentumFactors *factors;
  int component, row;
} Row;

KERNEL_INLINE void pass_along_z(Row row, int l, Place z, AfterZ *restrict terms) {
  const Window *window = row.window;
  const int side = window->level->side;
  const Lanes viscous = row.factors->viscous[DIM - 1], flux = row.factors->flux[DIM - 1];
  for (ptrdiff_t x = 0, node = (ptrdiff_t)row.row * side; x < side; x++, node++) {
    Lanes own[3], others[3][3];
    UNROLLED for (int dz = 0; dz < 3; dz++) {
      own[dz] = window->input[l][dz][node];
      UNROLLED for (int j = 0; j < DIM; j++) others[j][dz] = window->input[j][dz][node];
    }
    const Lanes middle = DIM == 3 ? 2 * z.cells * own[1] : own[1];
    Lanes fluxes[2] = {middle * others[0][1], middle * others[1][1]};
    if (DIM == 2) {
      terms[x].value = middle;
    } else {
      const Lanes *speeds = others[DIM - 1];
      UNROLLED for (int j = 0; j < 2; j++) fluxes[j] =
          fluxes[j] + own[0] * others[j][0] + own[2] * others[j][2];
      const Lanes products[3] = {own[0] * speeds[0], own[1] * speeds[1], own[2] * speeds[2]};
      terms[x].value = (own[0] + own[2]) + middle;
      terms[x].derivative_z = two_derivatives(z, own);
      terms[x].sources = viscous * stiffness(z, own) + flux * two_transposes(z, products);
    }
    terms[x].flux_x = fluxes[0];
    terms[x].flux_y = fluxes[1];
  }
}

static __attribute__((noinline)) void fill_row(Row row, AfterZ *terms) {
  const int z = row.window->z, block = row.window->level->block;
  if (z == 0 || z == block) {
    pass_along_z(row, row.component, place_at(z, block), terms);
    return;
  }
  UNROLLED for (int l = 0; l <= TRANSPORTED; l++) {
    if (l == row.component)
      pass_along_z(row, l, INNER_PLACE, terms);
  }
}

/* The same after the pass along y, at three nodes. Along x, all but the value and the flux only
 * need the mass. */
typedef struct {
  Lanes value[3], derivative_y[3], derivative_z[3], flux_x[3], sources[3];
} AfterY;

/* Beyond the row's end it slides zeros in. */
KERNEL_INLINE void pass_along_y(const MomentumFactors *factors, Place y,
                                const AfterZ *const rows[3], int x, bool is_beyond, AfterY *terms) {
#define ACROSS(member) ((const Lanes[3]){rows[0][x].member, rows[1][x].member, rows[2][x].member})
#define SLIDE(member, next) slide(terms->member, is_beyond ? lanes_of(0) : (next))
  SLIDE(value, six_masses(y, ACROSS(value)));
  SLIDE(derivative_y, two_derivatives(y, ACROSS(value)));
  if (DIM == 3)
    SLIDE(derivative_z, six_masses(y, ACROSS(derivative_z)));
  SLIDE(flux_x, six_masses(y, ACROSS(flux_x)));
  SLIDE(sources, (DIM == 3 ? six_masses(y, ACROSS(sources)) : lanes_of(-0.0)) +
                     factors->viscous[1] * stiffness(y, ACROSS(value)) +
                     factors->flux[1] * two_transposes(y, ACROSS(flux_y)));
#undef SLIDE
#undef ACROSS
}

KERNEL_INLINE void pass_in_plane(int block, Row row, Place y, const AfterZ *const rows[3],
                                 Lanes *restrict output) {
  const Window *window = row.window;
  const MomentumFactors factors = *row.factors;
  const int first = row.row * (block + 1);
  AfterY terms = {0};
  pass_along_y(&factors, y, rows, 0, false, &terms);
  UNROLLED for (int x = 0; x <= block; x++) {
    const Place at = place_at(x, block);
    if (x < block - 1)
      window_prefetch(window, row.component, row.row * (block - 1) + x);
    pass_along_y(&factors, y, rows, x + 1, x == block, &terms);
    const Lanes derivatives[3] = {two_derivatives(at, terms.value),
                                  six_masses(at, terms.derivative_y),
                                  six_masses(at, terms.derivative_z)};
    Lanes sum = six_masses(at, terms.sources) + factors.viscous[0] * stiffness(at, terms.value) +
                factors.flux[0] * two_transposes(at, terms.flux_x);
    UNROLLED for (int j = 0; j < DIM; j++) sum +=
        factors.advective[j] * (window->input[j][HERE] + first)[x] * derivatives[j];
    (output + first)[x] = sum;
  }
}

static __attribute__((noinline)) void complete_row(Row row, const AfterZ *const given[3],
                                                   Lanes *output) {
  const int block = row.window->level->block;
  const AfterZ *const rows[3] = {given[0], given[1], given[2]};
  if (block >= 8 && row.row > 0 && row.row < block)
    (block == 8 ? pass_in_plane(8, row, INNER_PLACE, rows, output)
                : pass_in_plane(16, row, INNER_PLACE, rows, output));
  else
    FOR_BLOCK(block, pass_in_plane, row, place_at(row.row, block), rows, output);
}

static void carry_inputs(const Window *window, const MomentumTerms *momentum, int first, int end,
                         Lanes *const *outputs) {
  static _Alignas(64) const AfterZ OUTSIDE[MAX_BLOCK + 1];
  const int block = window->level->block;
  const CellShape cell = cell_shape(window);
  const double advective_share = form_advective_share(momentum->form);
  _Alignas(64) MomentumFactors factors = {0};
  for (int axis = 0; axis < DIM; axis++) {
    factors.viscous[axis] = cell.conductance[axis] * (momentum->viscosity / TWO_MASSES);
    factors.advective[axis] = cell.area[axis] * (advective_share / WITH_DERIVATIVE);
    factors.flux[axis] = cell.area[axis] * ((advective_share - 1) / WITH_DERIVATIVE);
  }
  _Alignas(64) AfterZ ring[3][MAX_BLOCK + 1];
  for (int l = first; l < end; l++) {
    fill_row((Row){window, &factors, l, 0}, ring[0]);
    for (int row = 0; row <= block; row++) {
      if (row < block)
        fill_row((Row){window, &factors, l, row + 1}, ring[(row + 1) % 3]);
      const AfterZ *const rows[3] = {row > 0 ? ring[(row + 2) % 3] : OUTSIDE, ring[row % 3],
                                     row < block ? ring[(row + 1) % 3] : OUTSIDE};
      complete_row((Row){window, &factors, l, row}, rows, outputs[l - first]);
    }
  }
}

void box_momentum(const Window *window, void *terms) {
  carry_inputs(window, terms, 0, DIM, window->output);
}

void box_transport(const Window *window, void *terms) {
  box_divergence(window, NULL);
  carry_inputs(window, terms, TRANSPORTED, TRANSPORTED + 1, window->output + TRANSPORT_TERMS);
}
