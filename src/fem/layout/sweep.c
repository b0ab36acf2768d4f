#include "fem/layout/sweep.h"

enum { SKELETON_RUN = 256 };

/* Plane 0 stays zero. Each field has three input planes and two output planes. */
static Lanes *work_plane(const Level *level, int index) {
  return level->planes + (index + 1) * level_plane_stride(level);
}

Lanes *sweep_spare_plane(const Level *level) {
  return work_plane(level, 1);
}

static bool has_inner_nodes(const Level *level, int z) {
  return DIM == 2 || (z > 0 && z < level->block);
}

KERNEL_INLINE void copy_rows(int block, const Lanes *values, const Lanes *addends, double factor,
                             Lanes *plane) {
  for (ptrdiff_t y = 1, entry = 0; y < block; y++)
    for (ptrdiff_t x = 1; x < block; x++, entry++)
      plane[y * (block + 1) + x] =
          addends ? values[entry] + factor * addends[entry] : values[entry];
}

/* Inlined twice, so that the loop does not test for the addend. */
KERNEL_INLINE void read_inner(const Level *level, int32_t batch, int z, const double *field,
                              const double *addend, double factor, Lanes *restrict plane) {
  if (!has_inner_nodes(level, z))
    return;
  const size_t first = level_row_start(level, batch, 1, z);
  FOR_LARGE_BLOCK(level->block, copy_rows, (const Lanes *)field + first,
                  addend ? (const Lanes *)addend + first : NULL, factor, plane);
}

static void read_input(const Level *level, const Sweep *sweep, int input, int32_t batch, int z,
                       Lanes *plane) {
  if (sweep->leaf_values) {
    const size_t count = (size_t)level->side * level->side;
    memcpy(plane, sweep->leaf_values + ((size_t)batch * level_plane_count(level) + z) * count,
           count * sizeof *plane);
    return;
  }
  const double *field = sweep->inputs[input], *addend = sweep->addends[input];
  const double factor = sweep->addend_factor;
  if (addend && !sweep->skips_inner_addends)
    read_inner(level, batch, z, field, addend, factor, plane);
  else
    read_inner(level, batch, z, field, NULL, 0, plane);
  field += level->skeleton_start;
  addend = addend ? addend + level->skeleton_start : NULL;
  surface_read(&level->source_map, batch, z, field, addend, factor, plane);
  const int32_t *range = level_hanging_starts(level, batch, z);
  for (int32_t i = range[0]; i < range[LANES]; i++) {
    double value = level_hanging_value(level, i, field);
    if (addend)
      value += factor * level_hanging_value(level, i, addend);
    ((double *)plane)[level->hanging.positions[i]] = value;
  }
}

void sweep_read_plane(const Level *level, int32_t batch, int z, const double *field, Lanes *plane) {
  read_input(level, &(Sweep){.inputs = {field}}, 0, batch, z, plane);
}

void sweep_read_homes(const Level *level, int32_t batch, int z, const double *field, Lanes *plane) {
  read_inner(level, batch, z, field, NULL, 0, plane);
  surface_read(&level->home_map, batch, z, field + level->skeleton_start, NULL, 0, plane);
}

void sweep_add_to_homes(const Level *level, int32_t batch, int z, const Lanes *plane,
                        double *field) {
  const int block = level->block;
  for (int y = 1; has_inner_nodes(level, z) && y < block; y++) {
    Lanes *inner = (Lanes *)field + level_row_start(level, batch, y, z);
    for (int x = 1; x < block; x++)
      inner[x - 1] += plane[y * (block + 1) + x];
  }
  surface_add(&level->home_map, batch, z, plane, field + level->skeleton_start);
}

static double *skeleton_sums(const Level *level, int output) {
  return level->sums + (size_t)output * level->skeleton_size;
}

static void share_magnitudes(const Level *level, int32_t index, double value, double *sums) {
  NodeSources sources;
  level_node_sources(level, ~index, &sources);
  for (int i = 0; i < sources.count; i++)
    sums[sources.entries[i] - level->skeleton_start] += fabs(sources.weights[i]) * value;
}

/* Closes the gaps between the inner rows of a plane, which then follow the first. */
KERNEL_INLINE void join_rows(int block, Lanes *plane) {
  Lanes *first = plane + block + 2;
  for (ptrdiff_t y = 1; y < block - 1; y++)
    for (ptrdiff_t x = 0; x < block - 1; x++)
      first[y * (block - 1) + x] = first[y * (block + 1) + x];
}

/* A finisher would take longer to start on a short row than to do it. So those go together, as far
 * as their coefficients follow each other too. */
