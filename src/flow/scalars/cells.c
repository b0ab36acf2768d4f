#include "flow/scalars/cells.h"

static void count_cells(const Window *window, void *unused) {
  (void)unused;
  const Lanes filled = batch_filled_lanes(window->batch);
  cells_clear_output(window);
  FOR_LAYER_CELLS(window, first) {
    FOR_CELL_NODES(window->height + 1, across, first, node) window->output[0][node] += filled;
  }
}

PetscErrorCode cells_find_shares(const ScalarConditions *conditions, double **shares) {
  const Space *space = conditions->space;
  if (*shares)
    return 0;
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
  if (conditions->bodies) /* or a dry cell would join the two sides of a wall */
    solid_clear(conditions->bodies->solid, 1, shares);
  return 0;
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

void cells_sweep(const Space *space, Sweep sweep, double *target) {
  sweep.input_count = 2;
  sweep.output_count = 1;
  sweep.layer_height = space->forest->degree;
  sweep.curved_kernel = sweep.box_kernel;
  sweep.finish = add_over_mass;
  sweep.finish_context = &(Target){(const Lanes *)space->inverse_mass, (Lanes *)target};
  sweep_run(&space->levels[0], &sweep);
}
