/* Moves the flow to a mesh that suits it. */
#include "flow/adapt/marking.h"

#include "fem/migration.h"

/* New cells on an inlet's rim change the speed of all its nodes at once. A projection removes only
 * a part of so abrupt a divergence, and the rest would show in the next step's pressure. */
static const double NOTABLE_SHARE = 2e-3;
enum { PASSES_FOR_NEW_INFLOW = 16 };

static PetscErrorCode replace_mesh(Flow *flow, Forest *forest, Discretisation **old) {
  Discretisation *mesh;
  discretisation_release_solvers(flow->mesh); /* the new mesh can then use their memory */
  PetscCall(discretisation_create(flow, flow->mesh, forest, &mesh));
  mesh->boundary.pressure_lag = flow->mesh->boundary.pressure_lag;
  mesh->boundary.largest_flux = flow->mesh->boundary.largest_flux;
  *old = flow->mesh;
  flow->mesh = mesh;
  flow->status.mesh_version++;
  return 0;
}

PetscErrorCode adapt_initial_mesh(Flow *flow) {
  const CaseAdapt *settings = &flow->settings->adapt;
  if (settings->every == 0)
    return 0;
  const int64_t cells = forest_cell_count(flow->mesh->forest);
  if (settings->max_cells > 0 && cells > settings->max_cells)
    return error_raise(
        ERROR_INPUT, "%s: max_cells is %lld, but the mesh and its regions have %lld cells already",
        settings->place, (long long)settings->max_cells, (long long)cells);
  /* One pass for each level, and two for what only the finest cells reveal. */
  for (int pass = 0; pass < settings->max_refine + 2; pass++) {
    Forest *forest;
    Discretisation *old;
    PetscCall(marking_next_forest(flow, &forest));
    if (!forest)
      break;
    PetscCall(replace_mesh(flow, forest, &old));
    discretisation_destroy(&old);
    PetscCall(flow_set_initial_fields(flow));
  }
  return 0;
}

/* An acceleration holds terms that depend on the mesh, at a wall even the traction over the cell's
 * width. So the older ones travel as differences from the newest, which is evaluated anew. */
static void shift_accelerations(const Discretisation *mesh, double sign) {
  for (int l = 0; l < 3 && mesh->accelerations[1][l]; l++) {
    const Lanes *newest = (const Lanes *)mesh->accelerations[0][l];
    Lanes *older = (Lanes *)mesh->accelerations[1][l], *oldest = (Lanes *)mesh->accelerations[2][l];
    for (int32_t i = 0, size = mesh->space->size / LANES; i < size; i++) {
      older[i] += sign * newest[i];
      oldest[i] += sign * newest[i];
    }
  }
}

/* The same holds for the earlier velocities, which so share in the projection. */
static void shift_velocities(const Flow *flow, const Discretisation *mesh, double sign) {
  const bool is_imex = flow->settings->time.scheme == SCHEME_IMEX;
  double *const *earlier = is_imex ? mesh->previous_velocity : mesh->predictor;
  for (int l = 0; l < 3 && earlier[l]; l++)
    for (int32_t i = 0; i < mesh->space->size; i++)
      earlier[l][i] += sign * mesh->velocity[l][i];
}

static PetscErrorCode carry_state(Flow *flow, Forest *forest) {
  FlowState before, after;
  Discretisation *old;
  flow_state(flow, &before);
  PetscCall(replace_mesh(flow, forest, &old));
  flow_state(flow, &after);
  shift_accelerations(old, -1);
  shift_velocities(flow, old, -1);
  /* The last field, the weak divergence, is no function and is found anew. */
  after.field_count--;
  flow->clock.knows_divergence = false;
  double *old_fields[FLOW_MAX_STATE], *fields[FLOW_MAX_STATE];
  for (int i = 0; i < after.field_count; i++) {
    old_fields[i] = before.fields[i].values;
    fields[i] = after.fields[i].values;
  }
  const PetscErrorCode code =
      migrate_fields(old->space, flow->mesh->space, after.field_count, old_fields, fields);
  discretisation_destroy(&old);
  return code;
}

/* Interpolation keeps a linear pressure linear, unless the new nodes move out to a curved shape. */
static bool spoils_resting_pressure(const Flow *flow) {
  return flow->settings->mesh.file ||
         any_component(flow->settings->force, expression_depends_on_space);
}

PetscErrorCode adapt_if_due(Flow *flow) {
  const int every = flow->settings->adapt.every;
  if (every == 0 || flow->status.step == 0 || flow->status.step % every != 0)
    return 0;
  Forest *forest;
  PetscCall(marking_next_forest(flow, &forest));
  if (!forest)
    return 0;
  const bool rebalances = spoils_resting_pressure(flow);
  if (rebalances)
    PetscCall(balance_shift_pressures(flow, -1));
  const double added_before = openings_added_share(&flow->mesh->boundary.openings);
  PetscCall(carry_state(flow, forest));
  Discretisation *mesh = flow->mesh;
  PetscCall(boundary_update(&mesh->boundary, flow->clock.time, mesh->velocity, mesh->work));
  PetscCall(force_catch_up(flow));
  if (rebalances)
    PetscCall(balance_shift_pressures(flow, 1));
  projection_update_gradient(flow);
  const bool has_new_inflow =
      fabs(openings_added_share(&mesh->boundary.openings) - added_before) > NOTABLE_SHARE;
  for (int pass = 0; pass < (has_new_inflow ? PASSES_FOR_NEW_INFLOW : 1); pass++)
    PetscCall(projection_clean_velocity(flow, true));
  shift_velocities(flow, mesh, 1);
  PetscCall(acceleration_update(flow));
  shift_accelerations(mesh, 1);
  return 0;
}
