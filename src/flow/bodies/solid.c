#include "flow/bodies/solid.h"

#include "fem/immersed/cell_forms.h"
#include "fem/operators.h"

static void mark_band(const Space *space, double *is_in_band) {
  const Level *level = &space->levels[0];
  for (size_t index = 0; index < space->cut_cells.count; index++)
    for (int corner = 0; corner < CORNERS; corner++) {
      NodeSources sources;
      level_node_sources(level, ITEMS(ListedCell, space->cut_cells)[index].corners[corner],
                         &sources);
      for (int i = 0; i < sources.count; i++)
        is_in_band[sources.entries[i]] = 1;
    }
  halo_combine(&level->halo, HALO_MAX, 1, (double *[]){is_in_band + level->skeleton_start});
}

enum { NEAR, SHORE, DEEP, OPEN };

static int run_of(const Space *space, const double *is_in_band, int32_t node) {
  if (distance_is_solid(space, node))
    return is_in_band[node] != 0 ? SHORE : DEEP;
  return is_in_band[node] != 0 ? NEAR : OPEN;
}

static PetscErrorCode list_nodes(Solid *solid, const double *is_in_band) {
  const Space *space = solid->space;
  int32_t counts[OPEN + 1] = {0};
  for (int32_t node = 0; node < space->size; node++)
    counts[run_of(space, is_in_band, node)]++;
  solid->near_count = counts[NEAR];
  solid->band_count = solid->near_count + counts[SHORE];
  solid->count = solid->band_count + counts[DEEP];
  PetscCall(PetscCalloc2(solid->count + 1, &solid->nodes, solid->count + 1, &solid->points));
  double *points[3];
  PetscCall(distance_find_points(space, points));
  int32_t next[OPEN] = {0, solid->near_count, solid->band_count};
  for (int32_t node = 0; node < space->size; node++) {
    const int run = run_of(space, is_in_band, node);
    if (run == OPEN)
      continue;
    vector_at(points, node, solid->points[next[run]]);
    solid->nodes[next[run]++] = node;
  }
  for (int axis = 0; axis < DIM; axis++)
    free(points[axis]);
  return 0;
}

static int32_t batch_of_inner_node(const Space *space, int32_t node) {
  return node / (LANES * IN_BLOCK(space->block - 1));
}

static PetscErrorCode find_batches(Solid *solid, double *is_listed) {
  const Level *level = &solid->space->levels[0];
  PetscCall(PetscCalloc1(level->batches->count + 1, &solid->batches));
  for (int32_t i = 0; i < solid->count; i++) {
    is_listed[solid->nodes[i]] = 1;
    if (solid->nodes[i] < level->skeleton_start)
      solid->batches[batch_of_inner_node(solid->space, solid->nodes[i])] = true;
  }
  for (int32_t batch = 0; batch < level->batches->count; batch++) {
    const int32_t *nodes = level->numbers + level_table_entry(level, batch * LANES, 0);
    for (int i = 0; i < level->surface_size * LANES && !solid->batches[batch]; i++)
      solid->batches[batch] = is_listed[level->skeleton_start + nodes[i]] != 0;
  }
  return 0;
}

/* A straight profile would be d / d_a of a near node's own value at its solid neighbours, where the
 * field has zero. On stretched cells the sum can turn negative, and would then be unstable. */
static PetscErrorCode find_drags(Solid *solid, double viscosity, const NodeList *prescribed,
                                 double *work) {
  const Space *space = solid->space;
  const int32_t count = solid->near_count;
  PetscCall(PetscCalloc3(count, &solid->conductances, count, &solid->drags, count, &solid->slips));
  for (int32_t node = 0; node < space->size; node++)
    work[node] = fmin(space->distance[node], 0);
  operator_apply_to(&space->levels[0], OPERATOR_STIFFNESS, work, sweep_store, &work, NULL);
  for (int32_t i = 0; i < count; i++)
    solid->conductances[i] = fmax(work[solid->nodes[i]], 0) / space->distance[solid->nodes[i]];
  for (int32_t i = 0; i < prescribed->count; i++)
    work[prescribed->nodes[i]] = 0;
  for (int32_t i = 0; i < count; i++)
    solid->drags[i] = work[solid->nodes[i]] > 0 ? viscosity * solid->conductances[i] : 0;
  return 0;
}

