/* On a box every operator is a product of one-dimensional ones. A kernel first combines the
 * rows around a row across y and z, then works along x. */
#include "fem/kernels/box_kernels.h"

#include "fem/kernels/line_operators.h"
#include "fem/kernels/terms.h"

enum { TWO_MASSES = 6 * MASS_Z_FACTOR, WITH_DERIVATIVE = 2 * TWO_MASSES };

typedef struct {
  const Lanes *rows[3][3]; /* by y, then z */
} Rows;

KERNEL_INLINE Rows rows_around(const Window *window, int input, int y) {
  const int side = window->level->side;
  Rows around;
  UNROLLED for (int dy = 0; dy < 3; dy++) {
    const int row = y + dy - 1;
    UNROLLED for (int dz = 0; dz < 3; dz++) around.rows[dy][dz] =
        row < 0 || row >= side ? window->zeros : window->input[input][dz] + (ptrdiff_t)row * side;
  }
  return around;
}

/* Products of two operators over a cross-section. A kernel pays only for the members it reads. */
typedef struct {
  Lanes mass;                       /* times 6 MASS_Z_FACTOR */
  Lanes derivative_y, derivative_z; /* times 2 MASS_Z_FACTOR */
  Lanes transpose_y, transpose_z;   /* likewise */
} Section;

KERNEL_INLINE Section section(const Rows *field, int x, Place y, Place z) {
  Lanes mass[3], derivative[3], transpose[3];
  UNROLLED for (int dy = 0; dy < 3; dy++) {
    const Lanes column[3] = {field->rows[dy][0][x], field->rows[dy][1][x], field->rows[dy][2][x]};
    mass[dy] = mass_along_z(z, column);
    derivative[dy] = two_derivatives(z, column);
    transpose[dy] = two_transposes(z, column);
  }
  return (Section){six_masses(y, mass), two_derivatives(y, mass), six_masses(y, derivative),
                   two_transposes(y, mass), six_masses(y, transpose)};
}

typedef struct {
  Lanes area[3], conductance[3], volume; /* of a cell; conductance: area over length */
} CellShape;

KERNEL_INLINE CellShape cell_shape(const Window *window) {
  const double fraction = 1.0 / window->level->block;
  const Lanes *size = window->batch->size;
  CellShape cell;
  UNROLLED for (int axis = 0; axis < 3; axis++) {
    const Lanes face = size[(axis + 1) % 3] * size[(axis + 2) % 3];
    cell.area[axis] = face * IN_FACE(fraction);
    cell.conductance[axis] = window->batch->conductance[axis] * ALONG_Z(fraction);
  }
  cell.volume = cell.area[0] * size[0] * fraction;
  return cell;
}

/* The most frequent kernel, so it skips the general route: the values across x enter through a few
 * sums, and each cross-section gives one term to its own node and one to the two beside it. */
void box_stiffness(const Window *window, void *unused) {
  (void)unused;
  const int block = window->level->block;
  const CellShape cell = cell_shape(window);
  const Lanes kx = cell.conductance[0] / TWO_MASSES, ky = cell.conductance[1] / TWO_MASSES;
  enum { SUMS = CORNERS / 2 };
#if DIM == 3
  const Lanes kz = cell.conductance[2] / TWO_MASSES;
  const Lanes along[SUMS] = {4 * kx, 2 * kx, 2 * kx, kx};
  const Lanes across[SUMS] = {2 * (ky + kz), kz - 2 * ky, ky - 2 * kz, -ky - kz};
#else
  const Lanes along[SUMS] = {2 * kx, kx}, across[SUMS] = {ky, -ky};
#endif
  const double cells_z = ALONG_Z(place_at(window->z, block).cells);
  for (int y = 0; y <= block; y++) {
    const double cells_y = place_at(y, block).cells;
    const double repeats[4] = {cells_y * cells_z, cells_z, cells_y, 1};
    Lanes own[SUMS], beside[SUMS];
    UNROLLED for (int i = 0; i < SUMS; i++) {
      own[i] = repeats[i] * (along[i] + 2 * across[i]);
      beside[i] = repeats[i] * (across[i] - along[i]);
    }
    const Rows u = rows_around(window, 0, y);
    Lanes *output = window->output[0] + (ptrdiff_t)y * (block + 1);
    Lanes pending = lanes_of(0), previous = lanes_of(0), to_self = lanes_of(0);
    for (int x = 0; x <= block; x++) {
      const Lanes sums[4] = {
          u.rows[1][1][x], u.rows[0][1][x] + u.rows[2][1][x], u.rows[1][0][x] + u.rows[1][2][x],
          (u.rows[0][0][x] + u.rows[2][0][x]) + (u.rows[0][2][x] + u.rows[2][2][x])};
      window_prefetch(window, 0, y * (block + 1) + x);
      to_self = own[0] * sums[0];
      Lanes to_sides = beside[0] * sums[0];
      UNROLLED for (int i = 1; i < SUMS; i++) {
        to_self += own[i] * sums[i];
        to_sides += beside[i] * sums[i];
      }
      if (x > 0) {
        output[x - 1] = pending + to_sides;
        pending = previous + 2 * to_self;
      } else {
        pending = to_self;
      }
      previous = to_sides;
    }
    output[block] = pending - to_self;
  }
}

