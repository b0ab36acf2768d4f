#include "flow/scalars/scalars.h"

#include "flow/scalars/body_terms.h"
#include "flow/scalars/total.h"
#include "linear/spectrum.h"

static PetscErrorCode create_scalar(Scalars *scalars, int index) {
  const Space *space = scalars->operators->space;
  Scalar *scalar = &scalars->items[index];
  *scalar = (Scalar){.settings = &scalars->method->settings->scalars[index],
                     .fields = &scalars->fields->scalars[index],
                     .status = &scalars->status->scalars[index],
                     .source_time = NAN};
  PetscCall(conditions_create(&scalars->table, &scalars->body_cells, index, &scalar->conditions));
  const NodeList *fixed = &scalar->conditions.fixed;
  PetscCall(PetscCalloc2(fixed->count, &scalar->gains, scalars->boundary->patches->count,
                         &scalar->carried));
  if (scalar->settings->source)
    PetscCall(space_new_field(space, &scalar->source));
  if (scalar->settings->diffusivity == 0)
    return 0;
  double bound;
  PetscCall(spectrum_find_top(space, fixed->count, fixed->nodes, scalars->operators->work, &bound,
                              &scalar->largest_eigenvalue));
  if (scalar->conditions.bodies) /* its weighted cells keep only to the bound of each cell */
    scalar->largest_eigenvalue = bound;
  return 0;
}

static PetscErrorCode check_buoyancy(const Scalars *scalars, const CaseScalar *scalar) {
  Vector3 across;
  vector3_cross(scalar->buoyancy, scalars->operators->forest->mesh->sector.axis.direction, across);
  if (space_is_sector(scalars->operators->space) &&
      vector3_norm(across) > 1e-6 * vector3_norm(scalar->buoyancy))
    return error_raise(ERROR_INPUT,
                       "%s: the mesh is periodic by rotation, so buoyancy must act along its axis",
                       scalar->place);
  const int sides = scalars->operators->forest->mesh->slab_sides;
  if (DIM == 2 || sides == NO_BOUNDARY || scalar->buoyancy[2] == 0 ||
      patches_type(scalars->boundary->patches, sides) != BOUNDARY_SLIP)
    return 0;
  return error_raise(ERROR_INPUT,
                     "%s: the mesh is a slab in the x-y plane, so buoyancy cannot act along z",
                     scalar->place);
}

PetscErrorCode scalars_create(Scalars *scalars) {
  const Case *settings = scalars->method->settings;
  if (settings->scalar_count == 0)
    return 0;
  const Space *space = scalars->operators->space;
  if (space->distance)
    PetscCall(body_cells_create(space, &scalars->body_cells));
  PetscCall(face_table_create(scalars->boundary, &scalars->table));
  PetscCall(through_flow_create(&scalars->table, &scalars->through_flow));
  PetscCall(dilution_create(space, &scalars->dilution));
  while (scalars->count < settings->scalar_count) {
    PetscCall(check_buoyancy(scalars, &settings->scalars[scalars->count]));
    PetscCall(create_scalar(scalars, scalars->count++));
  }
  return 0;
}

void scalars_destroy(Scalars *scalars) {
  for (; scalars->count > 0; scalars->count--) {
    Scalar *scalar = &scalars->items[scalars->count - 1];
    conditions_destroy(&scalar->conditions);
    momentum_solver_destroy(&scalar->solver);
    free(scalar->shares);
    wall_flux_clear(&scalar->wall_flux);
    free(scalar->source);
    (void)PetscFree2(scalar->gains, scalar->carried);
  }
  dilution_destroy(&scalars->dilution);
  through_flow_destroy(&scalars->through_flow);
  body_cells_destroy(&scalars->body_cells);
  face_table_destroy(&scalars->table);
}

PetscErrorCode scalars_begin(Scalars *scalars, int index) {
  const Space *space = scalars->operators->space;
  Scalar *scalar = &scalars->items[index];
  double *values = scalar->fields->values;
  PetscCall(space_interpolate(space, scalar->settings->initial, scalars->clock->time, values));
  const ValueRange range = total_find_range(&scalar->conditions, values);
  *scalar->status = (ScalarStatus){.bounds = range, .seen = range};
  scalar->source_time = NAN;
  PetscCall(scalar_set_time(scalar, scalars->clock->time));
  conditions_impose(&scalar->conditions, values);
  return PetscArraycpy(scalar->fields->previous, values, space->size);
}

void scalars_set_neutral(Scalars *scalars, int index) {
  const Space *space = scalars->operators->space;
  const Scalar *scalar = &scalars->items[index];
  for (int32_t i = 0; i < space->size; i++)
    scalar->fields->values[i] = scalar->fields->previous[i] =
        space->inverse_mass[i] > 0 ? scalar->settings->reference : 0;
}

PetscErrorCode scalar_set_time(Scalar *scalar, double time) {
  const Space *space = scalar->conditions.space;
  const Expression *source = scalar->settings->source;
  ValueRange *bounds = &scalar->status->bounds;
  PetscCall(conditions_set_time(&scalar->conditions, time));
  range_unite(bounds, scalar->conditions.given);
  if (!source || (expression_depends_on_time(source) ? time == scalar->source_time
                                                     : !isnan(scalar->source_time)))
    return 0;
  PetscCall(space_interpolate(space, source, time, scalar->source));
  scalar->source_time = time;
  const ValueRange range = total_find_range(&scalar->conditions, scalar->source);
  bounds->low = range.low < 0 ? -INFINITY : bounds->low;
  bounds->high = range.high > 0 ? INFINITY : bounds->high;
  return 0;
}

static PetscErrorCode sum_body_fluxes(const Scalar *scalar, double step, double *fluxes) {
  const ScalarConditions *conditions = &scalar->conditions;
  const BodyConditions *bodies = conditions->bodies;
  const double *values = scalar->fields->values;
  const int32_t start = conditions->space->levels[0].skeleton_start;
  double *entering = conditions->table->work[0], carried = 0, volume = 0;
  PetscCall(PetscArrayzero(fluxes, bodies->immersion->settings->body_count));
  for (int32_t i = bodies->solid->near_count; i < bodies->solid->band_count; i++)
    if (bodies->solid->nodes[i] >= start)
      entering[bodies->solid->nodes[i] - start] = 0;
  for (int32_t i = 0; i < conditions->exchange.count; i++) {
    const int32_t at = conditions->exchange.nodes[i];
    entering[at] = conditions->loads[i] - conditions->conductances[i] * values[start + at];
  }
  body_terms_add_fluxes(bodies, scalar->fields, scalar->source, entering, step, fluxes);
  body_terms_carry(bodies, values, fluxes, &carried, &volume);
  return 0;
}

PetscErrorCode scalar_sum_fluxes(Scalar *scalar, double step, double *fluxes) {
  const ScalarConditions *conditions = &scalar->conditions;
  int count = conditions->table->boundary->patches->count;
  PetscCall(wall_flux_update(&scalar->wall_flux, conditions, scalar->gains, 1e-3 * step));
  for (int patch = 0; patch < count; patch++)
    fluxes[patch] = scalar->carried[patch] + wall_flux_of_patch(&scalar->wall_flux, conditions,
                                                                scalar->fields->values, patch);
  if (conditions->bodies) {
    PetscCall(sum_body_fluxes(scalar, step, fluxes + count));
    count += conditions->bodies->immersion->settings->body_count;
  }
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, fluxes, count, MPI_DOUBLE, MPI_SUM, conditions->space->comm));
  return 0;
}