PetscErrorCode solid_create(const Space *space, double viscosity, bool slides,
                            const NodeList *prescribed, Solid *solid) {
  *solid = (Solid){.space = space};
  double *work;
  PetscCall(space_new_field(space, &work));
  mark_band(space, work);
  PetscCall(list_nodes(solid, work));
  PetscCall(find_batches(solid, work));
  PetscCall(find_drags(solid, viscosity, prescribed, work));
  free(work);
  return slides ? PetscCalloc1(solid->count + 1, &solid->velocities) : 0;
}

void solid_destroy(Solid *solid) {
  (void)PetscFree2(solid->nodes, solid->points);
  (void)PetscFree3(solid->conductances, solid->drags, solid->slips);
  (void)PetscFree(solid->velocities);
  (void)PetscFree(solid->term_rates);
  (void)PetscFree(solid->batches);
}

void solid_clear(const Solid *solid, int count, double *const *fields) {
  for (int l = 0; l < count; l++)
    for (int32_t i = solid->near_count; i < solid->count; i++)
      fields[l][solid->nodes[i]] = 0;
}

void solid_impose(const Solid *solid, double *const velocity[3]) {
  if (!solid->velocities)
    solid_clear(solid, DIM, velocity);
  for (int32_t i = solid->near_count; solid->velocities && i < solid->count; i++)
    for (int l = 0; l < DIM; l++)
      velocity[l][solid->nodes[i]] = solid->velocities[i][l];
}

PetscErrorCode solid_begin_terms(Solid *solid, double *const acceleration[3]) {
  if (!solid->term_rates)
    PetscCall(PetscCalloc1(solid->count + 1, &solid->term_rates));
  for (int32_t i = solid->near_count; i < solid->count; i++)
    vector_at(acceleration, solid->nodes[i], solid->term_rates[i]);
  return 0;
}

void solid_end_terms(Solid *solid, double *const acceleration[3]) {
  for (int32_t i = solid->near_count; i < solid->count; i++)
    for (int l = 0; l < DIM; l++)
      solid->term_rates[i][l] = acceleration[l][solid->nodes[i]] - solid->term_rates[i][l];
}

/* The part of a change that the drag takes back within the step. */
static double resisted_part(const Solid *solid, int32_t index, double step) {
  const double rate = step * solid->drags[index] * solid->space->inverse_mass[solid->nodes[index]];
  return rate / (1 + rate);
}

void solid_drag_predictor(Solid *solid, double step, double *const *kept_gradient,
                          double *const velocity[3]) {
  for (int32_t i = 0; i < solid->near_count; i++) {
    const int32_t node = solid->nodes[i];
    const bool lacks_gradient = kept_gradient && node < solid->space->levels[0].skeleton_start;
    const double resisted = resisted_part(solid, i, step);
    for (int l = 0; l < DIM; l++) {
      const double slip = velocity[l][node] - solid_velocity(solid, i, l) -
                          (lacks_gradient ? step * kept_gradient[l][node] : 0);
      velocity[l][node] -= resisted * slip;
      solid->slips[i][l] = (1 - resisted) * slip;
    }
  }
}

void solid_add_drag(const Solid *solid, double *diagonal, double *const source[3]) {
  for (int32_t i = 0; i < solid->near_count; i++) {
    const int32_t node = solid->nodes[i];
    if (solid->space->owned_mass[node] == 0)
      continue;
    diagonal[node] += solid->drags[i];
    for (int l = 0; l < DIM && solid->velocities; l++)
      source[l][node] += solid->drags[i] * solid->velocities[i][l];
  }
}

void solid_note_slips(Solid *solid, double *const velocity[3]) {
  for (int32_t i = 0; i < solid->near_count; i++)
    for (int l = 0; l < DIM; l++)
      solid->slips[i][l] = velocity[l][solid->nodes[i]] - solid_velocity(solid, i, l);
}

void solid_drag_correction(Solid *solid, double step, double *const velocity[3]) {
  for (int32_t i = 0; i < solid->near_count; i++) {
    const double resisted = resisted_part(solid, i, step);
    for (int l = 0; l < DIM; l++) {
      double *value = &velocity[l][solid->nodes[i]];
      const double change = *value - solid_velocity(solid, i, l) - solid->slips[i][l];
      *value -= resisted * change;
      solid->slips[i][l] += (1 - resisted) * change;
    }
  }
  solid->knows_slips = true;
}
