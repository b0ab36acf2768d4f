#include "flow/scalars/body_terms.h"

#include "base/points.h"

static void read_cell(const BodyCells *cells, size_t index, const double *field,
                      double values[CORNERS]) {
  for (int corner = 0; corner < CORNERS; corner++)
    values[corner] =
        level_node_value(&cells->space->levels[0], cells->listed[index].corners[corner], field);
}

static double value_at_wall(const BodyCell *cell, const double values[CORNERS]) {
  double value = 0;
  for (int corner = 0; corner < CORNERS; corner++)
    value += cell->weights[corner] * values[corner];
  return value;
}

/* Into the sums: a solid node's loss in the cut cells, and by how much a fluid node's differs from
 * that in whole cells. */
static void sum_losses(const BodyConditions *conditions, const double *field) {
  const BodyCells *cells = conditions->cells;
  body_conditions_clear_sums(conditions);
  for (size_t i = 0; i < cells->count; i++) {
    const CellShape *shape = body_cells_shape(cells, i);
    double values[CORNERS], whole[CORNERS] = {0}, own[CORNERS], change[CORNERS];
    read_cell(cells, i, field, values);
    for (int b = 1; b < CORNERS; b++)
      for (int a = 0; a < CORNERS; a++)
        whole[a] += shape->stiffness[b][a] * (conditions->diffusivity * (values[b] - values[0]));
    const double leaving =
        conditions->cell_conductances[i] * value_at_wall(&cells->items[i], values);
    for (int a = 0; a < CORNERS; a++) {
      own[a] = conditions->cell_weights[i] * whole[a] + cells->items[i].weights[a] * leaving;
      change[a] = own[a] - whole[a];
    }
    body_cells_add(cells, i, own, change, conditions->sums);
  }
  body_conditions_combine_sums(conditions);
}

void body_terms_mend_stiffness(const BodyConditions *conditions, const double *values,
                               double *loss) {
  const Solid *solid = conditions->solid;
  sum_losses(conditions, values);
  for (int32_t i = 0; i < solid->band_count; i++) {
    const int32_t node = solid->nodes[i];
    loss[node] = (i < solid->near_count ? loss[node] : 0) +
                 (conditions->sums[node] - conditions->loads[i]) / conditions->diffusivity;
  }
}

void body_terms_mend_product(const BodyConditions *conditions, const double *diagonal,
                             const double *values, double *product) {
  const Solid *solid = conditions->solid;
  sum_losses(conditions, values);
  for (int32_t i = 0; i < solid->band_count; i++) {
    const int32_t node = solid->nodes[i];
    product[node] = conditions->sums[node] +
                    (i < solid->near_count ? product[node] : diagonal[node] * values[node]);
  }
}

void body_terms_add_to_system(const BodyConditions *conditions, double *diagonal, double *source) {
  const Solid *solid = conditions->solid;
  for (int32_t i = 0; i < solid->count; i++) {
    const int32_t node = solid->nodes[i];
    const double drag = i < solid->near_count ? conditions->drags[i] : 0;
    const bool is_free = conditions->mass[node] > 0;
    diagonal[node] = is_free ? diagonal[node] + drag : 0;
    source[node] = is_free ? source[node] + conditions->loads[i] + drag * conditions->values[i] : 0;
  }
}

void body_terms_constrain(const BodyConditions *conditions, double *change) {
  const Solid *solid = conditions->solid;
  for (int32_t i = solid->near_count; i < solid->count; i++)
    if (i >= solid->band_count || conditions->has_value[i])
      change[solid->nodes[i]] = 0;
}

/* A row of K is about the mass over the square of the cell's edge, times the number of sides. */
void body_terms_precondition(const BodyConditions *conditions, const double *diagonal, double step,
                             const double *residual, double *change) {
  const Solid *solid = conditions->solid;
  for (int32_t i = solid->near_count; i < solid->band_count; i++) {
    const int32_t node = solid->nodes[i];
    const double mass = conditions->mass[node], whole = solid->space->owned_mass[node];
    if (mass == 0)
      continue;
    const double stiffness = DIM * conditions->diffusivity / PetscSqr(edge_of_volume(whole));
    change[node] += residual[node] * (1 - mass / whole) /
                    (fmax(diagonal[node], mass / step) + mass * stiffness);
  }
}

void body_terms_drag(const BodyConditions *conditions, double step, double *values) {
  const Solid *solid = conditions->solid;
  for (int32_t i = 0; i < solid->near_count; i++) {
    const int32_t node = solid->nodes[i];
    const double rate = step * conditions->drags[i] * conditions->inverse_mass[node];
    values[node] -= rate / (1 + rate) * (values[node] - conditions->values[i]);
  }
}

void body_terms_save_rate(const BodyConditions *conditions, const double *rate) {
  for (int32_t i = 0; i < conditions->solid->count; i++)
    conditions->saved[i] = rate[conditions->solid->nodes[i]];
}