static void finish_plane(const Sweep *sweep, const Window *window, int z, Lanes *const planes[]) {
  const Level *level = window->level;
  const int block = level->block, degree = level->basis->degree, row = block - 1;
  const bool joins = block <= 8, is_curved = window->batch->is_curved;
  const int rows = !joins ? 1 : is_curved || degree == 1 ? row : degree;
  NodeRun run = {.first = level_row_start(level, window->batch_index, 1, z), .is_inner = true};
  for (int output = 0; output < sweep->output_count; output++) {
    if (joins)
      FOR_LARGE_BLOCK(block, join_rows, planes[output]);
    run.sums[output] = planes[output] + block + 2;
  }
  const int within = degree - 1; /* a mask, since the degree is a power of two */
  const size_t repeated = level_row_start(level, window->batch_index, 1, 1 + ((z - 1) & within));
  const ptrdiff_t stride = joins ? rows * row : block + 1;
  for (int y = 0; y < row; y += rows, run.first += run.count) {
    run.count = (size_t)PetscMin(rows, row - y) * row;
    run.first_coefficient = is_curved ? run.first : repeated + (size_t)(y & within) * row;
    sweep->finish(&run, sweep->finish_context);
    for (int output = 0; output < sweep->output_count; output++)
      run.sums[output] += stride;
  }
}

static void write_outputs(const Sweep *sweep, const Window *window, int z, Lanes *const planes[]) {
  const Level *level = window->level;
  const int32_t batch = window->batch_index;
  const int32_t *range = level_hanging_starts(level, batch, z);
  for (int output = 0; output < sweep->output_count; output++) {
    double *sums = skeleton_sums(level, output);
    const double *values = (const double *)planes[output];
    surface_add(&level->source_map, batch, z, planes[output], sums);
    for (int32_t i = range[0]; sweep->shares_magnitudes && i < range[LANES]; i++)
      share_magnitudes(level, i, values[level->hanging.positions[i]], sums);
    for (int32_t i = range[0]; !sweep->shares_magnitudes && i < range[LANES]; i++)
      level_share_out(level, i, values[level->hanging.positions[i]], sums);
  }
  if (sweep->finish && has_inner_nodes(level, z))
    finish_plane(sweep, window, z, planes);
}

/* A row's start runs on into the next batch. Where there is nothing to fetch, the zeros stand in,
 * or NULL for a layer.
 */
static void aim_prefetches(const Sweep *sweep, Window *window) {
  const Level *level = window->level;
  const int z = window->z, next = window->height ? PetscMin(z + window->height + 1, level->block)
                                                 : PetscMin(z + 2, level->block + 1);
  const size_t read = level_row_start(level, window->batch_index + (DIM == 2), 1, next);
  const size_t finished = level_row_start(level, window->batch_index, 1, PetscMax(z, 1));
  for (int i = 0; i < SWEEP_MAX_FIELDS; i++) {
    const Lanes *input = (const Lanes *)sweep->inputs[i];
    const Lanes *used = (const Lanes *)sweep->finish_fields[i];
    window->coming[i][0] = input ? input + read : window->zeros;
    window->coming[i][1] = used ? used + finished : window->zeros;
  }
}

static PlaneKernel kernel_for(const Sweep *sweep, const Batch *batch) {
  if (batch->is_graded && sweep->graded_kernel)
    return sweep->graded_kernel;
  return batch->is_curved ? sweep->curved_kernel : sweep->box_kernel;
}

PlaneKernel sweep_kernel_for(const Sweep *sweep, const Batch *batch) {
  return kernel_for(sweep, batch);
}

