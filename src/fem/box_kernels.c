/* On a box every operator is a product of one-dimensional ones. A kernel first combines the nine
 * rows around a row across y and z, then works along x. */
#include "fem/kernels.h"

/* The three-point operators at one node, which has one or two cells beside it. The values beyond
 * a block are zero. */
typedef struct {
  double cells, side; /* side: -1 at the block's start, 1 at its end, 0 between */
} Place;

KERNEL_INLINE Place place_at(int index, int block) {
  return (Place){(index > 0) + (index < block), (index > 0) - (index < block)};
}

KERNEL_INLINE Lanes six_masses(Place at, const Lanes v[3]) {
  return (v[0] + v[2]) + 2 * at.cells * v[1];
}

KERNEL_INLINE Lanes two_derivatives(Place at, const Lanes v[3]) {
  return (v[2] - v[0]) + at.side * v[1];
}

KERNEL_INLINE Lanes two_transposes(Place at, const Lanes v[3]) {
  return at.side * v[1] - (v[2] - v[0]);
}

KERNEL_INLINE Lanes stiffness(Place at, const Lanes v[3]) {
  return at.cells * v[1] - (v[0] + v[2]);
}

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
  Lanes mass;                       /* times 36 */
  Lanes derivative_y, derivative_z; /* times 12 */
  Lanes transpose_y, transpose_z;   /* times 12 */
  Lanes stiffness_y, stiffness_z;   /* times 6 */
} Section;

/* Of one field, or of the nodal product of two. */
KERNEL_INLINE Section section(const Rows *field, const Rows *factor, int x, Place y, Place z) {
  Lanes mass[3], derivative[3], transpose[3], stiff[3];
  UNROLLED for (int dy = 0; dy < 3; dy++) {
    Lanes column[3];
    UNROLLED for (int dz = 0; dz < 3; dz++) column[dz] =
        factor ? field->rows[dy][dz][x] * factor->rows[dy][dz][x] : field->rows[dy][dz][x];
    mass[dy] = six_masses(z, column);
    derivative[dy] = two_derivatives(z, column);
    transpose[dy] = two_transposes(z, column);
    stiff[dy] = stiffness(z, column);
  }
  return (Section){six_masses(y, mass),     two_derivatives(y, mass), six_masses(y, derivative),
                   two_transposes(y, mass), six_masses(y, transpose), stiffness(y, mass),
                   six_masses(y, stiff)};
}

/* A row with a zero before and after it: node x is entry x + 1. */
typedef Lanes PaddedRow[MAX_BLOCK + 3];

KERNEL_INLINE void pad_rows(PaddedRow *rows, int count, int block) {
  for (int i = 0; i < count; i++)
    rows[i][0] = rows[i][block + 2] = lanes_of(0);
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
    cell.area[axis] = face * (fraction * fraction);
    cell.conductance[axis] = window->batch->conductance[axis] * fraction;
  }
  cell.volume = cell.area[0] * size[0] * fraction;
  return cell;
}

/* The most frequent kernel, so it skips the general route: the nine values enter through four sums,
 * and each cross-section gives one term to its own node and one to the two beside it. */
