#include "flow/scalars/conditions.h"

const CaseScalarCondition *conditions_of_patch(const ScalarConditions *conditions, int patch) {
  static const CaseScalarCondition INSULATED = {.kind = SCALAR_INSULATED};
  const Boundary *boundary = conditions->table->boundary;
  const CaseBoundary *given = boundary->patches->conditions[patch];
  return given && boundary->faces.areas[patch] > 0 ? &given->scalars[conditions->index]
                                                   : &INSULATED;
}

static int count_patches(const ScalarConditions *conditions) {
  return conditions->table->boundary->patches->count;
}

static bool is_exchange(const CaseScalarCondition *condition) {
  return condition->kind == SCALAR_FLUX || condition->kind == SCALAR_TRANSFER;
}

/* Gives each node of the skeleton the patch whose value it takes, or -1. */
static void find_winners(const ScalarConditions *conditions, double *winners) {
  const Boundary *boundary = conditions->table->boundary;
  const Level *level = face_table_level(conditions->table);
  memset(winners, 0, sizeof(double) * level->skeleton_size);
  for (int32_t i = 0; i < boundary->faces.count; i++) {
    const Face *face = &boundary->faces.items[i];
    if (conditions_of_patch(conditions, face->patch)->kind == SCALAR_VALUE)
      face_raise_skeleton(face,
                          (double)patches_priority(boundary->patches, face->patch) *
                                  count_patches(conditions) +
                              face->patch,
                          winners);
  }
  halo_combine(&level->halo, HALO_MAX, 1, &winners);
  for (int32_t i = 0; i < level->skeleton_size; i++)
    winners[i] = winners[i] > 0 ? fmod(winners[i], count_patches(conditions)) : -1;
}

/* From the leaves, since a fixed node need not belong to a face of this rank. */
static PetscErrorCode find_points(const Space *space, NodeList *list) {
  double *fields[DIM], *values;
  Vector3 *points;
  PetscCall(PetscMalloc2(space->leaf_nodes, &points, space->leaf_nodes, &values));
  for (int j = 0; j < DIM; j++)
    PetscCall(space_new_field(space, &fields[j]));
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    space_leaf_points(space, leaf, points);
    for (int j = 0; j < DIM; j++) {
      for (int node = 0; node < space->leaf_nodes; node++)
        values[node] = points[node][j];
      space_write_leaf(space, fields[j], leaf, values);
    }
  }
  space_share(space, DIM, fields);
  for (int j = 0; j < DIM; j++) {
    for (int32_t i = 0; i < list->count; i++)
      list->points[i][j] = fields[j][list->nodes[i]];
    free(fields[j]);
  }
  return PetscFree2(points, values);
}

static PetscErrorCode list_fixed(ScalarConditions *conditions) {
  const Level *level = face_table_level(conditions->table);
  const int patch_count = count_patches(conditions);
  NodeList *list = &conditions->fixed;
  double *winners = conditions->table->work[0];
  find_winners(conditions, winners);
  PetscCall(PetscCalloc2(patch_count + 2, &list->patch_starts, level->skeleton_size,
                         &conditions->is_fixed));
  for (int32_t i = 0; i < level->skeleton_size; i++)
    if (winners[i] >= 0)
      list->patch_starts[(int)winners[i] + 2]++;
  for (int patch = 0; patch < patch_count; patch++)
    list->patch_starts[patch + 2] += list->patch_starts[patch + 1];
  const int32_t count = list->count = list->patch_starts[patch_count + 1];
  PetscCall(PetscCalloc3(count, &list->nodes, count, &list->points, count, &list->values[0]));
  for (int32_t i = 0; i < level->skeleton_size; i++)
    if (winners[i] >= 0) {
      list->nodes[list->patch_starts[(int)winners[i] + 1]++] = level->skeleton_start + i;
      conditions->is_fixed[i] = true;
    }
  bool needs_points = false;
  for (int patch = 0; patch < patch_count; patch++) {
    const CaseScalarCondition *condition = conditions_of_patch(conditions, patch);
    conditions->has_fixed |= condition->kind == SCALAR_VALUE;
    needs_points |=
        condition->kind == SCALAR_VALUE && expression_depends_on_space(condition->given);
  }
  return needs_points ? find_points(conditions->space, list) : 0;
}

