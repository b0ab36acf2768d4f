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

static void dilute_layer(const Window *window, void *unused) {
  (void)unused;
  cells_clear_output(window);
  FOR_LAYER_CELLS(window, first) {
    if (window->height == 1)
      dilute_cell(2, window, first);
    else
      dilute_cell(window->height + 1, window, first);
  }
}

/* The weak divergence up to which diffusion holds the peak down. */
static double find_threshold(const Scalars *scalars, const Scalar *scalar) {
  return scalar->settings->diffusivity * (DIM == 3 ? cbrt(scalars->least_mass) : 1) /
         fmax(scalars->operators->space->stretch, 1);
}

static double find_fading_rate(const Space *space, const Scalar *scalar) {
  const ValueRange seen = scalar->status->seen;
  return PART_OF_FREQUENCY * sqrt(vector3_norm(scalar->settings->buoyancy) *
                                  (seen.high - seen.low) / edge_of_volume(space->volume));
}

PetscErrorCode dilution_add(const Scalars *scalars, Scalar *scalar, double *inflow, double *decay) {
  const Space *space = scalars->operators->space;
  const NodeList *fixed = &scalar->conditions.fixed;
  const double threshold = find_threshold(scalars, scalar),
               fading = find_fading_rate(space, scalar) + 1e-300;
  const double strength = space->forest->degree == 1 ? STRENGTH_AT_DEGREE_1 : STRENGTH;
  through_flow_subtract_fluxes(&scalars->through_flow, inflow);
  for (int32_t i = 0; i < fixed->count; i++)
    inflow[fixed->nodes[i]] = 0;
  const Solid *solid = scalar->conditions.bodies ? scalar->conditions.bodies->solid : NULL;
  for (int32_t i = 0; solid && i < solid->count; i++)
    inflow[solid->nodes[i]] = 0; /* no cell that a wall cuts takes part */
  const Lanes *inverse_mass = (const Lanes *)space->inverse_mass;
  Lanes *flows = (Lanes *)inflow, most = lanes_of(0);
  for (int32_t i = 0; i < space->size / LANES; i++)
    most = lanes_max(most, (-flows[i] - threshold) * inverse_mass[i]);
  double fastest = lanes_largest(most);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &fastest, 1, MPI_DOUBLE, MPI_MAX, space->comm));
  /* Above degree 1 it acts on the peak alone, most of whose growth it only cancels. */
  *decay = fastest * (space->forest->degree == 1 ? strength : strength / 2);
  if (fastest == 0)
    return 0;
  PetscCall(cells_find_shares(&scalar->conditions, &scalar->shares));
  for (int32_t i = 0; i < space->size / LANES; i++) {
    const Lanes rate = lanes_max(-flows[i] - threshold, lanes_of(0)) * inverse_mass[i];
    flows[i] = strength * rate * rate / (rate + fading) * ((const Lanes *)scalar->shares)[i];
  }
  cells_sweep(space,
              (Sweep){.inputs = {[VALUES] = scalar->fields->values, [FLOWS] = inflow},
                      .box_kernel = dilute_layer},
              scalar->fields->rates[0]);
  return 0;
}