void box_gradient(const Window *window, void *unused) {
  (void)unused;
  const int block = window->level->block;
  const CellShape cell = cell_shape(window);
  const Lanes scale[3] = {cell.area[0] / WITH_DERIVATIVE, cell.area[1] / WITH_DERIVATIVE,
                          cell.area[2] / WITH_DERIVATIVE};
  const Place z = place_at(window->z, block);
  _Alignas(64) PaddedRow rows[3];
  pad_rows(rows, 3, block);
  for (int row = 0; row <= block; row++) {
    const Place y = place_at(row, block);
    const Rows p = rows_around(window, 0, row);
    for (int x = 0; x <= block; x++) {
      const Section across = section(&p, x, y, z);
      rows[0][x + 1] = scale[0] * across.mass;
      rows[1][x + 1] = scale[1] * across.derivative_y;
      if (DIM == 3)
        rows[2][x + 1] = scale[2] * across.derivative_z;
    }
    for (int x = 0, node = row * (block + 1); x <= block; x++, node++) {
      const Place at = place_at(x, block);
      UNROLLED for (int j = 0; j < DIM; j++) window_prefetch(window, j, node);
      window->output[0][node] = two_derivatives(at, &rows[0][x]);
      window->output[1][node] = six_masses(at, &rows[1][x]);
      if (DIM == 3)
        window->output[2][node] = six_masses(at, &rows[2][x]);
    }
  }
}

void box_divergence(const Window *window, void *unused) {
  (void)unused;
  const int block = window->level->block;
  const CellShape cell = cell_shape(window);
  const Lanes scale[3] = {cell.area[0] / WITH_DERIVATIVE, cell.area[1] / WITH_DERIVATIVE,
                          cell.area[2] / WITH_DERIVATIVE};
  const Place z = place_at(window->z, block);
  _Alignas(64) PaddedRow rows[2];
  pad_rows(rows, 2, block);
  for (int row = 0; row <= block; row++) {
    const Place y = place_at(row, block);
    const Rows u = rows_around(window, 0, row), v = rows_around(window, 1, row),
               w = rows_around(window, DIM - 1, row);
    for (int x = 0; x <= block; x++)
      rows[0][x + 1] = scale[0] * section(&u, x, y, z).mass;
    for (int x = 0; x <= block; x++) {
      const Lanes along_y = scale[1] * section(&v, x, y, z).transpose_y;
      rows[1][x + 1] = DIM == 3 ? along_y + scale[2] * section(&w, x, y, z).transpose_z : along_y;
    }
    for (int x = 0, node = row * (block + 1); x <= block; x++, node++) {
      const Place at = place_at(x, block);
      UNROLLED for (int j = 0; j < DIM; j++) window_prefetch(window, j, node);
      window->output[0][node] = two_transposes(at, &rows[0][x]) + six_masses(at, &rows[1][x]);
    }
  }
}

/* One component's terms at a node after the pass along z, named by what they hold. */
typedef struct {
  Lanes value, derivative_z, flux_x, flux_y, sources;
} AfterZ;

/* And after the pass along y. Along x, all but the value and the flux only need the mass. */
typedef struct {
  PaddedRow value, derivative_y, derivative_z, flux_x, sources;
} AfterY;

typedef struct {
  Lanes viscous[3], advective[3], flux[3];
} MomentumFactors;

KERNEL_INLINE void momentum_along_z(const Window *window, const MomentumFactors *factors, int l,
                                    int row, AfterZ *restrict terms) {
  const int block = window->level->block;
  const Place z = place_at(window->z, block);
  const Lanes viscous = factors->viscous[DIM - 1], flux = factors->flux[DIM - 1];
  for (int x = 0, node = row * (block + 1); x <= block; x++, node++) {
    Lanes own[3], products[3][3];
    window_prefetch(window, l, node);
    UNROLLED for (int dz = 0; dz < 3; dz++) {
      own[dz] = window->input[l][dz][node];
      UNROLLED for (int j = 0; j < DIM; j++) products[j][dz] = own[dz] * window->input[j][dz][node];
    }
    terms[x].value = mass_along_z(z, own);
    terms[x].flux_x = mass_along_z(z, products[0]);
    terms[x].flux_y = mass_along_z(z, products[1]);
    if (DIM == 2)
      continue;
    terms[x].derivative_z = two_derivatives(z, own);
    terms[x].sources = viscous * stiffness(z, own) + flux * two_transposes(z, products[2]);
  }
}