static void sweep_layers(const Level *level, const Sweep *sweep, int32_t batch) {
  const int height = sweep->layer_height;
  const size_t plane = (size_t)level->side * level->side, layer = ALONG_Z(height + 1) * plane;
  Window window = {.level = level,
                   .batch = &level->batches->items[batch],
                   .batch_index = batch,
                   .height = height,
                   .scratch = level->scratch};
  const PlaneKernel kernel = kernel_for(sweep, window.batch);
  Lanes *inputs[SWEEP_MAX_FIELDS], *carried[SWEEP_MAX_FIELDS];
  for (int i = 0; i < SWEEP_MAX_FIELDS; i++) {
    window.input[i][HERE] = inputs[i] = level->layers + i * (2 * layer + plane);
    window.output[i] = inputs[i] + layer;
    carried[i] = window.output[i] + layer;
  }
  for (; window.z < ALONG_Z(level->block); window.z += height) {
    for (int input = 0; input < sweep->input_count; input++) {
      if (window.z > 0)
        memcpy(inputs[input], inputs[input] + height * plane, plane * sizeof(Lanes));
      for (int z = window.z > 0; z < ALONG_Z(height + 1); z++)
        read_input(level, sweep, input, batch, window.z + z, inputs[input] + z * plane);
    }
    aim_prefetches(sweep, &window);
    kernel(&window, sweep->kernel_context);
    const bool is_last = window_is_last(&window);
    for (int output = 0; output < sweep->output_count; output++) {
      for (size_t node = 0; window.z > 0 && node < plane; node++)
        window.output[output][node] += carried[output][node];
      if (!is_last)
        memcpy(carried[output], window.output[output] + height * plane, plane * sizeof(Lanes));
    }
    for (int z = 0; z < ALONG_Z(height + is_last); z++) {
      Lanes *planes[SWEEP_MAX_FIELDS];
      for (int output = 0; output < sweep->output_count; output++)
        planes[output] = window.output[output] + z * plane;
      write_outputs(sweep, &window, window.z + z, planes);
    }
  }
}

static void sweep_planes(const Level *level, const Sweep *sweep, int32_t batch) {
  Window window = {.level = level,
                   .batch = &level->batches->items[batch],
                   .batch_index = batch,
                   .zeros = work_plane(level, 0)};
  const PlaneKernel kernel = kernel_for(sweep, window.batch);
  for (int input = 0; input < sweep->input_count; input++) {
    Lanes *first = work_plane(level, 1 + input * PLANES_PER_FIELD);
    read_input(level, sweep, input, batch, 0, first);
    window.input[input][HERE] = window.zeros;
    window.input[input][ABOVE] = first;
  }
  for (int z = 0; z < level_plane_count(level); z++) {
    window.z = z;
    for (int input = 0; input < sweep->input_count; input++) {
      const Lanes **planes = window.input[input];
      Lanes *above = work_plane(level, 1 + input * PLANES_PER_FIELD + (z + 1) % 3);
      if (!window_is_last(&window))
        read_input(level, sweep, input, batch, z + 1, above);
      planes[BELOW] = planes[HERE];
      planes[HERE] = planes[ABOVE];
      planes[ABOVE] = window_is_last(&window) ? window.zeros : above;
    }
    for (int output = 0; output < sweep->output_count; output++) {
      window.output[output] = work_plane(level, 4 + output * PLANES_PER_FIELD + z % 2);
      window.next[output] = work_plane(level, 4 + output * PLANES_PER_FIELD + (z + 1) % 2);
    }
    aim_prefetches(sweep, &window);
    kernel(&window, sweep->kernel_context);
    write_outputs(sweep, &window, z, window.output);
  }
}

/* A block of one cell is all corners, and so little work that setting up its windows would take as
 * long. They are the same for all batches. */
static void aim_at_corners(const Level *level, Window windows[2]) {
  const Lanes *zeros = work_plane(level, 0);
  for (int z = 0; z < 2; z++) {
    Window *window = &windows[z];
    *window = (Window){.level = level, .z = z, .zeros = zeros};
    for (int i = 0; i < SWEEP_MAX_FIELDS; i++) {
      const int first = 1 + i * PLANES_PER_FIELD;
      window->input[i][BELOW] = z > 0 ? work_plane(level, first) : zeros;
      window->input[i][HERE] = work_plane(level, first + z);
      window->input[i][ABOVE] = DIM == 3 && z == 0 ? work_plane(level, first + 1) : zeros;
      window->output[i] = work_plane(level, first + 3 + z);
      window->next[i] = work_plane(level, first + 4 - z);
      window->coming[i][0] = window->coming[i][1] = zeros;
    }
  }
}

/* Inlined, or gcc drops the call as one without effect. */
KERNEL_INLINE void fetch_ahead(const Level *level, int32_t batch) {
  const Batches *batches = level->batches;
  if (batch + 4 >= batches->count)
    return;
  __builtin_prefetch(&batches->items[batch + 4].points);
  __builtin_prefetch(&batches->items[batch + 4].prism);
  __builtin_prefetch(&batches->items[batch + 4].is_curved);
  for (int corner = 0; corner < CORNERS; corner += 2)
    __builtin_prefetch(level->sources + level_table_entry(level, (batch + 4) * LANES, corner));
  const Lanes *points = batches->items[batch + 2].points;
  for (int i = 0; points && i < DIM * CORNERS; i++)
    __builtin_prefetch(points + i);
}

