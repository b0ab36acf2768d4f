/* A pass along z into a ring of three rows, then one along y and one along x, for each component.
 */
#include "fem/graded/graded_momentum.h"

#include "fem/graded/graded_kernels.h"
#include "fem/graded/graded_line.h"
#include "fem/kernels/terms.h"

/* One component's terms at a node after the pass along z, named by what they hold. */
typedef struct {
  Lanes value, derivative_z, flux_x, flux_y, sources;
} AfterZ;

/* And after the pass along y. Along x, all but the value and the flux only need the mass. */
enum { VALUE, DERIVATIVE_Y, DERIVATIVE_Z, FLUX_X, SOURCES, ROWS_AFTER_Y };

typedef struct {
  double viscosity, advective, flux;
} MomentumFactors;

KERNEL_INLINE LineRow viscous_row(const LineNode *node, double viscosity) {
  LineRow row = line_row(node);
  row.conductance[0] *= viscosity;
  row.conductance[1] *= viscosity;
  return row;
}

KERNEL_INLINE void momentum_along_z(const Window *window, MomentumFactors factors, int l, int row,
                                    AfterZ *restrict terms) {
  const int block = window->level->block;
  const Place place = place_at(window->z, block);
  const LineRow z = viscous_row(window_line(window, 2) + window->z, factors.viscosity);
  for (int x = 0, node = row * (block + 1); x <= block; x++, node++) {
    Lanes own[3], products[3][3];
    window_prefetch(window, l, node);
    UNROLLED for (int dz = 0; dz < 3; dz++) {
      own[dz] = window->input[l][dz][node];
      UNROLLED for (int j = 0; j < DIM; j++) products[j][dz] = own[dz] * window->input[j][dz][node];
    }
    terms[x].value = column_mass(&z, own);
    terms[x].flux_x = column_mass(&z, products[0]);
    terms[x].flux_y = column_mass(&z, products[1]);
    if (DIM == 2)
      continue;
    terms[x].derivative_z = two_derivatives(place, own);
    terms[x].sources = row_stiffness(&z, own) + factors.flux * two_transposes(place, products[2]);
  }
}

KERNEL_INLINE void momentum_along_y(const Window *window, MomentumFactors factors, int row,
                                    const AfterZ *const rows[3], PaddedRow *restrict terms) {
  const int block = window->level->block;
  const Place place = place_at(row, block);
  const LineRow y = viscous_row(window_line(window, 1) + row, factors.viscosity);
  for (int x = 0; x <= block; x++) {
    const Lanes *value = ACROSS_ROWS(rows, x, value);
    terms[VALUE][x + 1] = row_mass(&y, value);
    terms[DERIVATIVE_Y][x + 1] = two_derivatives(place, value);
    if (DIM == 3)
      terms[DERIVATIVE_Z][x + 1] = row_mass(&y, ACROSS_ROWS(rows, x, derivative_z));
    terms[FLUX_X][x + 1] = row_mass(&y, ACROSS_ROWS(rows, x, flux_x));
    terms[SOURCES][x + 1] = row_mass_from_z(&y, ACROSS_ROWS(rows, x, sources)) +
                            row_stiffness(&y, value) +
                            factors.flux * two_transposes(place, ACROSS_ROWS(rows, x, flux_y));
  }
}

KERNEL_INLINE void momentum_along_x(const Window *window, MomentumFactors factors, int row,
                                    PaddedRow *terms, Lanes *restrict output) {
  const int block = window->level->block;
  const LineNode *line = window_line(window, 0);
  for (int x = 0, node = row * (block + 1); x <= block; x++, node++) {
    const Place place = place_at(x, block);
    const LineRow at = line_row(line + x);
    Lanes advection = window->input[0][HERE][node] * two_derivatives(place, &terms[VALUE][x]) +
                      window->input[1][HERE][node] * row_mass(&at, &terms[DERIVATIVE_Y][x]);
    if (DIM == 3)
      advection += window->input[2][HERE][node] * row_mass(&at, &terms[DERIVATIVE_Z][x]);
    output[node] = row_mass(&at, &terms[SOURCES][x]) +
                   factors.viscosity * row_stiffness(&at, &terms[VALUE][x]) +
                   factors.flux * two_transposes(place, &terms[FLUX_X][x]) +
                   factors.advective * advection;
  }
}

static void carry_inputs(const Window *window, const MomentumTerms *momentum, int first, int end,
                         Lanes *const *outputs) {
  static const AfterZ OUTSIDE[MAX_BLOCK + 1];
  const int block = window->level->block;
  const double share = form_advective_share(momentum->form);
  const MomentumFactors factors = {momentum->viscosity, share / 2, (share - 1) / 2};
  _Alignas(64) AfterZ ring[3][MAX_BLOCK + 1];
  _Alignas(64) PaddedRow row_terms[ROWS_AFTER_Y];
  pad_rows(row_terms, ROWS_AFTER_Y, block);
  for (int l = first; l < end; l++) {
    momentum_along_z(window, factors, l, 0, ring[0]);
    for (int row = 0; row <= block; row++) {
      if (row < block)
        momentum_along_z(window, factors, l, row + 1, ring[(row + 1) % 3]);
      const AfterZ *const rows[3] = RING_AROUND(ring, OUTSIDE, row, block);
      momentum_along_y(window, factors, row, rows, row_terms);
      momentum_along_x(window, factors, row, row_terms, outputs[l - first]);
    }
  }
}

void graded_momentum(const Window *window, void *terms) {
  carry_inputs(window, terms, 0, DIM, window->output);
}

void graded_transport(const Window *window, void *terms) {
  graded_divergence(window, NULL);
  carry_inputs(window, terms, TRANSPORTED, TRANSPORTED + 1, window->output + TRANSPORT_TERMS);
}
