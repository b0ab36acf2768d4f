/* Pressures that balance a state. A step that starts from another one moves the fluid along the
 * walls, where it cannot take the wrong gradient back. */
#include "flow/flow_private.h"

/* A force that the pressure balances may be many orders above what moves the fluid. */
static const double TOLERANCE_WITH_FORCE = 1e-13, TOLERANCE_WITHOUT = 1e-4;

/* Adds the smoothest field that gives the pressure its outflow values. */
static PetscErrorCode meet_outflow_pressure(Discretisation *mesh) {
  if (mesh->boundary.is_closed)
    return 0;
  const NodeList *outflow = &mesh->boundary.outflow.list;
  double *pressure = mesh->pressures[0], *lift = mesh->pressures[1];
  for (int32_t i = 0; i < outflow->count; i++)
    lift[outflow->nodes[i]] = outflow->values[0][i] - pressure[outflow->nodes[i]];
  PetscCall(PetscArrayzero(mesh->work, mesh->space->size));
  SolveReport report;
  PetscCall(pressure_solve(mesh->pressure_solver, mesh->work, (StoppingRule){0}, lift, &report));
  for (int32_t i = 0; i < mesh->space->size; i++)
    pressure[i] += lift[i];
  return PetscArrayzero(lift, mesh->space->size);
}

static bool has_moving_walls(const Case *settings) {
  for (int i = 0; i < settings->boundary_count; i++)
    if (any_component(settings->boundaries[i].velocity, expression_depends_on_time))
      return true;
  return false;
}

/* A uniform velocity has no pressure of its own. A given pressure is kept unless it may lack the
 * force's part; always where boundary velocities change, since their rates are not known here. */
static bool needs_balance(const Flow *flow) {
  const Case *settings = flow->settings;
  const bool has_force = flow->mesh->force[0];
  if (expression_depends_on_space(settings->initial.pressure))
    return has_force && !has_moving_walls(settings);
  return has_force || any_component(settings->initial.velocity, expression_depends_on_space);
}

PetscErrorCode balance_initial_pressure(Flow *flow) {
  Discretisation *mesh = flow->mesh;
  PetscCall(meet_outflow_pressure(mesh));
  if (!needs_balance(flow))
    return 0;
  /* Where a wall holds the velocity, the acceleration has its traction in it: only the force
   * counts. */
  double *const *acceleration = mesh->pressure_gradient;
  for (int l = 0; l < 3; l++)
    PetscCall(PetscArraycpy(acceleration[l], mesh->accelerations[0][l], mesh->space->size));
  boundary_constrain(&mesh->boundary, acceleration);
  for (int l = 0; l < 3 && mesh->force[l]; l++)
    for (int32_t i = 0; i < mesh->space->size; i++)
      acceleration[l][i] += mesh->force[l][i];
  return projection_solve_for(flow, acceleration,
                              mesh->force[0] ? TOLERANCE_WITH_FORCE : TOLERANCE_WITHOUT,
                              mesh->pressures[0]);
}

static PetscErrorCode update_resting_pressure(Flow *flow) {
  Discretisation *mesh = flow->mesh;
  const bool changes = mesh->boundary.depends_on_time ||
                       any_component(flow->settings->force, expression_depends_on_time);
  if (mesh->resting_pressure && (!changes || mesh->resting_time == flow->clock.time))
    return 0;
  if (!mesh->resting_pressure)
    PetscCall(space_new_field(mesh->space, &mesh->resting_pressure));
  mesh->resting_time = flow->clock.time;
  PetscCall(PetscArrayzero(mesh->resting_pressure, mesh->space->size));
  outflow_impose_given_pressure(&mesh->boundary.outflow, mesh->resting_pressure);
  PetscCall(projection_solve_for(flow, mesh->force, TOLERANCE_WITH_FORCE, mesh->resting_pressure));
  pressure_remove_means(mesh->pressure_solver, mesh->resting_pressure);
  return 0;
}

PetscErrorCode balance_shift_pressures(Flow *flow, double sign) {
  Discretisation *mesh = flow->mesh;
  if (!mesh->force[0])
    return 0;
  PetscCall(update_resting_pressure(flow));
  for (int age = 0; age < HISTORY; age++)
    for (int32_t i = 0; i < mesh->space->size; i++)
      mesh->pressures[age][i] += sign * mesh->resting_pressure[i];
  return 0;
}
