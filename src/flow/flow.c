/* Hands each public call to the module that does the work. */
#include "flow/flow.h"

#include "base/timer.h"
#include "flow/adapt/adapt.h"
#include "flow/bodies/body_surface.h"
#include "flow/boundary/loads.h"
#include "flow/boundary/patch_surface.h"
#include "flow/field_table.h"
#include "flow/measures/errors.h"
#include "flow/measures/field_error.h"
#include "flow/scalars/total.h"
#include "flow/start.h"
#include "flow/statistics/profile.h"
#include "flow/statistics/scalar_means.h"
#include "flow/step.h"

PetscErrorCode flow_create(const Case *settings, Forest *forest, Flow **flow) {
  PetscCall(PetscNew(flow));
  const PetscErrorCode code = composition_create(settings, forest, *flow);
  if (code)
    flow_destroy(flow);
  return code;
}

void flow_destroy(Flow **flow) {
  if (*flow)
    composition_destroy(*flow);
  (void)PetscFree(*flow);
}

void flow_follow_paper(Flow *flow) {
  flow->method.follows_paper = flow->boundary.keeps_given_values = true;
}

PetscErrorCode flow_start(Flow *flow) {
  return start_flow(flow);
}

PetscErrorCode flow_advance(Flow *flow, double stop) {
  const Phase caller = timer_switch(PHASE_ADAPT);
  PetscErrorCode code = adapt_if_due(flow);
  if (!code)
    code = step_take(flow, stop);
  timer_switch(caller);
  return code;
}

PetscErrorCode flow_forecast(const Flow *flow, double stop, FlowForecast *forecast) {
  return step_size_forecast(&flow->control, stop, forecast);
}

const FlowStatus *flow_status(const Flow *flow) {
  return &flow->status;
}

const Space *flow_space(const Flow *flow) {
  return flow->operators.space;
}

const double *flow_velocity(const Flow *flow, int component) {
  return flow->fields.velocity[component];
}

int flow_scalar_count(const Flow *flow) {
  return flow->scalars.count;
}

const char *flow_scalar_name(const Flow *flow, int scalar) {
  return flow->method.settings->scalars[scalar].name;
}

const double *flow_scalar(const Flow *flow, int scalar) {
  return flow->fields.scalars[scalar].values;
}

ValueRange flow_scalar_bounds(const Flow *flow, int scalar) {
  return flow->method.settings->scalars[scalar].is_bounded ? flow->status.scalars[scalar].bounds
                                                           : (ValueRange){-INFINITY, INFINITY};
}

static double flux_step(const Flow *flow) {
  return flow->clock.step > 0 ? flow->clock.steps[0] : step_size_expected(&flow->control);
}

ValueRange flow_scalar_range(const Flow *flow, int scalar) {
  const Space *space = flow->operators.space;
  return space->distance ? total_find_fluid_range(space, flow_scalar(flow, scalar))
                         : flow->status.scalars[scalar].range;
}

PetscErrorCode flow_scalar_fluxes(Flow *flow, int scalar, double *fluxes) {
  return scalar_sum_fluxes(&flow->scalars.items[scalar], flux_step(flow), fluxes);
}

PetscErrorCode flow_scalar_error(const Flow *flow, int scalar, double *error) {
  SquaredError squared;
  PetscCall(field_error_measure(flow->operators.space, flow_scalar(flow, scalar),
                                flow->method.settings->scalars[scalar].exact, flow->clock.time,
                                false, &squared));
  *error = sqrt(squared.whole);
  return 0;
}

PetscErrorCode flow_pressure(Flow *flow, const double **pressure) {
  return derived_pressure(&flow->derived, pressure);
}

PetscErrorCode flow_vortex_fields(Flow *flow, double *const vorticity[3], double *q_criterion) {
  derived_fill_vortex_fields(&flow->derived, vorticity, q_criterion);
  return 0;
}

int flow_written_fields(const Flow *flow, FlowWrittenField fields[FLOW_MAX_FIELDS]) {
  FieldRow rows[FLOW_MAX_FIELDS];
  const int count = field_table_rows(&flow->method, FIELD_WRITTEN, rows);
  for (int i = 0; i < count; i++) {
    memcpy(fields[i].name, rows[i].name, sizeof rows[i].name);
    fields[i].components = rows[i].components;
    fields[i].scalar = -1;
    for (int scalar = 0; scalar < flow->scalars.count; scalar++)
      if (strcmp(rows[i].name, flow_scalar_name(flow, scalar)) == 0)
        fields[i].scalar = scalar;
  }
  return count;
}

PetscErrorCode flow_written_values(Flow *flow, int index,
                                   const double *components[FLOW_MAX_COMPONENTS]) {
  PetscCall(statistics_settle(&flow->statistics));
  FieldRow rows[FLOW_MAX_FIELDS];
  field_table_rows(&flow->method, FIELD_WRITTEN, rows);
  const FieldRow *row = &rows[index];
  if (row->derive)
    return row->derive(&flow->derived, components);
  for (int l = 0; l < row->components; l++)
    components[l] = field_table_components(row, &flow->fields)[l];
  return 0;
}

