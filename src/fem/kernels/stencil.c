#include "fem/kernels/stencil.h"

#include "fem/kernels/cell.h"
#include "fem/kernels/prism_kernels.h"

PetscErrorCode stencil_allocate(Batch *batch, int block) {
  for (int depth = 0; block >> depth > 0; depth++) {
    const size_t side = (size_t)(block >> depth) + 1, nodes = IN_BLOCK(side);
    PetscCall(lanes_allocate((nodes + stencil_margin((int)side)) * sizeof(StencilRow),
                             &batch->stencil[depth]));
    PetscCall(lanes_allocate(nodes * sizeof(FloatLanes), &batch->bound[depth]));
  }
  return 0;
}

KERNEL_INLINE void to_modes(Lanes *values, ptrdiff_t stride) {
  UNROLLED for (int i = 0; i < DIM * CORNERS; i++) {
    const int bit = 1 << i / CORNERS, low = i % CORNERS;
    if (low & bit)
      continue;
    const Lanes a = values[low * stride], b = values[(low | bit) * stride];
    values[low * stride] = a + b;
    values[(low | bit) * stride] = b - a;
  }
}

/* Gershgorin's bound on the eigenvalues. It is taken over the modes 1, x, y, xy, ..., where the
 * matrix is nearly diagonal, and so is exact on a box. */
static Lanes eigenvalue_bound(const CellMatrix *matrix) {
  Lanes modal[CORNERS * CORNERS], bound = lanes_of(0);
  memcpy(modal, matrix->entries, sizeof modal);
  for (ptrdiff_t i = 0; i < CORNERS; i++)
    to_modes(modal + CORNERS * i, 1);
  for (int i = 1; i < CORNERS; i++)
    to_modes(modal + i, CORNERS);
  for (int row = 1; row < CORNERS; row++) {
    Lanes sum = lanes_of(0);
    UNROLLED for (int column = 1; column < CORNERS; column++) sum +=
        lanes_max(modal[CORNERS * row + column], -modal[CORNERS * row + column]);
    bound = lanes_max(bound, sum);
  }
  return bound * (1.0 / CORNERS);
}

static void add_to_stencil(Batch *batch, int depth, int side, const int cell[3],
                           const CellMatrix *matrix) {
  const FloatLanes bound = __builtin_convertvector(eigenvalue_bound(matrix), FloatLanes);
  StencilRow *rows = batch->stencil[depth] + stencil_margin(side);
  UNROLLED for (int a = 0; a < CORNERS; a++) {
    const int node =
        cell[0] + (a & 1) + side * (cell[1] + (a >> 1 & 1) + side * (cell[2] + (a >> 2)));
    batch->bound[depth][node] += bound;
    UNROLLED for (int b = a + 1; b < CORNERS; b++) {
      const int edge =
          (b & 1) - (a & 1) + 3 * ((b >> 1 & 1) - (a >> 1 & 1)) + 9 * ((b >> 2) - (a >> 2)) - 1;
      rows[node].edges[edge] += __builtin_convertvector(matrix->entries[a][b], FloatLanes);
    }
  }
}

/* Applies the transposed interpolation from a parent's corners to those of one child. */
KERNEL_INLINE void to_parent(Lanes *values, ptrdiff_t stride, int child) {
  UNROLLED for (int i = 0; i < DIM * CORNERS; i++) {
    const int bit = 1 << i / CORNERS, low = i % CORNERS;
    if (low & bit)
      continue;
    const int shared = low | (child & bit), middle = shared ^ bit;
    values[middle * stride] *= 0.5;
    values[shared * stride] += values[middle * stride];
  }
}

static void assemble_cell(Batch *batch, int block, int depth, const int cell[3],
                          CellMatrix *matrix) {
  if (depth == 0) {
    CellDerivatives shape[DIM];
    cell_shape_at(batch, block + 1, cell[2], cell[0] + (block + 1) * cell[1], shape);
    cell_matrix(shape, 1, NULL, matrix);
  } else {
    memset(matrix, 0, sizeof *matrix);
    for (int child = 0; child < CORNERS; child++) {
      const int part[3] = {2 * cell[0] + (child & 1), 2 * cell[1] + (child >> 1 & 1),
                           2 * cell[2] + (child >> 2)};
      CellMatrix fine;
      assemble_cell(batch, block, depth - 1, part, &fine);
      Lanes *entries = (Lanes *)&fine;
      for (ptrdiff_t i = 0; i < CORNERS; i++)
        to_parent(entries + CORNERS * i, 1, child);
      for (int i = 0; i < CORNERS; i++)
        to_parent(entries + i, CORNERS, child);
      for (int i = 0; i < CORNERS * CORNERS; i++)
        ((Lanes *)matrix)[i] += entries[i];
    }
  }
  add_to_stencil(batch, depth, (block >> depth) + 1, cell, matrix);
}

void stencil_assemble(Batch *batch, int block) {
  CellMatrix whole;
  assemble_cell(batch, block, __builtin_ctz((unsigned)block), (const int[3]){0, 0, 0}, &whole);
}

void stencil_copy_lane(const Batch *from, int from_lane, Batch *to, int to_lane, int block) {
  for (int depth = 0; block >> depth > 0; depth++) {
    const int side = (block >> depth) + 1, margin = stencil_margin(side);
    for (int node = 0; node < IN_BLOCK(side); node++) {
      to->bound[depth][node][to_lane] = from->bound[depth][node][from_lane];
      const float *source = (const float *)&from->stencil[depth][margin + node] + from_lane;
      float *target = (float *)&to->stencil[depth][margin + node] + to_lane;
      UNROLLED for (ptrdiff_t edge = 0; edge < STENCIL_EDGES; edge++) target[edge * LANES] =
          source[edge * LANES];
    }
  }
}

/* An edge that leaves the block has a zero coefficient, so rows need no ends. */
void stencil_stiffness(const Window *window, void *unused) {
  (void)unused;
  if (DIM == 3 && window->batch->prism && window->level->depth == 0) {
    prism_stiffness(window);
    return;
  }
  const int side = window->level->side, plane = side * side;
  const StencilRow *rows = window->batch->stencil[window->level->depth] + stencil_margin(side) +
                           (ptrdiff_t)window->z * plane;
  const Lanes *const planes[3] = {window->input[0][BELOW], window->input[0][HERE],
                                  window->input[0][ABOVE]};
  Lanes *output = window->output[0];
  for (int node = 0; node < plane; node++) {
    const Lanes centre = planes[HERE][node];
    Lanes forward = lanes_of(0), backward = lanes_of(0);
    UNROLLED for (int edge = 0; edge < STENCIL_EDGES; edge++) {
      const int dz = stencil_offset(edge, 2);
      const int shift = stencil_offset(edge, 0) + side * stencil_offset(edge, 1);
      forward += lanes_widen(rows[node].edges[edge]) * (planes[HERE + dz][node + shift] - centre);
      backward += lanes_widen(rows[node - shift - dz * plane].edges[edge]) *
                  (planes[HERE - dz][node - shift] - centre);
    }
    output[node] = forward + backward;
  }
}

void stencil_bound(const Window *window, void *unused) {
  (void)unused;
  const int plane = window->level->side * window->level->side;
  const FloatLanes *bound =
      window->batch->bound[window->level->depth] + (ptrdiff_t)window->z * plane;
  const Lanes filled = batch_filled_lanes(window->batch);
  for (int node = 0; node < plane; node++)
    window->output[0][node] = filled * lanes_widen(bound[node]);
}
