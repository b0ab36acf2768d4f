#include "flow/scalars/wall_flux.h"

#include "flow/boundary/rim.h"

static bool has_value(const ScalarConditions *conditions, const Face *face) {
  return conditions_of_patch(conditions, face->patch)->kind == SCALAR_VALUE;
}

/* A hanging node may be on the rim in part. */
static bool read_rim(const WallFlux *flux, const Face *face, FaceValues on_rim) {
  face_read_skeleton(face, flux->is_on_rim, on_rim);
  for (int node = 0; node < face->count; node++)
    if (on_rim[node] != 0)
      return true;
  return false;
}

/* A node is on a rim if the patches around it have a highest and a lowest number that differ. */
static PetscErrorCode prepare(WallFlux *flux, const ScalarConditions *conditions) {
  const FaceTable *table = conditions->table;
  const Level *level = face_table_level(table);
  const Faces *faces = &table->boundary->faces;
  const int32_t size = level->skeleton_size, count = table->boundary->patches->count;
  PetscCall(PetscCalloc4(size, &flux->densities, size, &flux->areas, size, &flux->is_on_rim,
                         faces->count, &flux->rim_faces));
  double *highest = flux->is_on_rim, *lowest = flux->densities; /* counted from the top */
  for (int32_t i = 0; i < faces->count; i++) {
    const Face *face = &faces->items[i];
    if (!has_value(conditions, face))
      continue;
    face_add_to_skeleton(face, table->areas + face_table_start(table, face), flux->areas);
    face_raise_skeleton(face, face->patch + 1, highest);
    face_raise_skeleton(face, count - face->patch, lowest);
  }
  halo_combine(&level->halo, HALO_SUM, 1, &flux->areas);
  halo_combine(&level->halo, HALO_MAX, 2, (double *[]){highest, lowest});
  for (int32_t i = 0; i < size; i++)
    flux->is_on_rim[i] = highest[i] + lowest[i] > count + 1;
  FaceValues on_rim;
  for (int32_t i = 0; i < faces->count; i++)
    if (has_value(conditions, &faces->items[i]) && read_rim(flux, &faces->items[i], on_rim))
      flux->rim_faces[flux->rim_face_count++] = &faces->items[i];
  return 0;
}

static double per_area(const WallFlux *flux, int32_t node, double amount) {
  return flux->areas[node] != 0 ? amount / flux->areas[node] : 0;
}

/* What each face takes for its nodes on a rim, before the rest is shared by area. */
static bool guess_on_rim(const WallFlux *flux, const Face *face, FaceValues known,
                         FaceValues guesses) {
  FaceValues on_rim;
  face_read_skeleton(face, flux->densities, known);
  if (flux->rim_face_count == 0 || !read_rim(flux, face, on_rim))
    return false;
  rim_guess(face, on_rim, known, guesses);
  for (int node = 0; node < face->count; node++)
    guesses[node] *= on_rim[node];
  return true;
}

static void leave_the_rest_on_rims(const WallFlux *flux, const ScalarConditions *conditions) {
  const FaceTable *table = conditions->table;
  const Level *level = face_table_level(table);
  const NodeList *list = &conditions->fixed;
  double *taken = table->work[0];
  for (int32_t i = 0; i < list->count; i++)
    taken[list->nodes[i] - level->skeleton_start] = 0;
  for (int32_t i = 0; i < flux->rim_face_count; i++) {
    const Face *face = flux->rim_faces[i];
    FaceValues known, guesses;
    if (!guess_on_rim(flux, face, known, guesses))
      continue;
    for (int node = 0; node < face->count; node++)
      guesses[node] *= table->areas[face_table_start(table, face) + node];
    face_add_to_skeleton(face, guesses, taken);
  }
  halo_combine(&level->halo, HALO_SUM, 1, &taken);
  for (int32_t i = 0; i < list->count; i++) {
    const int32_t node = list->nodes[i] - level->skeleton_start;
    flux->densities[node] -= per_area(flux, node, taken[node]);
  }
}

