/* A sweep applies an operator to fields, batch by batch and plane by plane, so that all it needs
 * stays in cache. It resolves hanging nodes on the way in and out, and sums the shared nodes in one
 * halo exchange that runs while the inner batches are computed. */
#ifndef OCTAFLOW_FEM_LAYOUT_SWEEP_H
#define OCTAFLOW_FEM_LAYOUT_SWEEP_H

#include "fem/layout/level.h"

enum { BELOW, HERE, ABOVE };

/* What a kernel sees: three planes of a batch, x running fastest. A plane may be read a row and a
 * node beyond its ends. */
typedef struct {
  const Level *level;
  const Batch *batch;
  int32_t batch_index;
  int z;
  const Lanes *input[SWEEP_MAX_FIELDS][3]; /* zeros outside the block */
  const Lanes *zeros;
  Lanes *output[SWEEP_MAX_FIELDS]; /* the kernel completes plane z here */
  Lanes *next[SWEEP_MAX_FIELDS];   /* what it leaves here is the output's start in plane z + 1 */
  const Lanes *coming[SWEEP_MAX_FIELDS][2]; /* the inner nodes to be read, and finished, next */
} Window;

/* A kernel that calls this for each field and node keeps the memory at work while it computes. */
KERNEL_INLINE void window_prefetch(const Window *window, int field, int node) {
  __builtin_prefetch(window->coming[field][0] + node, 0, 2);
  __builtin_prefetch(window->coming[field][1] + node, 0, 2);
}

typedef void (*PlaneKernel)(const Window *window, void *context);

/* A run of nodes whose sums are complete, in units of Lanes. */
typedef struct {
  size_t first, count;
  /* Where to read a field that depends on the mesh alone, such as the mass. All inner rows of a box
   * have the same values, so they share one that stays in cache. */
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
  const Lanes
      *leaf_values; /* instead of one input: by batch and node, so it may jump between leaves */
  double addend_factor;
  bool skips_inner_addends; /* they count on the skeleton only */
  const bool *
      batches; /* optional: which to take; then only the nodes that they alone touch are complete */
  PlaneKernel box_kernel, curved_kernel;
  void *kernel_context;
  RunFinisher finish;
  void *finish_context;
  const double *finish_fields[SWEEP_MAX_FIELDS]; /* optional: those it uses, to be prefetched */
} Sweep;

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
