/* Each kernel makes a pass along z into a ring of three rows, then one along y and one along x. */
#include "fem/graded/graded_kernels.h"

#include "fem/graded/graded_line.h"

/* The terms of a node after the pass along z, named by the operator that they have had. */
typedef struct {
  Lanes mass, other;
} Pair;

static const Pair NO_PAIRS[MAX_BLOCK + 1];

KERNEL_INLINE void stiffness_along_z(const Window *window, int y, Pair *restrict terms) {
  const int block = window->level->block;
  const LineRow z = line_row(window_line(window, 2) + window->z);
  for (int x = 0, node = y * (block + 1); x <= block; x++, node++) {
    const Lanes *column = WINDOW_COLUMN(window, 0, node);
    window_prefetch(window, 0, node);
    terms[x].mass = column_mass(&z, column);
    if (DIM == 3)
      terms[x].other = row_stiffness(&z, column);
  }
}

/* Along x it goes cell by cell, and carries what a cell gives to its second node. */
KERNEL_INLINE void stiffness_in_row(const Window *window, int row, const Pair *const rows[3],
                                    Lanes *restrict output) {
  const int block = window->level->block;
  const LineRow y = line_row(window_line(window, 1) + row);
  const LineNode *line = window_line(window, 0);
  Lanes last_value = lanes_of(0), last_source = lanes_of(0), pending = lanes_of(0);
  for (int x = 0; x <= block; x++) {
    const Lanes *masses = ACROSS_ROWS(rows, x, mass);
    const Lanes value = row_mass(&y, masses);
    const Lanes source =
        row_stiffness(&y, masses) + row_mass_from_z(&y, ACROSS_ROWS(rows, x, other));
    const Lanes flux = line[x - 1].conductance * (value - last_value);
    if (x > 0)
      output[x - 1] = pending - flux + line[x - 1].next_mass * source;
    pending = flux + line[x - 1].next_mass * last_source + line[x].own_mass * source;
    last_value = value;
    last_source = source;
  }
  output[block] = pending;
}

void graded_stiffness(const Window *window, void *unused) {
  (void)unused;
  const int block = window->level->block;
  _Alignas(64) Pair ring[3][MAX_BLOCK + 1];
  stiffness_along_z(window, 0, ring[0]);
  for (int y = 0; y <= block; y++) {
    if (y < block)
      stiffness_along_z(window, y + 1, ring[(y + 1) % 3]);
    const Pair *const rows[3] = RING_AROUND(ring, NO_PAIRS, y, block);
    stiffness_in_row(window, y, rows, window->output[0] + (ptrdiff_t)y * (block + 1));
  }
}

KERNEL_INLINE void gradient_along_z(const Window *window, int y, Pair *restrict terms) {
  const int block = window->level->block;
  const LineRow z = line_row(window_line(window, 2) + window->z);
  const Place place = place_at(window->z, block);
  for (int x = 0, node = y * (block + 1); x <= block; x++, node++) {
    const Lanes *column = WINDOW_COLUMN(window, 0, node);
    terms[x].mass = 0.5 * column_mass(&z, column);
    if (DIM == 3)
      terms[x].other = 0.5 * two_derivatives(place, column);
  }
}

void graded_gradient(const Window *window, void *unused) {
  (void)unused;
  const int block = window->level->block;
  const LineNode *line = window_line(window, 0);
  _Alignas(64) Pair ring[3][MAX_BLOCK + 1];
  _Alignas(64) PaddedRow terms[3];
  pad_rows(terms, 3, block);
  gradient_along_z(window, 0, ring[0]);
  for (int row = 0; row <= block; row++) {
    if (row < block)
      gradient_along_z(window, row + 1, ring[(row + 1) % 3]);
    const Pair *const rows[3] = RING_AROUND(ring, NO_PAIRS, row, block);
    const LineRow y = line_row(window_line(window, 1) + row);
    for (int x = 0; x <= block; x++) {
      const Lanes *masses = ACROSS_ROWS(rows, x, mass);
      terms[0][x + 1] = row_mass(&y, masses);
      terms[1][x + 1] = two_derivatives(place_at(row, block), masses);
      if (DIM == 3)
        terms[2][x + 1] = row_mass(&y, ACROSS_ROWS(rows, x, other));
    }
    for (int x = 0, node = row * (block + 1); x <= block; x++, node++) {
      const LineRow at = line_row(line + x);
      UNROLLED for (int j = 0; j < DIM; j++) window_prefetch(window, j, node);
      window->output[0][node] = two_derivatives(place_at(x, block), &terms[0][x]);
      window->output[1][node] = row_mass(&at, &terms[1][x]);
      if (DIM == 3)
        window->output[2][node] = row_mass(&at, &terms[2][x]);
    }
  }
}

typedef struct {
  Lanes u, v, w;
} Components;