PetscErrorCode flow_errors_against(Flow *flow, CompiledSolution solution, FlowErrors *errors) {
  const Fields *fields = &flow->fields;
  const bool takes_predictor = flow->method.follows_paper && fields->predictor[0];
  Comparison comparison = {.space = flow->operators.space,
                           .velocity = takes_predictor ? fields->predictor : fields->velocity,
                           .time = flow->clock.time,
                           .compiled = solution,
                           .expressions = &flow->method.settings->exact};
  PetscCall(flow_pressure(flow, &comparison.pressure));
  return errors_measure(&comparison, errors);
}

PetscErrorCode flow_errors(Flow *flow, FlowErrors *errors) {
  return flow_errors_against(flow, NULL, errors);
}

int flow_patch_count(const Flow *flow) {
  return flow->patches.count;
}

int flow_wall_count(const Flow *flow) {
  return flow->patches.count + flow->method.settings->body_count;
}

const char *flow_patch_name(const Flow *flow, int patch) {
  return flow->patches.names[patch];
}

BoundaryType flow_patch_type(const Flow *flow, int patch) {
  return patches_type(&flow->patches, patch);
}

double flow_patch_area(const Flow *flow, int patch) {
  return flow->boundary.faces.areas[patch];
}

PetscErrorCode flow_find_patch(const Flow *flow, const char *name, const char *place, int *patch) {
  return patches_find(&flow->patches, name, place, patch);
}

PetscErrorCode flow_fluxes(Flow *flow, double *fluxes) {
  return loads_sum_fluxes(&flow->boundary, flow->fields.velocity, fluxes);
}

static PetscErrorCode sum_body_loads(Flow *flow, const double *pressure, int count,
                                     const int *patches, FlowLoad *loads) {
  const LoadedFlow loaded = {flow->boundary.immersion, &flow->boundary.faces, flow->method.form,
                             flow->fields.velocity,    flow->force.values,    pressure};
  FlowLoad of_bodies[CASE_MAX_BODIES];
  PetscCall(body_loads_sum(&flow->body_loads, &loaded, of_bodies));
  for (int i = 0; i < count; i++)
    if (patches[i] >= flow->patches.count)
      loads[i] = of_bodies[patches[i] - flow->patches.count];
  return 0;
}

PetscErrorCode flow_loads(Flow *flow, int count, const int *patches, FlowLoad *loads) {
  if (count == 0)
    return 0;
  const double *pressure;
  PetscCall(flow_pressure(flow, &pressure));
  int bodies = 0;
  for (int i = 0; i < count; i++)
    bodies += patches[i] >= flow->patches.count;
  if (bodies < count) {
    PetscCall(traction_update(&flow->traction, step_size_expected(&flow->control)));
    PetscCall(loads_sum(&flow->traction, pressure, count, patches, loads));
  }
  return bodies > 0 ? sum_body_loads(flow, pressure, count, patches, loads) : 0;
}

PetscErrorCode flow_surfaces(Flow *flow, int count, const int *patches, bool is_mean,
                             SurfaceMesh *mesh) {
  const Fields *fields = &flow->fields;
  SurfaceFlow state = {&flow->traction,
                       is_mean ? fields->mean_velocity : fields->velocity,
                       fields->mean_pressure,
                       &flow->scalars,
                       is_mean,
                       !is_mean || statistics_duration(&flow->statistics) > 0};
  if (is_mean) {
    PetscCall(statistics_settle(&flow->statistics));
    PetscCall(traction_adopt(&flow->traction, fields->mean_traction));
  } else {
    PetscCall(flow_pressure(flow, &state.pressure));
    PetscCall(traction_update(&flow->traction, step_size_expected(&flow->control)));
  }
  for (int i = 0; i < flow->scalars.count; i++) {
    Scalar *scalar = &flow->scalars.items[i];
    PetscCall(is_mean ? scalar_means_adopt_flux(scalar)
                      : wall_flux_update(&scalar->wall_flux, &scalar->conditions, scalar->gains,
                                         1e-3 * flux_step(flow)));
  }
  for (int i = 0; i < count; i++)
    PetscCall(patches[i] < flow->patches.count
                  ? patch_surface_add(&state, patches[i], i, mesh)
                  : body_surface_add(&state, patches[i] - flow->patches.count, i, mesh));
  return 0;
}

PetscErrorCode flow_integrals(Flow *flow, double *values) {
  return integrals_measure(&flow->integrals, values);
}

FlowStatistics flow_statistics(const Flow *flow) {
  const Statistics *statistics = &flow->statistics;
  FlowStatistics summary = {.start = statistics->start,
                            .duration = statistics_duration(statistics)};
  memcpy(summary.driving_force, statistics->driving_force, sizeof summary.driving_force);
  return summary;
}

void flow_note_force(Flow *flow, const char *name, const Vector3 force) {
  statistics_add_force(&flow->statistics, name, force);
}

PetscErrorCode flow_force_statistics(const Flow *flow, const char *name,
                                     FlowForceStatistics *summary) {
  return statistics_of_force(&flow->statistics, name, summary);
}

PetscErrorCode flow_profile(Flow *flow, Profile *profile) {
  PetscCall(statistics_settle(&flow->statistics));
  return profile_create(&flow->derived, profile);
}
