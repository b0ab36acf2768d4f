#include "flow/scalars/limiter.h"

#include "flow/scalars/cells.h"
#include "flow/scalars/total.h"

/* Each pass carries an excess one cell further. */
enum { PASSES_AT_DEGREE_1 = 2 };

static const double NO_BOUND = 1e100, TINY = 1e-300;

enum { VALUES, SHARES };

/* The cell's outputs sum to zero. If its mean is out of bounds, all its nodes take that. */
KERNEL_INLINE void limit_cell(ptrdiff_t n, const Window *window, ptrdiff_t first, Lanes low,
                              Lanes high) {
  const ptrdiff_t side = window->level->side;
  const Lanes *values = window->input[VALUES][HERE], *shares = window->input[SHARES][HERE];
  const Lanes zero = lanes_of(0);
  Lanes excess = zero, mass = lanes_of(TINY), below = mass, above = mass;
  FOR_CELL_NODES(n, side, first, node) {
    const Lanes share = lanes_max(shares[node], zero),
                clipped = lanes_min(lanes_max(values[node], low), high);
    excess += share * (values[node] - clipped);
    below += share * (clipped - low);
    above += share * (high - clipped);
    mass += share;
  }
  const Lanes added = lanes_min(lanes_max(excess, zero), above),
              removed = lanes_min(lanes_max(-excess, zero), below);
  const Lanes rise = added / above, fall = removed / below,
              rest = (excess - added + removed) / mass;
  FOR_CELL_NODES(n, side, first, node) {
    const Lanes clipped = lanes_min(lanes_max(values[node], low), high);
    window->output[0][node] +=
        lanes_max(shares[node], zero) *
        (clipped - values[node] + rise * (high - clipped) - fall * (clipped - low) + rest);
  }
}

static void limit_layer(const Window *window, void *context) {
  const ValueRange *bounds = context;
  const Lanes low = lanes_of(bounds->low), high = lanes_of(bounds->high);
  cells_clear_output(window);
  FOR_LAYER_CELLS(window, first) {
    if (window->height == 1)
      limit_cell(2, window, first, low, high);
    else
      limit_cell(window->height + 1, window, first, low, high);
  }
}

static void clip(const Space *space, ValueRange bounds, double *values) {
  for (int32_t i = 0; i < space->size / LANES; i++) {
    Lanes *value = (Lanes *)values + i;
    *value = lanes_where_positive(
        ((const Lanes *)space->inverse_mass)[i],
        lanes_min(lanes_max(*value, lanes_of(bounds.low)), lanes_of(bounds.high)));
  }
}

PetscErrorCode limiter_apply(const ScalarConditions *conditions, double **shares, ValueRange bounds,
                             double *values) {
  const Space *space = conditions->space;
  const ValueRange range = total_find_range(conditions, values);
  if (range.low >= bounds.low && range.high <= bounds.high)
    return 0;
  PetscCall(cells_find_shares(conditions, shares));
  bounds = (ValueRange){fmax(bounds.low, -NO_BOUND), fmin(bounds.high, NO_BOUND)};
  const double total = total_of(conditions, values, false);
  const int degree = space->forest->degree;
  for (int pass = 0; pass < (degree == 1 ? PASSES_AT_DEGREE_1 : 1); pass++)
    cells_sweep(space,
                (Sweep){.inputs = {[VALUES] = values, [SHARES] = *shares},
                        .box_kernel = limit_layer,
                        .kernel_context = &bounds},
                values);
  clip(space, bounds, values);
  conditions_impose(conditions, values);
  total_change(conditions, total - total_of(conditions, values, false), values);
  clip(space, bounds, values); /* for the rounding */
  return 0;
}