KERNEL_INLINE void momentum_along_y(int block, const MomentumFactors *factors, Place y,
                                    const AfterZ *const rows[3], AfterY *restrict terms) {
  const Lanes viscous = factors->viscous[1], flux = factors->flux[1];
  for (int x = 0; x <= block; x++) {
#define ACROSS(member) ((const Lanes[3]){rows[0][x].member, rows[1][x].member, rows[2][x].member})
    const Lanes *value = ACROSS(value);
    terms->value[x + 1] = six_masses(y, value);
    terms->derivative_y[x + 1] = two_derivatives(y, value);
    if (DIM == 3)
      terms->derivative_z[x + 1] = six_masses(y, ACROSS(derivative_z));
    terms->flux_x[x + 1] = six_masses(y, ACROSS(flux_x));
    const Lanes from_z = DIM == 3 ? six_masses(y, ACROSS(sources)) : lanes_of(-0.0);
    terms->sources[x + 1] =
        from_z + viscous * stiffness(y, value) + flux * two_transposes(y, ACROSS(flux_y));
#undef ACROSS
  }
}

KERNEL_INLINE void momentum_along_x(const Window *window, const MomentumFactors *shared, int row,
                                    const AfterY *terms, Lanes *restrict output) {
  const int block = window->level->block;
  const MomentumFactors factors = *shared;
  for (int x = 0, node = row * (block + 1); x <= block; x++, node++) {
    const Place at = place_at(x, block);
    const Lanes derivatives[3] = {two_derivatives(at, &terms->value[x]),
                                  six_masses(at, &terms->derivative_y[x]),
                                  six_masses(at, &terms->derivative_z[x])};
    Lanes sum = six_masses(at, &terms->sources[x]) +
                factors.viscous[0] * stiffness(at, &terms->value[x]) +
                factors.flux[0] * two_transposes(at, &terms->flux_x[x]);
    UNROLLED for (int j = 0; j < DIM; j++) sum +=
        factors.advective[j] * window->input[j][HERE][node] * derivatives[j];
    output[node] = sum;
  }
}

/* A cross-section of three fields would not fit in the registers, so each pass has its own loop. */
static void carry_inputs(const Window *window, const MomentumTerms *momentum, int first, int end,
                         Lanes *const *outputs) {
  static const AfterZ OUTSIDE[MAX_BLOCK + 1];
  const int block = window->level->block;
  const CellShape cell = cell_shape(window);
  const double advective_share = form_advective_share(momentum->form);
  MomentumFactors factors;
  for (int axis = 0; axis < DIM; axis++) {
    factors.viscous[axis] = cell.conductance[axis] * (momentum->viscosity / TWO_MASSES);
    factors.advective[axis] = cell.area[axis] * (advective_share / WITH_DERIVATIVE);
    factors.flux[axis] = cell.area[axis] * ((advective_share - 1) / WITH_DERIVATIVE);
  }
  _Alignas(64) AfterZ ring[3][MAX_BLOCK + 1];
  _Alignas(64) AfterY row_terms;
  PaddedRow *const padded[] = {&row_terms.value, &row_terms.derivative_y, &row_terms.derivative_z,
                               &row_terms.flux_x, &row_terms.sources};
  for (int i = 0; i < 5; i++)
    pad_rows(padded[i], 1, block);
  for (int l = first; l < end; l++) {
    momentum_along_z(window, &factors, l, 0, ring[0]);
    for (int row = 0; row <= block; row++) {
      if (row < block)
        momentum_along_z(window, &factors, l, row + 1, ring[(row + 1) % 3]);
      const AfterZ *const rows[3] = {row > 0 ? ring[(row + 2) % 3] : OUTSIDE, ring[row % 3],
                                     row < block ? ring[(row + 1) % 3] : OUTSIDE};
      momentum_along_y(block, &factors, place_at(row, block), rows, &row_terms);
      momentum_along_x(window, &factors, row, &row_terms, outputs[l - first]);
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

static void spread_from_cells(const Window *window, Lanes per_corner) {
  const int block = window->level->block;
  per_corner *= batch_filled_lanes(window->batch) * ALONG_Z(place_at(window->z, block).cells);
  for (int y = 0, node = 0; y <= block; y++)
    for (int x = 0; x <= block; x++)
      window->output[0][node++] =
          per_corner * (place_at(x, block).cells * place_at(y, block).cells);
}

void box_mass(const Window *window, void *unused) {
  (void)unused;
  spread_from_cells(window, cell_shape(window).volume / CORNERS);
}

/* The largest eigenvalue of a cell's stiffness matrix belongs to the mode along its shortest edge.
 */
void box_bound(const Window *window, void *unused) {
  (void)unused;
  const CellShape cell = cell_shape(window);
  spread_from_cells(window, lanes_max(cell.conductance[0],
                                      lanes_max(cell.conductance[1], cell.conductance[DIM - 1])) *
                                (4.0 / CORNERS));
}
