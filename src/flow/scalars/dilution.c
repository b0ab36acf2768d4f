#include "flow/scalars/dilution.h"

#include "flow/scalars/cells.h"

/* The peak grows with half the divergence, and a cell of degree 1 has half its mean in the peak. */
static const double STRENGTH = 0.7, STRENGTH_AT_DEGREE_1 = 1;

/* The term would mix the layers of a fluid at rest, and so feed the flow that it comes from. So it
 * fades below this part of the frequency of the whole layering. */
static const double PART_OF_FREQUENCY = 0.25;

enum { VALUES, FLOWS };

/* Each node trades its flow with all nodes of the cell, by their weights. */
KERNEL_INLINE void dilute_cell(ptrdiff_t n, const Window *window, ptrdiff_t first) {
  const ptrdiff_t side = window->level->side;
  const Lanes *values = window->input[VALUES][HERE], *flows = window->input[FLOWS][HERE];
  const double *weights = window->level->basis->weights;
  const Lanes zero = lanes_of(0), origin = values[first];
  Lanes mean = zero, flow = zero, carried = zero;
  FOR_CELL_NODES(n, side, first, node) {
    const Lanes own = lanes_max(flows[node], zero), value = values[node] - origin;
    mean += weights[x] * weights[y] * ALONG_Z(weights[z]) * value;
    flow += own;
    carried += own * value;
  }
  FOR_CELL_NODES(n, side, first, node) {
    const Lanes value = values[node] - origin;
    window->output[0][node] +=
        lanes_max(flows[node], zero) * (mean - value) +
        weights[x] * weights[y] * ALONG_Z(weights[z]) * (carried - flow * value);
  }
}

static bool has_flow_in_row(const Window *window, ptrdiff_t first) {
  const ptrdiff_t side = window->level->side, n = window->height + 1;
  Lanes most = lanes_of(0);
  for (ptrdiff_t z = 0; z < ALONG_Z(n); z++)
    for (ptrdiff_t node = 0; node < n * side; node++)
      most = lanes_max(most, window->input[FLOWS][HERE][first + z * side * side + node]);
  return lanes_largest(most) > 0;
}

static void dilute_layer(const Window *window, void *unused) {
  (void)unused;
  cells_clear_output(window);
  FOR_LAYER_CELLS(window, first) {
    if (first == row * across && !has_flow_in_row(window, first))
      break;
    if (window->height == 1)
      dilute_cell(2, window, first);
    else
      dilute_cell(window->height + 1, window, first);
  }
}

PetscErrorCode dilution_create(const Space *space, Dilution *dilution) {
  *dilution = (Dilution){.space = space};
  PetscCall(space_new_field(space, &dilution->inflow));
  PetscCall(lanes_allocate(space->batches.count * sizeof(Lanes), &dilution->fastest));
  PetscCall(PetscCalloc1(space->batches.count + 1, &dilution->batches));
  double largest = 0;
  for (int32_t i = 0; i < space->size; i++)
    largest = PetscMax(largest, space->inverse_mass[i]);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, space->comm));
  dilution->length = (DIM == 3 ? cbrt(1 / largest) : 1) / fmax(space->stretch, 1);
  return 0;
}

void dilution_destroy(Dilution *dilution) {
  free(dilution->inflow);
  free(dilution->fastest);
  (void)PetscFree(dilution->batches);
  *dilution = (Dilution){0};
}

void dilution_begin(Dilution *dilution, double diffusivity) {
  dilution->threshold = diffusivity * dilution->length;
  memset(dilution->fastest, 0, dilution->space->batches.count * sizeof(Lanes));
}

static uint32_t count_inner(const Space *space) {
  return IN_BLOCK((uint32_t)space->block - 1);
}

void dilution_note_run(const Dilution *dilution, const NodeRun *run) {
  const Lanes *inverse_mass = (const Lanes *)dilution->space->inverse_mass + run->first_coefficient;
  const Lanes *inflow = run->sums[TRANSPORT_INFLOW];
  const double threshold = dilution->threshold;
  Lanes *kept = (Lanes *)dilution->inflow + run->first, most = lanes_of(0);
  for (size_t i = 0, count = run->count; i < count; i++) {
    kept[i] = inflow[i];
    most = lanes_max(most, (-inflow[i] - threshold) * inverse_mass[i]);
  }
  if (!run->is_inner)
    return;
  Lanes *fastest = &dilution->fastest[(uint32_t)run->first / count_inner(dilution->space)];
  *fastest = lanes_max(*fastest, most);
}