static PetscErrorCode list_exchange(ScalarConditions *conditions) {
  const FaceTable *table = conditions->table;
  bool *exchanges;
  PetscCall(PetscCalloc1(count_patches(conditions) + 1, &exchanges));
  for (int patch = 0; patch < count_patches(conditions); patch++) {
    const CaseScalarCondition *condition = conditions_of_patch(conditions, patch);
    conditions->has_exchange |= exchanges[patch] = is_exchange(condition);
    conditions->depends_on_time |= expression_depends_on_time(condition->given) ||
                                   expression_depends_on_time(condition->ambient);
  }
  PetscCall(face_table_find_nodes(table, exchanges, &conditions->exchange));
  const int32_t nodes = conditions->exchange.count;
  const size_t entries =
      conditions->has_exchange ? (size_t)table->boundary->faces.count * table->each : 0;
  PetscCall(PetscCalloc5(nodes, &conditions->loads, nodes, &conditions->conductances, entries,
                         &conditions->face_loads, entries, &conditions->face_conductances, entries,
                         &conditions->face_ambients));
  return PetscFree(exchanges);
}

static PetscErrorCode find_masses(const BodyCells *cells, ScalarConditions *conditions) {
  const Space *space = conditions->space;
  const Immersion *immersion = conditions->table->boundary->immersion;
  if (immersion)
    PetscCall(body_conditions_create(immersion, cells, conditions->index, &conditions->fixed,
                                     &conditions->bodies));
  const BodyConditions *bodies = conditions->bodies;
  conditions->mass = bodies ? bodies->mass : space->owned_mass;
  conditions->inverse_mass = bodies ? bodies->inverse_mass : space->inverse_mass;
  conditions->depends_on_time |= bodies && bodies->depends_on_time;
  long double volume = 0;
  for (int32_t i = 0; i < space->size; i++)
    volume += conditions->mass[i];
  conditions->own_volume = (double)volume;
  conditions->volume = space->volume;
  if (bodies)
    PetscCallMPI(MPI_Allreduce(&conditions->own_volume, &conditions->volume, 1, MPI_DOUBLE, MPI_SUM,
                               space->comm));
  return 0;
}

PetscErrorCode conditions_create(const FaceTable *table, const BodyCells *cells, int index,
                                 ScalarConditions *conditions) {
  *conditions = (ScalarConditions){
      .table = table, .space = table->boundary->space, .index = index, .time = NAN};
  PetscCall(list_fixed(conditions));
  PetscCall(find_masses(cells, conditions));
  return list_exchange(conditions);
}

void conditions_destroy(ScalarConditions *conditions) {
  body_conditions_destroy(&conditions->bodies);
  NodeList *list = &conditions->fixed;
  (void)PetscFree2(list->patch_starts, conditions->is_fixed);
  (void)PetscFree3(list->nodes, list->points, list->values[0]);
  (void)PetscFree(conditions->exchange.nodes);
  (void)PetscFree5(conditions->loads, conditions->conductances, conditions->face_loads,
                   conditions->face_conductances, conditions->face_ambients);
}

PetscErrorCode conditions_evaluate_fixed(const ScalarConditions *conditions, double time,
                                         double *values) {
  const NodeList *list = &conditions->fixed;
  for (int patch = 0; patch < count_patches(conditions); patch++) {
    const int32_t first = list->patch_starts[patch], count = list->patch_starts[patch + 1] - first;
    if (count > 0)
      PetscCall(expression_evaluate(conditions_of_patch(conditions, patch)->given, time,
                                    (size_t)count, list->points + first, values + first));
  }
  return 0;
}

