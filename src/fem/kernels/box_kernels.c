#include "fem/kernels/scheduling.h"

#include "fem/kernels/box_kernels.h"

#include "fem/kernels/box_rows.h"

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

KERNEL_INLINE void gradient_of_row(int block, const Window *window, const Lanes scale[3], int row,
                                   Place y, Place z) {
  const Rows p = rows_around(window, 0, row);
  const int first = row * (block + 1);
  Lanes terms[3][3] = {0};
  UNROLLED for (int x = -1; x <= block; x++) {
    const Section across = x < block ? section(&p, x + 1, y, z) : (Section){0};
    slide(terms[0], across.mass);
    slide(terms[1], across.derivative_y);
    slide(terms[2], across.derivative_z);
    UNROLLED for (int j = 0; j < DIM; j++) {
      const Place at = place_at(x, block);
      if (x > 0 && x < block)
        window_prefetch(window, j, row * (block - 1) + x - 1);
      if (x >= 0)
        (window->output[j] + first)[x] =
            scale[j] * (j == 0 ? two_derivatives(at, terms[0]) : six_masses(at, terms[j]));
    }
  }
}

KERNEL_INLINE void divergence_of_row(int block, const Window *window, const Lanes scale[3], int row,
                                     Place y, Place z) {
  const Rows u = rows_around(window, 0, row), v = rows_around(window, 1, row),
             w = rows_around(window, DIM - 1, row);
  Lanes *output = window->output[0] + (ptrdiff_t)row * (block + 1);
  Lanes along[3] = {0}, across[3] = {0};
  UNROLLED for (int x = -1; x <= block; x++) {
    slide(along, x < block ? section(&u, x + 1, y, z).mass : lanes_of(0));
    slide(across, x < block ? scale[1] * section(&v, x + 1, y, z).transpose_y : lanes_of(0));
    if (DIM == 3 && x < block)
      across[2] += scale[2] * section(&w, x + 1, y, z).transpose_z;
    UNROLLED for (int j = 0; j < DIM; j++) {
      if (x > 0 && x < block)
        window_prefetch(window, j, row * (block - 1) + x - 1);
    }
    const Place at = place_at(x, block);
    if (x >= 0)
      output[x] = scale[0] * two_transposes(at, along) + six_masses(at, across);
  }
}

KERNEL_INLINE void differentiate_row(int block, bool is_gradient, const Window *window,
                                     const Lanes scale[3], int row, Place y, Place z) {
  if (is_gradient)
    gradient_of_row(block, window, scale, row, y, z);
  else
    divergence_of_row(block, window, scale, row, y, z);
}

KERNEL_INLINE void differentiate_plane(int block, bool is_gradient, const Window *window) {
  const CellShape cell = cell_shape(window);
  const double factor = 1.0 / WITH_DERIVATIVE;
  const Lanes scale[3] = {factor * cell.area[0], factor * cell.area[1], factor * cell.area[2]};
  const bool has_inner_rows = block >= 8 && (DIM == 2 || (window->z > 0 && window->z < block));
  for (int row = 0; row <= block; row++)
    if (has_inner_rows && row > 0 && row < block)
      differentiate_row(block, is_gradient, window, scale, row, INNER_PLACE, INNER_PLACE);
    else
      differentiate_row(block, is_gradient, window, scale, row, place_at(row, block),
                        place_at(window->z, block));
}

void box_gradient(const Window *window, void *unused) {
  (void)unused;
  FOR_BLOCK(window->level->block, differentiate_plane, true, window);
}

void box_divergence(const Window *window, void *unused) {
  (void)unused;
  FOR_BLOCK(window->level->block, differentiate_plane, false, window);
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
