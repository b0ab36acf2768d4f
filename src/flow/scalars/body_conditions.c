#include "flow/scalars/body_conditions.h"

void body_conditions_clear_sums(const BodyConditions *conditions) {
  for (int32_t i = 0; i < conditions->solid->band_count; i++)
    conditions->sums[conditions->solid->nodes[i]] = 0;
}

void body_conditions_combine_sums(const BodyConditions *conditions) {
  const Level *level = &conditions->solid->space->levels[0];
  halo_combine(&level->halo, HALO_SUM, 1, (double *[]){conditions->sums + level->skeleton_start});
}

/* Where two bodies share a cell, the one with a value decides. */
static void weigh_cells(BodyConditions *conditions) {
  const Solid *solid = conditions->solid;
  const BodyCells *cells = conditions->cells;
  for (int32_t i = solid->near_count; i < solid->band_count; i++)
    conditions->sums[solid->nodes[i]] = conditions->has_value[i];
  for (size_t i = 0; i < cells->count; i++) {
    conditions->cell_weights[i] = cells->items[i].fraction;
    for (int corner = 0; corner < CORNERS; corner++)
      if (level_node_value(&solid->space->levels[0], cells->listed[i].corners[corner],
                           conditions->sums) > 0)
        conditions->cell_weights[i] = 1;
  }
}

/* Into the sums: the band's mass, with the cells weighed by their fractions or as the scalar has
 * them. */
static void sum_masses(const BodyConditions *conditions, bool by_fractions) {
  const Solid *solid = conditions->solid;
  const BodyCells *cells = conditions->cells;
  body_conditions_clear_sums(conditions);
  for (size_t i = 0; i < cells->count; i++) {
    const double weight = by_fractions ? cells->items[i].fraction : conditions->cell_weights[i];
    double gained[CORNERS], lost[CORNERS];
    for (int corner = 0; corner < CORNERS; corner++) {
      gained[corner] = weight * body_cells_shape(cells, i)->mass[corner];
      lost[corner] = (weight - 1) * body_cells_shape(cells, i)->mass[corner];
    }
    body_cells_add(cells, i, gained, lost, conditions->sums);
  }
  body_conditions_combine_sums(conditions);
  for (int32_t i = 0; i < solid->near_count; i++)
    conditions->sums[solid->nodes[i]] += 1 / solid->space->inverse_mass[solid->nodes[i]];
}

static PetscErrorCode find_masses(BodyConditions *conditions) {
  const Solid *solid = conditions->solid;
  const Space *space = solid->space;
  PetscCall(PetscArraycpy(conditions->mass, space->owned_mass, space->size));
  PetscCall(PetscArraycpy(conditions->inverse_mass, space->inverse_mass, space->size));
  sum_masses(conditions, false);
  for (int32_t i = 0; i < solid->count; i++) {
    const int32_t node = solid->nodes[i];
    const bool is_free =
        i < solid->near_count || (i < solid->band_count && !conditions->has_value[i]);
    conditions->inverse_mass[node] = is_free ? 1 / conditions->sums[node] : 0;
    conditions->mass[node] = is_free && space->owned_mass[node] > 0 ? conditions->sums[node] : 0;
  }
  sum_masses(conditions, true);
  for (int32_t i = 0; i < solid->band_count; i++)
    if (space->owned_mass[solid->nodes[i]] > 0)
      conditions->slivers[i] =
          conditions->sums[solid->nodes[i]] - conditions->mass[solid->nodes[i]];
  return 0;
}

static void find_drags(BodyConditions *conditions, const NodeList *fixed) {
  const Solid *solid = conditions->solid;
  body_conditions_clear_sums(conditions);
  for (int32_t i = 0; i < fixed->count; i++)
    conditions->sums[fixed->nodes[i]] = 1;
  for (int32_t i = 0; i < solid->near_count; i++)
    if (conditions->has_value[i] && conditions->sums[solid->nodes[i]] == 0)
      conditions->drags[i] = conditions->diffusivity * solid->conductances[i];
  for (int32_t i = 0; i < fixed->count; i++)
    conditions->sums[fixed->nodes[i]] = 0;
}

static const CaseScalarCondition *condition_at(const BodyConditions *conditions, int32_t index) {
  const Solid *solid = conditions->solid;
  return body_conditions_of(conditions, distance_label(solid->space, solid->nodes[index]).body);
}