static PetscErrorCode evaluate_face(ScalarConditions *conditions, const Face *face, double time) {
  const FaceTable *table = conditions->table;
  const CaseScalarCondition *condition = conditions_of_patch(conditions, face->patch);
  const bool is_flux = condition->kind == SCALAR_FLUX;
  const ptrdiff_t start = face_table_start(table, face);
  double *loads = conditions->face_loads + start, *ambients = conditions->face_ambients + start;
  double *values = is_flux ? loads : conditions->face_conductances + start;
  PetscCall(expression_evaluate(condition->given, time, (size_t)face->count, table->points + start,
                                values));
  for (int i = 0; i < face->count; i++) {
    const double *point = table->points[start + i];
    if (!is_flux && values[i] < 0)
      return error_raise(
          ERROR_INPUT, "%s: must not be negative, but is %g at (%g, %g, %g) and t = %g",
          expression_place(condition->given), values[i], point[0], point[1], point[2], time);
    if (is_flux && values[i] != 0)
      range_include(&conditions->given, copysign(INFINITY, values[i]));
    values[i] *= vector3_norm(table->normals[start + i]);
  }
  face_share(face, values);
  if (face->is_by_solid) {
    FaceValues wetted;
    face_wetted_shares(conditions->space, face, wetted);
    for (int i = 0; i < face->count; i++)
      values[i] *= wetted[i];
  }
  if (is_flux)
    return 0;
  PetscCall(
      expression_evaluate(condition->ambient, time, (size_t)face->count, face->points, ambients));
  for (int i = 0; i < face->count; i++) {
    loads[i] = values[i] * ambients[i];
    range_include(&conditions->given, ambients[i]);
  }
  return 0;
}

static PetscErrorCode evaluate(ScalarConditions *conditions, double time) {
  const FaceTable *table = conditions->table;
  conditions->given = EMPTY_RANGE;
  PetscCall(conditions_evaluate_fixed(conditions, time, conditions->fixed.values[0]));
  for (int32_t i = 0; i < conditions->fixed.count; i++)
    range_include(&conditions->given, conditions->fixed.values[0][i]);
  node_set_clear(conditions->exchange, table->work[0]);
  node_set_clear(conditions->exchange, table->work[1]);
  const Face *face;
  for (int patch = 0; patch < count_patches(conditions); patch++)
    for (int32_t i = 0; is_exchange(conditions_of_patch(conditions, patch)) &&
                        (face = face_table_face(table, patch, i));
         i++) {
      const ptrdiff_t start = face_table_start(table, face);
      PetscCall(evaluate_face(conditions, face, time));
      face_add_to_skeleton(face, conditions->face_loads + start, table->work[0]);
      face_add_to_skeleton(face, conditions->face_conductances + start, table->work[1]);
    }
  return 0;
}

PetscErrorCode conditions_set_time(ScalarConditions *conditions, double time) {
  if (conditions->depends_on_time ? time == conditions->time : !isnan(conditions->time))
    return 0;
  const Space *space = conditions->space;
  const Level *level = &space->levels[0];
  double *const *sums = conditions->table->work;
  PetscCall(error_agree(space->comm, evaluate(conditions, time)));
  conditions->time = time;
  if (conditions->has_exchange)
    halo_combine(&level->halo, HALO_SUM, 2, sums);
  if (conditions->bodies) {
    PetscCall(body_conditions_set_time(conditions->bodies, time));
    range_unite(&conditions->given, conditions->bodies->given);
  }
  double maxima[4] = {-conditions->given.low, conditions->given.high, 0,
                      conditions->bodies ? conditions->bodies->exchange_rate : 0};
  for (int32_t i = 0; i < conditions->exchange.count; i++) {
    const int32_t node = conditions->exchange.nodes[i];
    conditions->loads[i] = sums[0][node];
    conditions->conductances[i] = sums[1][node];
    if (!conditions->is_fixed[node])
      maxima[2] =
          fmax(maxima[2], sums[1][node] * conditions->inverse_mass[level->skeleton_start + node]);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, maxima, 4, MPI_DOUBLE, MPI_MAX, space->comm));
  conditions->given = (ValueRange){-maxima[0], maxima[1]};
  conditions->exchange_rate = maxima[2] + maxima[3];
  return 0;
}

void conditions_impose(const ScalarConditions *conditions, double *values) {
  const NodeList *list = &conditions->fixed;
  for (int32_t i = 0; i < list->count; i++)
    values[list->nodes[i]] = list->values[0][i];
  if (conditions->bodies)
    body_conditions_impose(conditions->bodies, values);
}

void conditions_add_exchange(const ScalarConditions *conditions, const double *values,
                             double factor, double *rate) {
  const Space *space = conditions->space;
  for (int32_t i = 0; i < conditions->exchange.count; i++) {
    const int32_t node = space->levels[0].skeleton_start + conditions->exchange.nodes[i];
    rate[node] += factor * conditions->inverse_mass[node] *
                  (conditions->loads[i] - conditions->conductances[i] * values[node]);
  }
}