static void sweep_corners(const Level *level, const Sweep *sweep, int32_t batch, Window *windows) {
  enum { IN_PLANE = 4, PLANES = CORNERS / IN_PLANE };
  const int32_t(*nodes)[LANES] = (const int32_t(*)[LANES])level->sources + (size_t)batch * CORNERS;
  if (level->depth == 0)
    fetch_ahead(level, batch);
  for (int corner = 0; corner < CORNERS; corner++) {
    int32_t at[LANES];
    memcpy(at, nodes[corner], sizeof at);
    for (int input = 0; input < sweep->input_count; input++) {
      Lanes value = surface_gather(sweep->inputs[input], at);
      if (sweep->addends[input])
        value += sweep->addend_factor * surface_gather(sweep->addends[input], at);
      ((Lanes *)windows[corner / IN_PLANE].input[input][HERE])[corner % IN_PLANE] = value;
    }
  }
  const PlaneKernel kernel = kernel_for(sweep, &level->batches->items[batch]);
  for (int z = 0; z < PLANES; z++, nodes += IN_PLANE) {
    windows[z].batch = &level->batches->items[batch];
    windows[z].batch_index = batch;
    kernel(&windows[z], sweep->kernel_context);
    for (int corner = 0; corner < IN_PLANE; corner++) {
      int32_t at[LANES];
      memcpy(at, nodes[corner], sizeof at);
      for (int output = 0; output < sweep->output_count; output++)
        surface_scatter(&windows[z].output[output][corner], at, skeleton_sums(level, output));
    }
  }
  for (int output = 0; output < sweep->output_count; output++)
    skeleton_sums(level, output)[level->skeleton_size - 1] = 0;
}

static void sweep_batches(const Level *level, const Sweep *sweep, int32_t first, int32_t end) {
  const bool has_only_corners = level->block == 1 && !sweep->leaf_values;
  const bool has_hanging = *level_hanging_starts(level, level->batches->count, 0) > 0;
  Window windows[2];
  if (has_only_corners)
    aim_at_corners(level, windows);
  for (int32_t batch = first; batch < end; batch++) {
    if (sweep->batches && !sweep->batches[batch])
      continue;
    if (sweep->layer_height > 0)
      sweep_layers(level, sweep, batch);
    else if (!has_only_corners || (has_hanging && *level_hanging_starts(level, batch, 0) <
                                                      *level_hanging_starts(level, batch + 1, 0)))
      sweep_planes(level, sweep, batch);
    else
      sweep_corners(level, sweep, batch, windows);
  }
}

static void finish_skeleton(const Level *level, const Sweep *sweep) {
  const size_t size = (size_t)level->skeleton_size / LANES;
  for (size_t first = 0; first < size; first += SKELETON_RUN) {
    NodeRun run = {.first = level->skeleton_start / LANES + first,
                   .count = PetscMin(size - first, (size_t)SKELETON_RUN)};
    run.first_coefficient = run.first;
    for (int output = 0; output < sweep->output_count; output++)
      run.sums[output] = (const Lanes *)skeleton_sums(level, output) + first;
    sweep->finish(&run, sweep->finish_context);
    for (int output = 0; output < sweep->output_count; output++)
      memset(skeleton_sums(level, output) + first * LANES, 0, run.count * sizeof(Lanes));
  }
}

void sweep_run(const Level *level, const Sweep *sweep) {
  double *sums[SWEEP_MAX_FIELDS];
  for (int output = 0; output < sweep->output_count; output++)
    sums[output] = skeleton_sums(level, output);
  sweep_batches(level, sweep, 0, level->batches->shared_count);
  const bool exchanges = sweep->output_count > 0 && !sweep->skips_halo;
  if (exchanges && sweep->sums_vector)
    seam_turn_vector(&level->seam, SEAM_TO_HOME, sums);
  if (exchanges)
    halo_begin(&level->halo, HALO_SUM, sweep->output_count, sums);
  sweep_batches(level, sweep, level->batches->shared_count, level->batches->count);
  if (exchanges)
    halo_end(&level->halo, HALO_SUM, sweep->output_count, sums);
  if (exchanges && sweep->sums_vector)
    seam_turn_vector(&level->seam, SEAM_FROM_HOME, sums);
  if (sweep->output_count > 0)
    finish_skeleton(level, sweep);
}

void sweep_store(const NodeRun *run, void *fields) {
  double *const *targets = fields;
  for (int output = 0; output < SWEEP_MAX_FIELDS && run->sums[output]; output++) {
    Lanes *target = (Lanes *)targets[output] + run->first;
    for (size_t i = 0; i < run->count; i++)
      target[i] = run->sums[output][i];
  }
}