double body_terms_restore_rate(const BodyConditions *conditions, double *rate) {
  const Solid *solid = conditions->solid;
  double integral = 0;
  for (int32_t i = 0; i < solid->count; i++) {
    const int32_t node = solid->nodes[i];
    integral += solid->space->owned_mass[node] * (rate[node] - conditions->saved[i]);
    rate[node] = conditions->saved[i];
  }
  return integral;
}

/* A sliding solid would bring the deep nodes' values to the shore. So there the convection takes
 * the gradient of the cut cells alone. */
static void sum_convection(const BodyConditions *conditions, const double *field) {
  const Solid *solid = conditions->solid;
  const BodyCells *cells = conditions->cells;
  for (int32_t i = solid->near_count; i < solid->band_count; i++)
    conditions->saved[i] = 0;
  for (int axis = 0; axis < DIM; axis++) {
    body_conditions_clear_sums(conditions);
    for (size_t i = 0; i < cells->count; i++) {
      double values[CORNERS], shares[CORNERS], slope = 0;
      read_cell(cells, i, field, values);
      for (int corner = 1; corner < CORNERS; corner++)
        slope += body_cells_shape(cells, i)->gradients[corner][axis] * (values[corner] - values[0]);
      for (int corner = 0; corner < CORNERS; corner++)
        shares[corner] = conditions->cell_weights[i] * slope / CORNERS;
      body_cells_add(cells, i, shares, shares, conditions->sums);
    }
    body_conditions_combine_sums(conditions);
    for (int32_t i = solid->near_count; i < solid->band_count; i++)
      conditions->saved[i] -= solid->velocities[i][axis] * conditions->sums[solid->nodes[i]] *
                              conditions->inverse_mass[solid->nodes[i]];
  }
}

double body_terms_mend_rate(const BodyConditions *conditions, const double *values,
                            const double *source, double *rate) {
  const Solid *solid = conditions->solid;
  if (solid->velocities)
    sum_convection(conditions, values);
  double excess = 0;
  for (int32_t i = 0; i < solid->count; i++) {
    const int32_t node = solid->nodes[i];
    const double given = source ? source[node] : 0, before = rate[node] - given;
    const bool is_free = conditions->inverse_mass[node] > 0;
    const bool slides = is_free && i >= solid->near_count && solid->velocities &&
                        vector3_dot(solid->velocities[i], solid->velocities[i]) > 0;
    const double after = slides ? conditions->saved[i] : before;
    rate[node] = is_free ? after + given : 0;
    excess += conditions->mass[node] * after - solid->space->owned_mass[node] * before;
  }
  return excess;
}

static int body_at(const Solid *solid, int32_t index) {
  return distance_label(solid->space, solid->nodes[index]).body;
}

void body_terms_carry(const BodyConditions *conditions, const double *values, double *of_bodies,
                      double *carried, double *volume) {
  const Solid *solid = conditions->solid;
  const double *inflow = conditions->immersion->sliding_inflow;
  for (int32_t i = 0; inflow && i < solid->band_count; i++) {
    const int32_t node = solid->nodes[i];
    const double leaving =
        -inflow[node] * (conditions->has_value[i] ? conditions->values[i] : values[node]);
    *carried += leaving;
    *volume -= inflow[node];
    if (of_bodies)
      of_bodies[body_at(solid, i)] += leaving;
  }
}

double body_terms_sliver_total(const BodyConditions *conditions, const double *values,
                               double origin) {
  double total = 0;
  for (int32_t i = 0; i < conditions->solid->band_count; i++)
    total += conditions->slivers[i] * (values[conditions->solid->nodes[i]] - origin);
  return total;
}

/* A body with a value takes what its nodes would gain, and what the drag takes. The fluid between
 * those nodes and the true wall has a source, and may store some. */
void body_terms_add_fluxes(const BodyConditions *conditions, const ScalarFields *fields,
                           const double *source, const double *entering, double step,
                           double *of_bodies) {
  const Solid *solid = conditions->solid;
  const BodyCells *cells = conditions->cells;
  sum_losses(conditions, fields->values);
  for (int32_t i = 0; i < solid->band_count; i++) {
    const int32_t node = solid->nodes[i];
    const double value = fields->values[node];
    if (!conditions->has_value[i] || solid->space->owned_mass[node] == 0)
      continue;
    const int32_t start = solid->space->levels[0].skeleton_start;
    const double brought = i >= solid->near_count && node >= start ? entering[node - start] : 0;
    const double stored = step > 0 ? (value - fields->previous[node]) / step : 0;
    of_bodies[body_at(solid, i)] +=
        conditions->slivers[i] * ((source ? source[node] : 0) - stored) +
        (i < solid->near_count ? conditions->drags[i] * (value - conditions->values[i])
                               : brought + conditions->loads[i] - conditions->sums[node]);
  }
  for (size_t i = 0; i < cells->count; i++) {
    double values[CORNERS];
    read_cell(cells, i, fields->values, values);
    of_bodies[cells->items[i].body] +=
        conditions->cell_conductances[i] * value_at_wall(&cells->items[i], values) -
        conditions->cell_loads[i];
  }
}
