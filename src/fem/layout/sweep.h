/* A sweep applies an operator to fields, batch by batch and plane by plane, so that all it needs
 * stays in cache. It resolves hanging nodes on the way in and out, and sums the shared nodes in one
 * halo exchange that runs while the inner batches are computed. */
#ifndef OCTAFLOW_FEM_LAYOUT_SWEEP_H
#define OCTAFLOW_FEM_LAYOUT_SWEEP_H

#include "fem/layout/level.h"

enum { BELOW, HERE, ABOVE };

/* What a kernel sees: three planes of a batch, x running fastest. A plane may be read a row and a
 * node beyond its ends.
 *
 * In a sweep by layers it sees height + 1 planes from plane z on, in one piece at input[][HERE]. It
 * sets as many at output[], with what the layer's elements contribute.
 *
 * In 2D a kernel is called once for each batch, and sees the block's one plane in either kind. */
typedef struct {
  const Level *level;
  const Batch *batch;
  int32_t batch_index;
  int z, height;
  Lanes *scratch;                          /* in a sweep by layers */
  const Lanes *input[SWEEP_MAX_FIELDS][3]; /* zeros outside the block */
  const Lanes *zeros;
  Lanes *output[SWEEP_MAX_FIELDS]; /* the kernel completes plane z here */
  Lanes *next[SWEEP_MAX_FIELDS];   /* what it leaves here is the output's start in plane z + 1 */
  const Lanes *coming[SWEEP_MAX_FIELDS][2]; /* the inner nodes to be read, and finished, next */
} Window;

/* Whether a layer of cells starts at the window's plane. */
KERNEL_INLINE bool window_starts_cells(const Window *window) {
  return DIM == 2 || window->z < window->level->block;
}

/* Whether it is the batch's last call. */
KERNEL_INLINE bool window_is_last(const Window *window) {
  return DIM == 2 || window->z + window->height == window->level->block;
}

/* A kernel that calls this for each field and node keeps the memory at work while it computes. */
KERNEL_INLINE void window_prefetch(const Window *window, int field, int node) {
  __builtin_prefetch(window->coming[field][0] + node, 0, 2);
  __builtin_prefetch(window->coming[field][1] + node, 0, 2);
}

/* The same for a kernel on a layer, which calls it for each plane and row, in two passes. */
KERNEL_INLINE void window_prefetch_row(const Window *window, int block, int z, int row, int pass) {
  const ptrdiff_t inner = block - 1;
  if (row >= inner || z >= window->height)
    return;
  for (int field = 0; field < SWEEP_MAX_FIELDS && window->coming[field][pass]; field++)
    for (int x = 0; x < inner; x++)
      __builtin_prefetch(window->coming[field][pass] + (z * inner + row) * inner + x, 0, 2);
}

typedef void (*PlaneKernel)(const Window *window, void *context);

/* A run of nodes whose sums are complete, in units of Lanes. */
typedef struct {
  size_t first, count;
  /* Where to read a field that depends on the mesh alone, such as the mass. The inner rows of a box
   * repeat from element to element, so they share a few that stay in cache. */
  size_t first_coefficient;
  bool is_inner; /* so neither on a boundary nor shared with another rank */
  const Lanes *sums[SWEEP_MAX_FIELDS];
} NodeRun;

/* Gets every entry of a field once. It may overwrite those entries of the inputs. */
typedef void (*RunFinisher)(const NodeRun *run, void *context);

typedef struct {
  int input_count, output_count;
  const double *inputs[SWEEP_MAX_FIELDS];
  const double *addends[SWEEP_MAX_FIELDS]; /* optional: the kernel sees input + factor * addend */
  double addend_factor;
  bool skips_inner_addends; /* they count on the skeleton only */
  /* Instead of one input: values by batch and node, which may jump between leaves. */
  const Lanes *leaf_values;
  /* Optional: which batches to take. Only the nodes that they alone touch are then complete. */
  const bool *batches;
  int layer_height;       /* in intervals; 0 to go by planes */
  bool shares_magnitudes; /* hanging nodes share their outputs by the size of their weights */
  bool sums_vector;       /* the first DIM outputs are one, and turn at a sector's seam */
  bool skips_halo;        /* the skeleton's sums stay this rank's and this side's part */
  PlaneKernel box_kernel, curved_kernel;
  PlaneKernel graded_kernel; /* optional: the curved one serves those leaves too */
  void *kernel_context;
  RunFinisher finish;
  void *finish_context;
  const double *finish_fields[SWEEP_MAX_FIELDS]; /* optional: those it uses, to be prefetched */
} Sweep;

PlaneKernel sweep_kernel_for(const Sweep *sweep, const Batch *batch);

/* Collective. */
void sweep_run(const Level *level, const Sweep *sweep);

/* A finisher that copies the sums. Its context is an array with a field for each output. */
void sweep_store(const NodeRun *run, void *fields);

/* One plane of a field, as a kernel would see it. */
void sweep_read_plane(const Level *level, int32_t batch, int z, const double *field, Lanes *plane);

/* One plane of a field with each node counted once, at its home; and the transpose of that. */
void sweep_read_homes(const Level *level, int32_t batch, int z, const double *field, Lanes *plane);
void sweep_add_to_homes(const Level *level, int32_t batch, int z, const Lanes *plane,
                        double *field);

/* Work space for a plane, while no sweep runs on this level. */
Lanes *sweep_spare_plane(const Level *level);

#endif
