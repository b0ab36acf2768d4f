#include "flow/adapt/adapt.h"

#include "fem/migration.h"
#include "flow/adapt/marking.h"
#include "flow/field_table.h"
#include "flow/scalars/handover.h"

/* New cells on an inlet's rim change the speed of all its nodes at once. A projection removes only
 * a part of so abrupt a divergence, and the rest would show in the next step's pressure. */
static const double NOTABLE_SHARE = 2e-3;
enum { PASSES_FOR_NEW_INFLOW = 16 };

/* The same holds for the kinks between the elements of a lower degree. These passes solve fully. */
enum { PASSES_FOR_NEW_DEGREE = 3 };

static PetscErrorCode find_next_forest(Flow *flow, Forest **forest) {
  const Marking marking = {.method = &flow->method,
                           .operators = &flow->operators,
                           .fields = &flow->fields,
                           .derived = &flow->derived,
                           .force = &flow->force,
                           .clock = &flow->clock,
                           .status = &flow->status,
                           .step = step_size_expected(&flow->control)};
  return marking_next_forest(&marking, forest);
}

PetscErrorCode adapt_mesh_only(Flow *flow, bool *has_changed) {
  Forest *forest;
  PetscCall(find_next_forest(flow, &forest));
  *has_changed = forest != NULL;
  if (!forest)
    return 0;
  FormerMesh former;
  PetscCall(composition_replace_mesh(flow, forest, &former));
  former_mesh_destroy(&former);
  return 0;
}

/* An acceleration holds terms that depend on the mesh, at a wall even the traction over the cell's
 * width. So the older ones travel as differences from the newest, which is evaluated anew. */
static void shift_accelerations(const Space *space, const Fields *fields, double sign) {
  for (int l = 0; l < DIM && fields->accelerations[1][l]; l++) {
    const Lanes *newest = (const Lanes *)fields->accelerations[0][l];
    Lanes *older = (Lanes *)fields->accelerations[1][l],
          *oldest = (Lanes *)fields->accelerations[2][l];
    for (int32_t i = 0, size = space->size / LANES; i < size; i++) {
      older[i] += sign * newest[i];
      oldest[i] += sign * newest[i];
    }
  }
}

/* The same holds for the earlier velocities, which so share in the projection. */
static void shift_velocities(const Scheme *scheme, const Space *space, const Fields *fields,
                             double sign) {
  double *const *earlier =
      scheme->uses_previous_velocity ? fields->previous_velocity : fields->predictor;
  for (int l = 0; l < DIM && earlier[l]; l++)
    for (int32_t i = 0; i < space->size; i++)
      earlier[l][i] += sign * fields->velocity[l][i];
}

static PetscErrorCode transfer_fields(Flow *flow, Forest *forest) {
  FormerMesh former;
  PetscCall(composition_replace_mesh(flow, forest, &former));
  flow->clock.knows_divergence = false;
  double *from[3 * FLOW_MAX_FIELDS], *to[3 * FLOW_MAX_FIELDS];
  const int count = field_table_values(&flow->method, FIELD_TRANSFERRED, &former.fields, from);
  field_table_values(&flow->method, FIELD_TRANSFERRED, &flow->fields, to);
  const PetscErrorCode code =
      migrate_fields(former.operators.space, flow->operators.space, count, from, to);
  if (!code)
    field_table_mend_seam(&flow->method, FIELD_TRANSFERRED, flow->operators.space, &flow->fields);
  former_mesh_destroy(&former);
  return code;
}

/* Interpolation keeps a linear pressure linear, unless the new nodes move out to a curved shape. */
static bool spoils_resting_pressure(const Case *settings) {
  return settings->mesh.file || any_component(settings->force, expression_depends_on_space);
}

/* Leaves the velocity unprojected. */
static PetscErrorCode carry_over(Flow *flow, Forest *forest) {
  const bool rebalances = spoils_resting_pressure(flow->method.settings);
  if (rebalances)
    PetscCall(balance_shift_pressures(&flow->projection, &flow->resting_pressure, -1));
  ScalarTotals totals[CASE_MAX_SCALARS];
  handover_pack(&flow->scalars, totals);
  PetscCall(transfer_fields(flow, forest));
  PetscCall(handover_unpack(&flow->scalars, totals));
  PetscCall(boundary_update(&flow->boundary, flow->clock.time, flow->fields.velocity,
                            flow->operators.work));
  PetscCall(force_catch_up(&flow->force, &flow->clock));
  if (rebalances)
    PetscCall(balance_shift_pressures(&flow->projection, &flow->resting_pressure, 1));
  projection_update_gradient(&flow->projection);
  return 0;
}

static PetscErrorCode move_to(Flow *flow, Forest *forest) {
  const Scheme *scheme = flow->method.scheme;
  const double added_before = openings_added_share(&flow->boundary.openings);
  shift_accelerations(flow->operators.space, &flow->fields, -1);
  shift_velocities(scheme, flow->operators.space, &flow->fields, -1);
  PetscCall(carry_over(flow, forest));
  const bool has_new_inflow =
      fabs(openings_added_share(&flow->boundary.openings) - added_before) > NOTABLE_SHARE;
  for (int pass = 0; pass < (has_new_inflow ? PASSES_FOR_NEW_INFLOW : 1); pass++)
    PetscCall(projection_clean_velocity(&flow->projection, true));
  PetscCall(bulk_restore(&flow->bulk));
  shift_velocities(scheme, flow->operators.space, &flow->fields, 1);
  PetscCall(acceleration_update(&flow->acceleration));
  shift_accelerations(flow->operators.space, &flow->fields, 1);
  handover_complete(&flow->scalars);
  return 0;
}

PetscErrorCode adapt_if_due(Flow *flow) {
  const int every = flow->method.settings->adapt.every;
  if (every == 0 || flow->clock.step == 0 || flow->clock.step % every != 0)
    return 0;
  Forest *forest;
  PetscCall(find_next_forest(flow, &forest));
  return forest ? move_to(flow, forest) : 0;
}

PetscErrorCode adapt_to_degree(Flow *flow, Forest *forest) {
  PetscCall(carry_over(flow, forest));
  for (int pass = 0; pass < PASSES_FOR_NEW_DEGREE; pass++)
    PetscCall(projection_clean_velocity(&flow->projection, false));
  if (!bulk_is_new(&flow->bulk))
    PetscCall(bulk_restore(&flow->bulk));
  return 0;
}
