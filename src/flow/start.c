#include "flow/start.h"

#include "flow/adapt/adapt.h"
#include "flow/scheme_change.h"

PetscErrorCode start_set_given_fields(Flow *flow) {
  const CaseFields *initial = &flow->method.settings->initial;
  const Space *space = flow->operators.space;
  PetscCall(space_interpolate_vector(space, initial->velocity, 0, flow->fields.velocity));
  PetscCall(space_interpolate(space, initial->pressure, 0, flow->fields.pressures[0]));
  PetscCall(boundary_update(&flow->boundary, 0, flow->fields.velocity, flow->operators.work));
  for (int i = 0; i < flow->scalars.count; i++)
    PetscCall(scalars_begin(&flow->scalars, i));
  PetscCall(force_catch_up(&flow->force, &flow->clock));
  predictor_keep_velocity(&flow->predictor);
  return acceleration_update(&flow->acceleration);
}

static PetscErrorCode adapt_to_given_fields(Flow *flow) {
  const CaseAdapt *settings = &flow->method.settings->adapt;
  if (settings->every == 0)
    return 0;
  const int64_t cells = forest_cell_count(flow->operators.forest);
  if (settings->max_cells > 0 && cells > settings->max_cells)
    return error_raise(
        ERROR_INPUT, "%s: max_cells is %lld, but the mesh and its regions have %lld cells already",
        settings->place, (long long)settings->max_cells, (long long)cells);
  /* One pass for each level, and two for what only the finest cells reveal. */
  for (int pass = 0; pass < settings->max_refine + 2; pass++) {
    bool has_changed = false;
    PetscCall(adapt_mesh_only(flow, &has_changed));
    if (!has_changed)
      break;
    PetscCall(start_set_given_fields(flow));
  }
  return 0;
}

PetscErrorCode start_meet_bulk_velocity(Flow *flow) {
  if (!bulk_is_new(&flow->bulk))
    return 0;
  PetscCall(bulk_kick(&flow->bulk));
  flow->clock.known_steps = 0;
  flow->clock.knows_divergence = false;
  predictor_keep_velocity(&flow->predictor);
  return acceleration_update(&flow->acceleration);
}

PetscErrorCode start_flow(Flow *flow) {
  PetscCall(start_set_given_fields(flow));
  PetscCall(adapt_to_given_fields(flow));
  if (!flow->method.follows_paper) {
    PetscCall(projection_clean_velocity(&flow->projection, false));
    predictor_keep_velocity(&flow->predictor);
    PetscCall(acceleration_update(&flow->acceleration));
  }
  PetscCall(start_meet_bulk_velocity(flow));
  PetscCall(scheme_change_at_start(flow));
  PetscCall(bulk_guess_force(&flow->bulk));
  PetscCall(balance_initial_pressure(&flow->projection));
  projection_update_gradient(&flow->projection);
  blow_up_begin_watch(&flow->blow_up);
  composition_note_time(flow);
  return statistics_begin(&flow->statistics);
}
