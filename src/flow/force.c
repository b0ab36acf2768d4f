/* The case's force. It belongs to the same time as the pressure, so that the two can balance. */
#include "flow/flow_private.h"

#include "flow/potential.h"

PetscErrorCode force_set_time(Flow *flow, double time) {
  Discretisation *mesh = flow->mesh;
  Expression *const *force = flow->settings->force;
  for (int l = 0; l < 3 && mesh->force[l]; l++)
    if (!mesh->has_force_values || expression_depends_on_time(force[l]))
      PetscCall(space_interpolate(mesh->space, force[l], time, mesh->force[l]));
  if (!mesh->has_force_values && any_component(force, expression_depends_on_space) &&
      !any_component(force, expression_depends_on_time))
    PetscCall(potential_replace_force(mesh->space, force, mesh->force, &mesh->force_stabilisation));
  mesh->has_force_values = true;
  return 0;
}

PetscErrorCode force_catch_up(Flow *flow) {
  return force_set_time(flow,
                        flow->clock.time - flow->scheme->pressure_delay * flow->clock.steps[0]);
}

/* Adds to the pressure gradient the part of the force that the walls hold. */
static void add_held_force(const Discretisation *mesh, double sign) {
  const Boundary *boundary = &mesh->boundary;
  for (int l = 0; l < 3; l++)
    for (int32_t i = 0; i < boundary->prescribed.count; i++)
      mesh->pressure_gradient[l][boundary->prescribed.nodes[i]] +=
          sign * mesh->force[l][boundary->prescribed.nodes[i]];
  for (int32_t i = 0; i < boundary->slip.count; i++) {
    const SlipNode *slip = &boundary->slip.nodes[i];
    const Vector3 force = {mesh->force[0][slip->node], mesh->force[1][slip->node],
                           mesh->force[2][slip->node]};
    for (int l = 0; l < 3; l++)
      mesh->pressure_gradient[l][slip->node] +=
          sign * (force[l] - vector3_dot(slip->keep[l], force));
  }
}

/* On a wall the pressure equation sees the old pressure gradient in place of the force. That must
 * follow the force's change, or shaking a full tank would stir it. */
PetscErrorCode force_advance(Flow *flow, double step) {
  if (!any_component(flow->settings->force, expression_depends_on_time))
    return 0;
  if (!flow->follows_paper)
    add_held_force(flow->mesh, -1);
  PetscCall(force_set_time(flow, flow->clock.time + (1 - flow->scheme->pressure_delay) * step));
  if (!flow->follows_paper)
    add_held_force(flow->mesh, 1);
  return 0;
}
