#include "flow/equations/balance.h"

#include "flow/bodies/wet_solver.h"

/* A force that the pressure balances may be many orders above what moves the fluid. */
static const double TOLERANCE_WITH_FORCE = 1e-13, TOLERANCE_WITHOUT = 1e-4;

/* Adds the smoothest field that gives the pressure its outflow values. */
static PetscErrorCode meet_outflow_pressure(const Projection *projection) {
  const Space *space = projection->operators->space;
  const Operators *operators = projection->operators;
  const Boundary *boundary = projection->boundary;
  const Fields *fields = projection->fields;
  if (boundary->is_closed)
    return 0;
  const NodeList *outflow = &boundary->outflow.list;
  double *pressure = fields->pressures[0], *lift = fields->pressures[1];
  for (int32_t i = 0; i < outflow->count; i++)
    lift[outflow->nodes[i]] = outflow->values[0][i] - pressure[outflow->nodes[i]];
  PetscCall(PetscArrayzero(operators->work, space->size));
  SolveReport report;
  PetscCall(wet_solve(boundary->immersion, operators->pressure_solver, outflow, operators->work,
                      (StoppingRule){0}, lift, &report));
  for (int32_t i = 0; i < space->size; i++)
    pressure[i] += lift[i];
  return PetscArrayzero(lift, space->size);
}

static bool has_moving_walls(const Case *settings) {
  for (int i = 0; i < settings->boundary_count; i++)
    if (any_component(settings->boundaries[i].velocity, expression_depends_on_time))
      return true;
  return false;
}

/* A uniform velocity has no pressure of its own. A given pressure is kept unless it may lack the
 * force's part; always where boundary velocities change, since their rates are not known here. */
static bool needs_balance(const Projection *projection) {
  const Case *settings = projection->method->settings;
  const bool has_force = projection->force->values[0];
  if (expression_depends_on_space(settings->initial.pressure))
    return has_force && !has_moving_walls(settings);
  return has_force || any_component(settings->initial.velocity, expression_depends_on_space);
}

PetscErrorCode balance_initial_pressure(const Projection *projection) {
  const Space *space = projection->operators->space;
  const Force *force = projection->force;
  const Fields *fields = projection->fields;
  PetscCall(meet_outflow_pressure(projection));
  if (!needs_balance(projection))
    return 0;
  /* Where a wall holds the velocity, the acceleration has its traction in it: only the force
   * counts. */
  double *const *acceleration = fields->pressure_gradient;
  for (int l = 0; l < DIM; l++)
    PetscCall(PetscArraycpy(acceleration[l], fields->accelerations[0][l], space->size));
  boundary_constrain(projection->boundary, acceleration);
  for (int l = 0; l < DIM && force->values[l]; l++)
    for (int32_t i = 0; i < space->size; i++)
      acceleration[l][i] += force->values[l][i];
  return projection_solve_for(projection, acceleration,
                              force->given[0] || force->has_buoyancy ? TOLERANCE_WITH_FORCE
                                                                     : TOLERANCE_WITHOUT,
                              fields->pressures[0]);
}

static PetscErrorCode update_resting_pressure(const Projection *projection,
                                              RestingPressure *resting) {
  const Space *space = projection->operators->space;
  const Boundary *boundary = projection->boundary;
  const Clock *clock = projection->clock;
  const bool changes =
      boundary->depends_on_time ||
      any_component(projection->method->settings->force, expression_depends_on_time);
  if (resting->values && (!changes || resting->time == clock->time))
    return 0;
  if (!resting->values)
    PetscCall(space_new_field(space, &resting->values));
  resting->time = clock->time;
  PetscCall(PetscArrayzero(resting->values, space->size));
  outflow_impose_given_pressure(&boundary->outflow, resting->values);
  PetscCall(projection_solve_for(projection, projection->force->given, TOLERANCE_WITH_FORCE,
                                 resting->values));
  pressure_remove_means(projection->operators->pressure_solver, resting->values);
  return 0;
}

PetscErrorCode balance_shift_pressures(const Projection *projection, RestingPressure *resting,
                                       double sign) {
  if (!projection->force->given[0])
    return 0;
  PetscCall(update_resting_pressure(projection, resting));
  for (int age = 0; age < HISTORY; age++)
    for (int32_t i = 0; i < projection->operators->space->size; i++)
      projection->fields->pressures[age][i] += sign * resting->values[i];
  return 0;
}

void resting_pressure_clear(RestingPressure *resting) {
  free(resting->values);
  *resting = (RestingPressure){0};
}
