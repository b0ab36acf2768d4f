#include "flow/equations/force.h"

#include "flow/equations/potential.h"

PetscErrorCode force_create(const Method *method, const Space *space, Force *force) {
  Expression *const *given = method->settings->force;
  *force = (Force){.method = method, .space = space};
  for (int l = 0; l < DIM && (given[0] || given[1] || given[2]); l++)
    PetscCall(space_new_field(space, &force->values[l]));
  return 0;
}

void force_destroy(Force *force) {
  for (int l = 0; l < DIM; l++)
    free(force->values[l]);
  free(force->stabilisation);
  *force = (Force){0};
}

PetscErrorCode force_set_time(Force *force, double time) {
  Expression *const *given = force->method->settings->force;
  bool has_changed = false;
  for (int l = 0; l < DIM && force->values[l]; l++)
    if (!force->is_evaluated || expression_depends_on_time(given[l])) {
      PetscCall(space_interpolate(force->space, given[l], time, force->values[l]));
      has_changed = true;
    }
  if (has_changed && space_is_sector(force->space))
    space_share_vector(force->space, force->values);
  if (!force->is_evaluated && any_component(given, expression_depends_on_space) &&
      !any_component(given, expression_depends_on_time))
    PetscCall(potential_replace_force(force->space, given, force->values, &force->stabilisation));
  force->is_evaluated = true;
  return 0;
}

PetscErrorCode force_catch_up(Force *force, const Clock *clock) {
  return force_set_time(force,
                        clock->time - force->method->scheme->pressure_delay * clock->steps[0]);
}

/* Adds the part of the force that the walls hold. */
static void add_held_force(double *const force[3], const Boundary *boundary, double sign,
                           double *const target[3]) {
  const NodeList *prescribed = &boundary->prescribed;
  for (int l = 0; l < DIM; l++)
    for (int32_t i = 0; i < prescribed->count; i++)
      target[l][prescribed->nodes[i]] += sign * force[l][prescribed->nodes[i]];
  for (int32_t i = 0; i < boundary->slip.count; i++) {
    const SlipNode *slip = &boundary->slip.nodes[i];
    Vector3 here;
    vector_at(force, slip->node, here);
    for (int l = 0; l < DIM; l++)
      target[l][slip->node] += sign * (here[l] - vector3_dot(slip->keep[l], here));
  }
}

/* On a wall the pressure equation sees the old pressure gradient in place of the force. That must
 * follow the force's change, or shaking a full tank would stir it. */
PetscErrorCode force_advance(Force *force, const Clock *clock, double step,
                             const Boundary *boundary, double *const pressure_gradient[3]) {
  const Method *method = force->method;
  if (!any_component(method->settings->force, expression_depends_on_time))
    return 0;
  if (!method->follows_paper)
    add_held_force(force->values, boundary, -1, pressure_gradient);
  PetscCall(force_set_time(force, clock->time + (1 - method->scheme->pressure_delay) * step));
  if (!method->follows_paper)
    add_held_force(force->values, boundary, 1, pressure_gradient);
  return 0;
}