PetscErrorCode body_conditions_create(const Immersion *immersion, const BodyCells *cells, int index,
                                      const NodeList *fixed, BodyConditions **created) {
  PetscCall(PetscNew(created));
  BodyConditions *conditions = *created;
  const Solid *solid = &immersion->solid;
  *conditions = (BodyConditions){immersion, solid, cells, index,
                                 .diffusivity = immersion->settings->scalars[index].diffusivity};
  PetscCall(space_new_field(solid->space, &conditions->mass));
  PetscCall(space_new_field(solid->space, &conditions->inverse_mass));
  PetscCall(space_new_field(solid->space, &conditions->sums));
  PetscCall(PetscCalloc6(solid->count, &conditions->has_value, solid->count, &conditions->values,
                         solid->near_count, &conditions->drags, solid->band_count,
                         &conditions->slivers, solid->band_count, &conditions->loads, solid->count,
                         &conditions->saved));
  PetscCall(PetscCalloc3(cells->count, &conditions->cell_weights, cells->count,
                         &conditions->cell_loads, cells->count, &conditions->cell_conductances));
  for (int body = 0; body < immersion->settings->body_count; body++) {
    const CaseScalarCondition *given = body_conditions_of(conditions, body);
    conditions->takes_part_of_total |=
        given->kind == SCALAR_VALUE || given->kind == SCALAR_TRANSFER;
    conditions->depends_on_time |=
        expression_depends_on_time(given->given) || expression_depends_on_time(given->ambient);
  }
  for (int32_t i = 0; i < solid->count; i++)
    conditions->has_value[i] = condition_at(conditions, i)->kind == SCALAR_VALUE;
  weigh_cells(conditions);
  find_drags(conditions, fixed);
  return find_masses(conditions);
}

void body_conditions_destroy(BodyConditions **destroyed) {
  BodyConditions *conditions = *destroyed;
  if (!conditions)
    return;
  free(conditions->mass);
  free(conditions->inverse_mass);
  free(conditions->sums);
  (void)PetscFree6(conditions->has_value, conditions->values, conditions->drags,
                   conditions->slivers, conditions->loads, conditions->saved);
  (void)PetscFree3(conditions->cell_weights, conditions->cell_loads, conditions->cell_conductances);
  (void)PetscFree(*destroyed);
}

/* Deep in a body the value need not be finite, nor within the range that it has at the wall. */
static PetscErrorCode evaluate_values(BodyConditions *conditions, double time) {
  const Solid *solid = conditions->solid;
  for (int32_t i = 0; i < solid->count; i++) {
    if (!conditions->has_value[i])
      continue;
    const PetscErrorCode code = expression_evaluate(condition_at(conditions, i)->given, time, 1,
                                                    &solid->points[i], &conditions->values[i]);
    if (i >= solid->band_count && code)
      conditions->values[i] = 0;
    else if (code)
      return code;
    else if (i < solid->band_count)
      range_include(&conditions->given, conditions->values[i]);
  }
  return 0;
}

static PetscErrorCode evaluate_cell(BodyConditions *conditions, size_t index, double time) {
  BodyCell *cell = &conditions->cells->items[index];
  const CaseScalarCondition *condition = body_conditions_of(conditions, cell->body);
  double given, ambient;
  if (cell->area == 0 || (condition->kind != SCALAR_FLUX && condition->kind != SCALAR_TRANSFER))
    return 0;
  PetscCall(expression_evaluate(condition->given, time, 1, &cell->point, &given));
  if (condition->kind == SCALAR_FLUX) {
    conditions->cell_loads[index] = given * cell->area;
    if (given != 0)
      range_include(&conditions->given, copysign(INFINITY, given));
    return 0;
  }
  if (given < 0)
    return error_raise(ERROR_INPUT,
                       "%s: must not be negative, but is %g at (%g, %g, %g) and t = %g",
                       expression_place(condition->given), given, cell->point[0], cell->point[1],
                       cell->point[2], time);
  PetscCall(expression_evaluate(condition->ambient, time, 1, &cell->point, &ambient));
  range_include(&conditions->given, ambient);
  conditions->cell_conductances[index] = given * cell->area;
  conditions->cell_loads[index] = given * cell->area * ambient;
  return 0;
}

static void share_among_nodes(const BodyConditions *conditions, const double *of_cells) {
  const BodyCells *cells = conditions->cells;
  body_conditions_clear_sums(conditions);
  for (size_t i = 0; i < cells->count; i++) {
    double shares[CORNERS];
    for (int corner = 0; corner < CORNERS; corner++)
      shares[corner] = of_cells[i] * cells->items[i].weights[corner];
    body_cells_add(cells, i, shares, shares, conditions->sums);
  }
  body_conditions_combine_sums(conditions);
}

PetscErrorCode body_conditions_set_time(BodyConditions *conditions, double time) {
  const Solid *solid = conditions->solid;
  conditions->given = EMPTY_RANGE;
  PetscErrorCode code = evaluate_values(conditions, time);
  for (size_t i = 0; i < conditions->cells->count && !code; i++)
    code = evaluate_cell(conditions, i, time);
  PetscCall(error_agree(solid->space->comm, code));
  share_among_nodes(conditions, conditions->cell_loads);
  for (int32_t i = 0; i < solid->band_count; i++)
    conditions->loads[i] = conditions->sums[solid->nodes[i]];
  share_among_nodes(conditions, conditions->cell_conductances);
  conditions->exchange_rate = 0;
  for (int32_t i = 0; i < solid->band_count; i++)
    conditions->exchange_rate =
        fmax(conditions->exchange_rate,
             conditions->sums[solid->nodes[i]] * conditions->inverse_mass[solid->nodes[i]]);
  return 0;
}

void body_conditions_impose(const BodyConditions *conditions, double *values) {
  const Solid *solid = conditions->solid;
  for (int32_t i = solid->near_count; i < solid->count; i++)
    if (conditions->has_value[i])
      values[solid->nodes[i]] = conditions->values[i];
}