KERNEL_INLINE void divergence_along_z(const Window *window, int y, Components *restrict terms) {
  const int block = window->level->block;
  const LineRow z = line_row(window_line(window, 2) + window->z);
  const Place place = place_at(window->z, block);
  for (int x = 0, node = y * (block + 1); x <= block; x++, node++) {
    UNROLLED for (int j = 0; j < DIM; j++) window_prefetch(window, j, node);
    terms[x].u = column_mass(&z, WINDOW_COLUMN(window, 0, node));
    terms[x].v = column_mass(&z, WINDOW_COLUMN(window, 1, node));
    if (DIM == 3)
      terms[x].w = two_transposes(place, WINDOW_COLUMN(window, 2, node));
  }
}

void graded_divergence(const Window *window, void *unused) {
  (void)unused;
  static const Components OUTSIDE[MAX_BLOCK + 1];
  const int block = window->level->block;
  const LineNode *line = window_line(window, 0);
  _Alignas(64) Components ring[3][MAX_BLOCK + 1];
  _Alignas(64) PaddedRow terms[2];
  pad_rows(terms, 2, block);
  divergence_along_z(window, 0, ring[0]);
  for (int row = 0; row <= block; row++) {
    if (row < block)
      divergence_along_z(window, row + 1, ring[(row + 1) % 3]);
    const Components *const rows[3] = RING_AROUND(ring, OUTSIDE, row, block);
    const LineRow y = line_row(window_line(window, 1) + row);
    for (int x = 0; x <= block; x++) {
      terms[0][x + 1] = row_mass(&y, ACROSS_ROWS(rows, x, u));
      terms[1][x + 1] = two_transposes(place_at(row, block), ACROSS_ROWS(rows, x, v)) +
                        row_mass_from_z(&y, ACROSS_ROWS(rows, x, w));
    }
    for (int x = 0, node = row * (block + 1); x <= block; x++, node++) {
      const LineRow at = line_row(line + x);
      window->output[0][node] =
          0.5 * (two_transposes(place_at(x, block), &terms[0][x]) + row_mass(&at, &terms[1][x]));
    }
  }
}

void graded_mass(const Window *window, void *unused) {
  (void)unused;
  const int block = window->level->block;
  const LineNode *along_x = window_line(window, 0), *along_y = window_line(window, 1);
  const Lanes height = batch_filled_lanes(window->batch) * window_line(window, 2)[window->z].weight;
  for (int y = 0, node = 0; y <= block; y++)
    for (int x = 0; x <= block; x++)
      window->output[0][node++] = along_x[x].weight * (along_y[y].weight * height);
}

/* A cell along one axis. Over the weights of its ends, both its matrices have a constant mode and
 * one other, with these eigenvalues. */
typedef struct {
  Lanes weights[2], stiffness, mass;
} CellModes;

static CellModes cell_modes(const LineNode *start) {
  const Lanes first = start->next_weight, second = start[1].weight - start[1].next_weight;
  const Lanes sum = 1 / first + 1 / second;
  return (CellModes){{first, second}, start->conductance * sum, 1 - start->next_mass * sum};
}

static Lanes largest_eigenvalue(const CellModes *x, const CellModes *y, const CellModes *z) {
  const Lanes both = x->stiffness * y->mass + x->mass * y->stiffness;
  const Lanes stiffness[3] = {x->stiffness, y->stiffness, both};
  const Lanes mass[3] = {x->mass, y->mass, x->mass * y->mass};
  Lanes largest = z->stiffness;
  UNROLLED for (int i = 0; i < 3; i++) largest =
      lanes_max(largest, lanes_max(stiffness[i], stiffness[i] * z->mass + mass[i] * z->stiffness));
  return largest;
}

/* Each cell adds its largest eigenvalue times its lumped mass, as on a box. */
void graded_bound(const Window *window, void *unused) {
  (void)unused;
  const int block = window->level->block, side = block + 1;
  const size_t bytes = sizeof(Lanes) * side * side;
  if (window->z == 0)
    memset(window->output[0], 0, bytes);
  if (!window_starts_cells(window))
    return;
  memset(window->next[0], 0, bytes);
  CellModes along_x[MAX_BLOCK];
  for (int x = 0; x < block; x++)
    along_x[x] = cell_modes(window_line(window, 0) + x);
  const CellModes along_z = DIM == 3 ? cell_modes(window_line(window, 2) + window->z)
                                     : (CellModes){.weights = {lanes_of(1)}};
  const Lanes filled = batch_filled_lanes(window->batch);
  for (int y = 0; y < block; y++) {
    const CellModes along_y = cell_modes(window_line(window, 1) + y);
    for (int x = 0; x < block; x++) {
      const Lanes eigenvalue = filled * largest_eigenvalue(&along_x[x], &along_y, &along_z);
      UNROLLED for (int corner = 0; corner < 4; corner++) {
        const int node = x + corner % 2 + side * (y + corner / 2);
        const Lanes part =
            eigenvalue * along_x[x].weights[corner % 2] * along_y.weights[corner / 2];
        window->output[0][node] += part * along_z.weights[0];
        window->next[0][node] += part * along_z.weights[1];
      }
    }
  }
}