static Lanes fastest_between(const Dilution *dilution, size_t first, size_t end) {
  const Lanes *inflow = (const Lanes *)dilution->inflow;
  const Lanes *inverse_mass = (const Lanes *)dilution->space->inverse_mass;
  Lanes most = lanes_of(0);
  for (size_t i = first; i < end; i++)
    most = lanes_max(most, (-inflow[i] - dilution->threshold) * inverse_mass[i]);
  return most;
}

void dilution_leave_out(const Dilution *dilution, int32_t count, const int32_t *nodes) {
  const Space *space = dilution->space;
  const size_t inner = count_inner(space);
  for (int32_t i = 0; i < count; i++)
    dilution->inflow[nodes[i]] = 0;
  for (int32_t batch = 0; batch < space->batches.count; batch++)
    if (lanes_largest(dilution->fastest[batch]) > 0)
      dilution->fastest[batch] = fastest_between(dilution, batch * inner, (batch + 1) * inner);
}

static double strength_of(const Space *space) {
  return space->forest->degree == 1 ? STRENGTH_AT_DEGREE_1 : STRENGTH;
}

PetscErrorCode dilution_survey(const Dilution *dilution, const NodeList *fixed, double *decay) {
  const Space *space = dilution->space;
  for (int32_t i = 0; i < fixed->count; i++)
    dilution->inflow[fixed->nodes[i]] = 0;
  Lanes most = fastest_between(dilution, (size_t)space->levels[0].skeleton_start / LANES,
                               (size_t)space->size / LANES);
  for (int32_t batch = 0; batch < space->batches.count; batch++)
    most = lanes_max(most, dilution->fastest[batch]);
  /* Above degree 1 it acts on the peak alone, most of whose growth it only cancels. */
  *decay = lanes_largest(most) * strength_of(space) / (space->forest->degree == 1 ? 1 : 2);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, decay, 1, MPI_DOUBLE, MPI_MAX, space->comm));
  return 0;
}

/* Turns a run of the inflow into the nodes' flows, in each of their cells. */
static void find_flows(const Dilution *dilution, const double *shares, double fading, size_t first,
                       size_t end) {
  const Lanes *inverse_mass = (const Lanes *)dilution->space->inverse_mass;
  const double strength = strength_of(dilution->space), threshold = dilution->threshold;
  Lanes *flows = (Lanes *)dilution->inflow;
  for (size_t i = first; i < end; i++) {
    const Lanes rate = lanes_max(-flows[i] - threshold, lanes_of(0)) * inverse_mass[i];
    flows[i] =
        strength * (fading > 0 ? rate * rate / (rate + fading) : rate) * ((const Lanes *)shares)[i];
  }
}

static bool has_flow_on_surface(const Dilution *dilution, int32_t batch) {
  const Level *level = &dilution->space->levels[0];
  const int32_t *nodes = level->numbers + level_table_entry(level, batch * LANES, 0);
  for (int i = 0; i < level->surface_size * LANES; i++)
    if (dilution->inflow[level->skeleton_start + nodes[i]] > 0)
      return true;
  return false;
}

void dilution_add(const Dilution *dilution, const double *shares, double buoyancy,
                  const double *values, double *rate) {
  const Space *space = dilution->space;
  const double fading =
      buoyancy > 0 ? PART_OF_FREQUENCY * sqrt(buoyancy / edge_of_volume(space->volume)) : 0;
  const size_t inner = count_inner(space);
  find_flows(dilution, shares, fading, (size_t)space->levels[0].skeleton_start / LANES,
             (size_t)space->size / LANES);
  for (int32_t batch = 0; batch < space->batches.count; batch++) {
    dilution->batches[batch] =
        lanes_largest(dilution->fastest[batch]) > 0 || has_flow_on_surface(dilution, batch);
    if (dilution->batches[batch])
      find_flows(dilution, shares, fading, batch * inner, (batch + 1) * inner);
  }
  cells_sweep(space,
              (Sweep){.inputs = {[VALUES] = values, [FLOWS] = dilution->inflow},
                      .batches = dilution->batches,
                      .box_kernel = dilute_layer},
              rate);
}