void box_stiffness(const Window *window, void *unused) {
  (void)unused;
  const int block = window->level->block;
  const CellShape cell = cell_shape(window);
  const Lanes kx = cell.conductance[0] / 36, ky = cell.conductance[1] / 36,
              kz = cell.conductance[2] / 36;
  const Lanes along[4] = {4 * kx, 2 * kx, 2 * kx, kx};
  const Lanes across[4] = {2 * (ky + kz), kz - 2 * ky, ky - 2 * kz, -ky - kz};
  const double cells_z = place_at(window->z, block).cells;
  for (int y = 0; y <= block; y++) {
    const double cells_y = place_at(y, block).cells;
    const double repeats[4] = {cells_y * cells_z, cells_z, cells_y, 1};
    Lanes own[4], beside[4];
    UNROLLED for (int i = 0; i < 4; i++) {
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
      to_self = own[0] * sums[0] + own[1] * sums[1] + own[2] * sums[2] + own[3] * sums[3];
      const Lanes to_sides =
          beside[0] * sums[0] + beside[1] * sums[1] + beside[2] * sums[2] + beside[3] * sums[3];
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
  const Lanes scale[3] = {cell.area[0] / 72, cell.area[1] / 72, cell.area[2] / 72};
  const Place z = place_at(window->z, block);
  PaddedRow rows[3];
  pad_rows(rows, 3, block);
  for (int row = 0; row <= block; row++) {
    const Place y = place_at(row, block);
    const Rows p = rows_around(window, 0, row);
    for (int x = 0; x <= block; x++) {
      const Section across = section(&p, NULL, x, y, z);
      rows[0][x + 1] = scale[0] * across.mass;
      rows[1][x + 1] = scale[1] * across.derivative_y;
      rows[2][x + 1] = scale[2] * across.derivative_z;
    }
    for (int x = 0, node = row * (block + 1); x <= block; x++, node++) {
      const Place at = place_at(x, block);
      window->output[0][node] = two_derivatives(at, &rows[0][x]);
      window->output[1][node] = six_masses(at, &rows[1][x]);
      window->output[2][node] = six_masses(at, &rows[2][x]);
    }
  }
}

void box_divergence(const Window *window, void *unused) {
  (void)unused;
  const int block = window->level->block;
  const CellShape cell = cell_shape(window);
  const Lanes scale[3] = {cell.area[0] / 72, cell.area[1] / 72, cell.area[2] / 72};
  const Place z = place_at(window->z, block);
  PaddedRow rows[2];
  pad_rows(rows, 2, block);
  for (int row = 0; row <= block; row++) {
    const Place y = place_at(row, block);
    const Rows u = rows_around(window, 0, row), v = rows_around(window, 1, row),
               w = rows_around(window, 2, row);
    for (int x = 0; x <= block; x++)
      rows[0][x + 1] = scale[0] * section(&u, NULL, x, y, z).mass;
    for (int x = 0; x <= block; x++)
      rows[1][x + 1] = scale[1] * section(&v, NULL, x, y, z).transpose_y +
                       scale[2] * section(&w, NULL, x, y, z).transpose_z;
    for (int x = 0, node = row * (block + 1); x <= block; x++, node++) {
      const Place at = place_at(x, block);
      window->output[0][node] = two_transposes(at, &rows[0][x]) + six_masses(at, &rows[1][x]);
    }
  }
}

/* One velocity component's terms across a row, named by what they still need along x. */
typedef struct {
  PaddedRow value, derivative_y, derivative_z, flux_x, sources;
} MomentumRows;

void box_momentum(const Window *window, void *terms) {
  const MomentumTerms *momentum = terms;
  const int block = window->level->block;
  const CellShape cell = cell_shape(window);
  const double advective_share = momentum->form == FORM_SKEW ? 0.5 : 0;
  Lanes viscous[3], advective[3], flux[3];
  for (int axis = 0; axis < 3; axis++) {
    viscous[axis] = cell.conductance[axis] * (momentum->viscosity / 36);
    advective[axis] = cell.area[axis] * (advective_share / 72);
    flux[axis] = cell.area[axis] * ((advective_share - 1) / 72);
  }
  const Place z = place_at(window->z, block);
  MomentumRows rows[3];
  for (int l = 0; l < 3; l++) {
    PaddedRow *const all[] = {&rows[l].value, &rows[l].derivative_y, &rows[l].derivative_z,
                              &rows[l].flux_x, &rows[l].sources};
    for (int i = 0; i < 5; i++)
      pad_rows(all[i], 1, block);
  }
  for (int row = 0; row <= block; row++) {
    const Place y = place_at(row, block);
    const Rows u[3] = {rows_around(window, 0, row), rows_around(window, 1, row),
                       rows_around(window, 2, row)};
    for (int x = 0; x <= block; x++) {
      Section linear[3], products[3][3];
      UNROLLED for (int l = 0; l < 3; l++) {
        linear[l] = section(&u[l], NULL, x, y, z);
        UNROLLED for (int j = 0; j <= l; j++) products[l][j] = products[j][l] =
            section(&u[j], &u[l], x, y, z);
      }
      UNROLLED for (int l = 0; l < 3; l++) {
        rows[l].value[x + 1] = linear[l].mass;
        rows[l].derivative_y[x + 1] = linear[l].derivative_y;
        rows[l].derivative_z[x + 1] = linear[l].derivative_z;
        rows[l].flux_x[x + 1] = products[l][0].mass;
        rows[l].sources[x + 1] =
            viscous[1] * linear[l].stiffness_y + viscous[2] * linear[l].stiffness_z +
            flux[1] * products[l][1].transpose_y + flux[2] * products[l][2].transpose_z;
      }
    }
    for (int x = 0, node = row * (block + 1); x <= block; x++, node++) {
      const Place at = place_at(x, block);
      Lanes carrier[3];
      UNROLLED for (int j = 0; j < 3; j++) carrier[j] = advective[j] * u[j].rows[1][1][x];
      UNROLLED for (int l = 0; l < 3; l++) window->output[l][node] =
          six_masses(at, &rows[l].sources[x]) + viscous[0] * stiffness(at, &rows[l].value[x]) +
          flux[0] * two_transposes(at, &rows[l].flux_x[x]) +
          carrier[0] * two_derivatives(at, &rows[l].value[x]) +
          carrier[1] * six_masses(at, &rows[l].derivative_y[x]) +
          carrier[2] * six_masses(at, &rows[l].derivative_z[x]);
    }
  }
}

static void spread_from_cells(const Window *window, Lanes per_corner) {
  const int block = window->level->block;
  per_corner *= batch_filled_lanes(window->batch) * place_at(window->z, block).cells;
  for (int y = 0, node = 0; y <= block; y++)
    for (int x = 0; x <= block; x++)
      window->output[0][node++] =
          per_corner * (place_at(x, block).cells * place_at(y, block).cells);
}

void box_mass(const Window *window, void *unused) {
  (void)unused;
  spread_from_cells(window, cell_shape(window).volume / 8);
}

/* The largest eigenvalue of a cell's stiffness matrix belongs to the mode along its shortest edge.
 */
void box_bound(const Window *window, void *unused) {
  (void)unused;
  const CellShape cell = cell_shape(window);
  spread_from_cells(
      window,
      lanes_max(cell.conductance[0], lanes_max(cell.conductance[1], cell.conductance[2])) / 2);
}
