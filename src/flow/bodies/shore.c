#include "flow/bodies/shore.h"

#include "fem/operators.h"

enum { STIFFNESS = 3 };

/* Adds the other ranks' parts to the first so many of each row's sums. */
static void combine_sums(const Shore *shore, int count) {
  const Level *level = &shore->solid->space->levels[0];
  if (!shore->skeletons[0])
    return;
  const int32_t *nodes = shore->solid->nodes + shore->solid->near_count;
  int32_t first = shore->count;
  for (; first > 0 && nodes[first - 1] >= level->skeleton_start; first--)
    for (int j = 0; j < count; j++)
      shore->skeletons[j][nodes[first - 1] - level->skeleton_start] = shore->sums[first - 1][j];
  halo_combine(&level->halo, HALO_SUM, count, shore->skeletons);
  for (int32_t row = first; row < shore->count; row++)
    for (int j = 0; j < count; j++)
      shore->sums[row][j] = shore->skeletons[j][nodes[row] - level->skeleton_start];
}

static void divide_by_wet_mass(Shore *shore) {
  combine_sums(shore, 1);
  for (int32_t row = 0; row < shore->count; row++) {
    const double inverse = 1 / shore->sums[row][0];
    for (int32_t i = shore->wet.starts[row]; i < shore->wet.starts[row + 1]; i++)
      ITEMS(ShoreWeights, shore->wet.weights)[i] *= (ShoreWeights){inverse, inverse, inverse, 1};
  }
}

PetscErrorCode shore_create(const Solid *solid, Shore *shore) {
  const Level *level = &solid->space->levels[0];
  const int32_t count = solid->band_count - solid->near_count;
  *shore = (Shore){.solid = solid, .count = count};
  PetscCall(PetscCalloc5(count, &shore->sums, count, &shore->shifts, count, &shore->gradients,
                         solid->count, &shore->dry_source, solid->band_count, &shore->gathered));
  for (int j = 0; j < 4 && level->halo.neighbour_count > 0; j++)
    PetscCall(PetscCalloc1(level->skeleton_size, &shore->skeletons[j]));
  PetscCall(shore_rows_assemble(solid, &shore->wet, &shore->dry, shore->sums));
  divide_by_wet_mass(shore);
  return 0;
}

void shore_destroy(Shore *shore) {
  shore_rows_destroy(&shore->wet);
  shore_rows_destroy(&shore->dry);
  (void)PetscFree5(shore->sums, shore->shifts, shore->gradients, shore->dry_source,
                   shore->gathered);
  for (int j = 0; j < 4; j++)
    (void)PetscFree(shore->skeletons[j]);
}

/* The weights of a row sum to zero. Differences keep that true for a pressure with a large offset.
 */
static void apply_wet_rows(Shore *shore, const double *pressure) {
  const Solid *solid = shore->solid;
  const ShoreWeights *weights = shore->wet.weights.items;
  const int32_t *columns = shore->wet.columns.items, *starts = shore->wet.starts;
  double *gathered = shore->gathered;
  for (int32_t i = 0; i < solid->band_count; i++)
    gathered[i] = pressure[solid->nodes[i]];
  for (int32_t row = 0; row < shore->count; row++) {
    const double own = gathered[solid->near_count + row];
    ShoreWeights sum = {0};
    for (int32_t i = starts[row]; i < starts[row + 1]; i++)
      sum += weights[i] * (gathered[columns[i]] - own);
    shore->sums[row] = sum;
  }
  combine_sums(shore, 4);
}

static double wet_product(const Shore *shore, int32_t index) {
  const Solid *solid = shore->solid;
  return index < solid->band_count ? shore->sums[index - solid->near_count][STIFFNESS] : 0;
}

void shore_mend_product(Shore *shore, const double *pressure, double *product) {
  const Solid *solid = shore->solid;
  apply_wet_rows(shore, pressure);
  for (int32_t i = solid->near_count; i < solid->count; i++)
    product[solid->nodes[i]] = wet_product(shore, i);
}

