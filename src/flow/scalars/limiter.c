#include "flow/scalars/limiter.h"

#include "fem/layout/sweep.h"
#include "flow/scalars/total.h"

/* Each pass carries an excess one cell further. */
enum { PASSES_AT_DEGREE_1 = 2 };

static const double NO_BOUND = 1e100, TINY = 1e-300;

enum { VALUES, SHARES };

static void clear_layer(const Window *window) {
  const size_t side = (size_t)window->level->side;
  memset(window->output[0], 0, sizeof(Lanes) * side * side * ALONG_Z(window->height + 1));
}

/* Runs over the nodes of the cell that starts at `first`. */
#define FOR_CELL_NODES(n, side, first, node)                                                       \
  for (ptrdiff_t z = 0; z < ALONG_Z(n); z++)                                                       \
    for (ptrdiff_t y = 0; y < (n); y++)                                                            \
      for (ptrdiff_t x = 0, (node) = (first) + (side) * (y + (side)*z); x < (n); x++, (node)++)

static void count_cells(const Window *window, void *unused) {
  (void)unused;
  const ptrdiff_t side = window->level->side, degree = window->height;
  const Lanes filled = batch_filled_lanes(window->batch);
  clear_layer(window);
  for (ptrdiff_t row = 0; row < side - 1; row += degree)
    for (ptrdiff_t first = row * side; first < (row + 1) * side - 1; first += degree)
      FOR_CELL_NODES(degree + 1, side, first, node) window->output[0][node] += filled;
}

static PetscErrorCode find_shares(const ScalarConditions *conditions, double **shares) {
  const Space *space = conditions->space;
  PetscCall(space_new_field(space, shares));
  sweep_run(&space->levels[0], &(Sweep){.output_count = 1,
                                        .layer_height = space->forest->degree,
                                        .shares_magnitudes = true,
                                        .box_kernel = count_cells,
                                        .curved_kernel = count_cells,
                                        .finish = sweep_store,
                                        .finish_context = (double *[]){*shares}});
  for (int32_t i = 0; i < space->size; i++)
    (*shares)[i] = space->inverse_mass[i] > 0 ? 1 / (space->inverse_mass[i] * (*shares)[i]) : 0;
  for (int32_t i = 0; i < conditions->fixed.count; i++)
    (*shares)[conditions->fixed.nodes[i]] = 0;
  return 0;
}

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
  const ptrdiff_t side = window->level->side, degree = window->height;
  clear_layer(window);
  for (ptrdiff_t row = 0; row < side - 1; row += degree)
    for (ptrdiff_t first = row * side; first < (row + 1) * side - 1; first += degree)
      if (degree == 1)
        limit_cell(2, window, first, low, high);
      else
        limit_cell(degree + 1, window, first, low, high);
}

typedef struct {
  const Lanes *inverse_mass;
  Lanes *values;
} Target;

static void add_over_mass(const NodeRun *run, void *context) {
  const Target *target = context;
  for (size_t i = 0; i < run->count; i++)
    target->values[run->first + i] +=
        run->sums[0][i] * target->inverse_mass[run->first_coefficient + i];
}

static void clip(const Space *space, ValueRange bounds, double *values) {
  for (int32_t i = 0; i < space->size / LANES; i++) {
    Lanes *value = (Lanes *)values + i;
    *value = lanes_where_positive(
        ((const Lanes *)space->inverse_mass)[i],
        lanes_min(lanes_max(*value, lanes_of(bounds.low)), lanes_of(bounds.high)));
  }
}

PetscErrorCode limiter_apply(Limiter *limiter, const ScalarConditions *conditions,
                             ValueRange bounds, double *values) {
  const Space *space = conditions->space;
  const ValueRange range = total_find_range(space, values);
  if (range.low >= bounds.low && range.high <= bounds.high)
    return 0;
  if (!limiter->shares)
    PetscCall(find_shares(conditions, &limiter->shares));
  bounds = (ValueRange){fmax(bounds.low, -NO_BOUND), fmin(bounds.high, NO_BOUND)};
  const double total = total_of(conditions, values, false);
  const int degree = space->forest->degree;
  for (int pass = 0; pass < (degree == 1 ? PASSES_AT_DEGREE_1 : 1); pass++)
    sweep_run(
        &space->levels[0],
        &(Sweep){.input_count = 2,
                 .output_count = 1,
                 .inputs = {[VALUES] = values, [SHARES] = limiter->shares},
                 .layer_height = degree,
                 .box_kernel = limit_layer,
                 .curved_kernel = limit_layer,
                 .kernel_context = &bounds,
                 .finish = add_over_mass,
                 .finish_context = &(Target){(const Lanes *)space->inverse_mass, (Lanes *)values}});
  clip(space, bounds, values);
  conditions_impose(conditions, values);
  total_change(conditions, total - total_of(conditions, values, false), values);
  clip(space, bounds, values); /* for the rounding */
  return 0;
}

void limiter_clear(Limiter *limiter) {
  free(limiter->shares);
  limiter->shares = NULL;
}
