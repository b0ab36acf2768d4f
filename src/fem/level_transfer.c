/* Both transfers are sweeps over the coarse level, whose kernels reach into the fine one. */
#include "fem/level_transfer.h"

#include "fem/layout/sweep.h"
#include "fem/spectral/degree_transfer.h"

/* A coarse level of degree 1 has the same transfers whether the fine one has degree 2 or smaller
 * cells. */
static int layer_height(const Level *coarse) {
  return coarse->basis->degree > 1 ? coarse->basis->degree : 0;
}

/* Interpolates the mean of two coarse planes. */
static void widen(int block, const Lanes *lower, const Lanes *upper, Lanes *fine) {
  const ptrdiff_t side = block + 1, fine_side = 2 * block + 1;
  for (ptrdiff_t y = 0; y < side; y++) {
    Lanes *row = fine + 2 * y * fine_side, before = lanes_of(0);
    for (ptrdiff_t x = 0; x < side; x++) {
      const Lanes value = 0.5 * (lower[y * side + x] + upper[y * side + x]);
      row[2 * x] = value;
      if (x > 0)
        row[2 * x - 1] = 0.5 * (before + value);
      before = value;
    }
    for (ptrdiff_t x = 0; y > 0 && x < fine_side; x++)
      row[x - fine_side] = 0.5 * (row[x - 2 * fine_side] + row[x]);
  }
}

static void prolong_plane(const Window *window, void *context) {
  const FineField *field = context;
  const int block = window->level->block;
  Lanes *plane = sweep_spare_plane(field->fine);
  for (int odd = 0; odd <= !window_is_last(window); odd++) {
    widen(block, window->input[0][HERE], window->input[0][HERE + odd], plane);
    sweep_add_to_homes(field->fine, window->batch_index, 2 * window->z + odd, plane, field->target);
  }
}

void level_prolong_add(const Level *coarse, const double *values, const Level *fine, double *sums) {
  FineField field = {.fine = fine};
  field.target = sums;
  const PlaneKernel kernel = layer_height(coarse) ? degree_prolong : prolong_plane;
  sweep_run(coarse, &(Sweep){.input_count = 1,
                             .inputs = {values},
                             .layer_height = layer_height(coarse),
                             .box_kernel = kernel,
                             .curved_kernel = kernel,
                             .kernel_context = &field});
}

/* The transposed interpolation within a plane. Leaves the result at the fine plane's start. */
static void narrow(int block, Lanes *plane) {
  const ptrdiff_t side = block + 1, fine_side = 2 * block + 1;
  for (ptrdiff_t y = 0; y < side; y++) {
    const Lanes *row = plane + 2 * y * fine_side;
    const Lanes *below = y > 0 ? row - fine_side : row, *above = y < block ? row + fine_side : row;
    const double lower = y > 0 ? 0.5 : 0, upper = y < block ? 0.5 : 0;
    Lanes narrowed[MAX_BLOCK / 2 + 1], before = lanes_of(0);
    for (ptrdiff_t x = 0; x < side; x++) {
      const ptrdiff_t even = 2 * x, odd = even + 1;
      const Lanes after =
          x < block ? row[odd] + lower * below[odd] + upper * above[odd] : lanes_of(0);
      narrowed[x] = row[even] + lower * below[even] + upper * above[even] + 0.5 * (before + after);
      before = after;
    }
    for (ptrdiff_t x = 0; x < side; x++)
      plane[y * side + x] = narrowed[x];
  }
}

static void restrict_plane(const Window *window, void *context) {
  const FineField *field = context;
  const int block = window->level->block, nodes = (block + 1) * (block + 1), z = window->z;
  Lanes *plane = sweep_spare_plane(field->fine), *output = window->output[0];
  sweep_read_homes(field->fine, window->batch_index, 2 * z, field->source, plane);
  narrow(block, plane);
  for (int node = 0; node < nodes; node++)
    output[node] = z > 0 ? output[node] + plane[node] : plane[node];
  if (window_is_last(window))
    return;
  sweep_read_homes(field->fine, window->batch_index, 2 * z + 1, field->source, plane);
  narrow(block, plane);
  for (int node = 0; node < nodes; node++) {
    window->next[0][node] = 0.5 * plane[node];
    output[node] += 0.5 * plane[node];
  }
}

static void restrict_field(const Level *fine, const double *values, const Level *coarse,
                           bool skips_halo, double *sums) {
  FineField field = {.fine = fine, .source = values};
  const PlaneKernel kernel = layer_height(coarse) ? degree_restrict : restrict_plane;
  sweep_run(coarse, &(Sweep){.output_count = 1,
                             .skips_halo = skips_halo,
                             .layer_height = layer_height(coarse),
                             .box_kernel = kernel,
                             .curved_kernel = kernel,
                             .kernel_context = &field,
                             .finish = sweep_store,
                             .finish_context = &sums});
}

void level_restrict(const Level *fine, const double *values, const Level *coarse, double *sums) {
  restrict_field(fine, values, coarse, false, sums);
}

void level_restrict_to_shares(const Level *fine, const double *values, const Level *coarse,
                              double *shares) {
  restrict_field(fine, values, coarse, true, shares);
}