DryIntegrals shore_measure(Shore *shore, const double *pressure, const double *old, double *work) {
  const Solid *solid = shore->solid;
  const Space *space = solid->space;
  operator_apply(&space->levels[0], OPERATOR_STIFFNESS,
                 (Sweep){.inputs = {pressure},
                         .batches = solid->batches,
                         .finish = sweep_store,
                         .finish_context = &work});
  apply_wet_rows(shore, pressure);
  DryIntegrals integrals = {0, 0};
  for (int32_t i = solid->near_count; i < solid->count; i++) {
    const int32_t node = solid->nodes[i];
    const double source = work[node] - wet_product(shore, i);
    if (node < space->levels[0].skeleton_start || space->owned_mass[node] > 0) {
      integrals.of_pressure += pressure[node] * source;
      integrals.of_change += (pressure[node] - old[node]) * (source - shore->dry_source[i]);
    }
    shore->dry_source[i] = source;
  }
  return integrals;
}

void shore_correct(const Shore *shore, double step, double *const velocity[3]) {
  const int32_t *nodes = shore->solid->nodes + shore->solid->near_count;
  for (int32_t row = 0; row < shore->count; row++)
    for (int l = 0; l < DIM; l++)
      velocity[l][nodes[row]] -= step * (shore->sums[row][l] - shore->gradients[row][l]);
}

void shore_accept(Shore *shore) {
  for (int32_t row = 0; row < shore->count; row++)
    for (int l = 0; l < DIM; l++)
      shore->gradients[row][l] = shore->sums[row][l];
}

void shore_shift_gradient(Shore *shore, double sign, double *const vector[3]) {
  const int32_t *nodes = shore->solid->nodes + shore->solid->near_count;
  for (int32_t row = 0; row < shore->count; row++)
    for (int l = 0; l < DIM; l++)
      shore->gradients[row][l] += sign * vector[l][nodes[row]];
}

void shore_add_dry_source(const Shore *shore, double *source) {
  const Solid *solid = shore->solid;
  for (int32_t i = solid->near_count; i < solid->count; i++)
    source[solid->nodes[i]] += shore->dry_source[i];
}

void shore_add_gradient(const Shore *shore, double factor, double *const vector[3]) {
  const int32_t *nodes = shore->solid->nodes + shore->solid->near_count;
  for (int32_t row = 0; row < shore->count; row++)
    for (int l = 0; l < DIM; l++)
      vector[l][nodes[row]] += factor * shore->gradients[row][l];
}

void shore_mend_divergence(Shore *shore, double *const vector[3], bool slides, double factor,
                           double *source) {
  const Solid *solid = shore->solid;
  const Level *level = &solid->space->levels[0];
  const int32_t first = solid->near_count, *nodes = solid->nodes + first;
  const ShoreWeights *weights = shore->dry.weights.items;
  const int32_t *columns = shore->dry.columns.items, *starts = shore->dry.starts;
  for (int32_t row = 0; row < shore->count; row++)
    for (int l = 0; l < DIM; l++)
      shore->shifts[row][l] =
          vector[l][nodes[row]] - (slides ? solid_velocity(solid, first + row, l) : 0);
  double *shared = shore->skeletons[0];
  for (int32_t row = 0; row < shore->count; row++) {
    ShoreWeights sum = {0};
    for (int32_t i = starts[row]; i < starts[row + 1]; i++)
      sum += weights[i] * shore->shifts[columns[i] - first];
    if (shared && nodes[row] >= level->skeleton_start)
      shared[nodes[row] - level->skeleton_start] = sum[0] + sum[1] + sum[2];
    else
      source[nodes[row]] -= factor * (sum[0] + sum[1] + sum[2]);
  }
  if (shared)
    halo_combine(&level->halo, HALO_SUM, 1, &shared);
  for (int32_t row = shore->count - 1; shared && row >= 0 && nodes[row] >= level->skeleton_start;
       row--)
    source[nodes[row]] -= factor * shared[nodes[row] - level->skeleton_start];
  for (int32_t i = solid->band_count; i < solid->count; i++)
    source[solid->nodes[i]] = 0;
}