PetscErrorCode wall_flux_find_densities(WallFlux *flux, const ScalarConditions *conditions,
                                        const double *gains, double interval) {
  const Space *space = conditions->space;
  const NodeList *list = &conditions->fixed;
  if (!conditions->has_fixed)
    return 0;
  if (!flux->densities)
    PetscCall(prepare(flux, conditions));
  double *others = conditions->table->work[1]; /* the values at a nearby time */
  const double shift = conditions->time > interval ? -interval : interval;
  const bool changes = conditions->depends_on_time && interval > 0;
  if (changes)
    PetscCall(error_agree(space->comm,
                          conditions_evaluate_fixed(conditions, conditions->time + shift, others)));
  for (int32_t i = 0; i < list->count; i++) {
    const int32_t node = list->nodes[i] - space->levels[0].skeleton_start;
    const double inverse_mass = conditions->inverse_mass[list->nodes[i]];
    const double stored =
        changes && inverse_mass > 0 ? (others[i] - list->values[0][i]) / (shift * inverse_mass) : 0;
    flux->densities[node] = per_area(flux, node, gains[i] - stored);
  }
  return 0;
}

PetscErrorCode wall_flux_update(WallFlux *flux, const ScalarConditions *conditions,
                                const double *gains, double interval) {
  PetscCall(wall_flux_find_densities(flux, conditions, gains, interval));
  if (conditions->has_fixed)
    leave_the_rest_on_rims(flux, conditions);
  return 0;
}

PetscErrorCode wall_flux_adopt(WallFlux *flux, const ScalarConditions *conditions,
                               const double *field) {
  const Level *level = face_table_level(conditions->table);
  if (!conditions->has_fixed)
    return 0;
  if (!flux->densities)
    PetscCall(prepare(flux, conditions));
  PetscCall(PetscArraycpy(flux->densities, field + level->skeleton_start, level->skeleton_size));
  leave_the_rest_on_rims(flux, conditions);
  return 0;
}

void wall_flux_clear(WallFlux *flux) {
  (void)PetscFree4(flux->densities, flux->areas, flux->is_on_rim, flux->rim_faces);
  *flux = (WallFlux){0};
}

void wall_flux_on_face(const WallFlux *flux, const ScalarConditions *conditions,
                       const double *values, const Face *face, FaceValues leaving) {
  const ScalarConditionKind kind = conditions_of_patch(conditions, face->patch)->kind;
  const ptrdiff_t start = face_table_start(conditions->table, face);
  if (kind == SCALAR_VALUE) {
    FaceValues guesses;
    const bool touches_rim = guess_on_rim(flux, face, leaving, guesses);
    for (int i = 0; touches_rim && i < face->count; i++)
      leaving[i] += guesses[i];
    return;
  }
  face_read(face, kind == SCALAR_INSULATED ? NULL : values, leaving);
  for (int i = 0; kind != SCALAR_INSULATED && i < face->count; i++)
    leaving[i] = (conditions->face_conductances[start + i] * leaving[i] -
                  conditions->face_loads[start + i]) /
                 conditions->table->areas[start + i];
}

double wall_flux_of_patch(const WallFlux *flux, const ScalarConditions *conditions,
                          const double *values, int patch) {
  const FaceTable *table = conditions->table;
  if (conditions_of_patch(conditions, patch)->kind == SCALAR_INSULATED)
    return 0;
  double sum = 0;
  const Face *face;
  for (int32_t index = 0; (face = face_table_face(table, patch, index)); index++) {
    const double *areas = table->areas + face_table_start(table, face);
    FaceValues leaving;
    wall_flux_on_face(flux, conditions, values, face, leaving);
    for (int i = 0; i < face->count; i++)
      sum += areas[i] * leaving[i];
  }
  return sum;
}
