#include "flow/equations/force.h"

#include "flow/equations/potential.h"

static bool is_buoyant(const Case *settings, int component) {
  for (int i = 0; i < settings->scalar_count; i++)
    if (settings->scalars[i].buoyancy[component] != 0)
      return true;
  return false;
}

PetscErrorCode force_create(const Method *method, const Space *space, const Fields *fields,
                            const double *driving, Force *force) {
  Expression *const *given = method->settings->force;
  *force = (Force){.method = method, .space = space, .fields = fields, .driving = driving};
  for (int l = 0; l < DIM; l++)
    force->has_buoyancy |= is_buoyant(method->settings, l);
  for (int l = 0; l < DIM; l++) {
    if (given[0] || given[1] || given[2])
      PetscCall(space_new_field(space, &force->given[l]));
    force->values[l] = force->given[l];
    if (force->has_buoyancy || method->settings->bulk.given)
      PetscCall(space_new_field(space, &force->values[l]));
    if (force->given[l] || method->settings->bulk.given || is_buoyant(method->settings, l))
      force->acting[l] = force->values[l];
  }
  return 0;
}

void force_destroy(Force *force) {
  for (int l = 0; l < DIM; l++) {
    if (force->values[l] != force->given[l])
      free(force->values[l]);
    free(force->given[l]);
  }
  free(force->stabilisation);
  *force = (Force){0};
}

/* Of one component, to the parts before it, which may be NULL. */
static void add_buoyancy(const Force *force, int l, const Lanes *before) {
  const Case *settings = force->method->settings;
  const Lanes *inverse_mass = (const Lanes *)force->space->inverse_mass;
  const double delay = force->method->scheme->pressure_delay;
  Lanes *sum = (Lanes *)force->values[l];
  for (int index = 0; index < settings->scalar_count; index++) {
    const double buoyancy = settings->scalars[index].buoyancy[l],
                 reference = settings->scalars[index].reference;
    if (buoyancy == 0)
      continue;
    const Lanes *now = (const Lanes *)force->fields->scalars[index].values;
    const Lanes *previous = (const Lanes *)force->fields->scalars[index].previous;
    for (int32_t i = 0, count = force->space->size / LANES; i < count; i++) {
      const Lanes own = lanes_where_positive(
          inverse_mass[i], buoyancy * (now[i] - reference + delay * (previous[i] - now[i])));
      sum[i] = before ? before[i] + own : own;
    }
    before = sum;
  }
  if (before && before != sum)
    memcpy(sum, before, sizeof(double) * force->space->size);
}

void force_sum_parts(Force *force, int component) {
  const Lanes *given = (const Lanes *)force->given[component];
  const Lanes *is_used = (const Lanes *)force->space->inverse_mass;
  const Lanes driving = lanes_of(force->driving[component]);
  const bool is_driven = force->method->settings->bulk.given;
  Lanes *sum = (Lanes *)force->values[component];
  for (int32_t i = 0, size = force->space->size / LANES; is_driven && i < size; i++)
    sum[i] = lanes_where_positive(is_used[i], given ? given[i] + driving : driving);
  add_buoyancy(force, component, is_driven ? sum : given);
}

PetscErrorCode force_set_time(Force *force, double time) {
  Expression *const *given = force->method->settings->force;
  bool has_changed = false;
  for (int l = 0; l < DIM && force->given[l]; l++)
    if (!force->is_evaluated || expression_depends_on_time(given[l])) {
      PetscCall(space_interpolate(force->space, given[l], time, force->given[l]));
      has_changed = true;
    }
  if (has_changed && space_is_sector(force->space))
    space_share_vector(force->space, force->given);
  if (!force->is_evaluated && !force->space->distance &&
      any_component(given, expression_depends_on_space) &&
      !any_component(given, expression_depends_on_time))
    PetscCall(potential_replace_force(force->space, given, force->given, &force->stabilisation));
  for (int l = 0; l < DIM && force->values[l] != force->given[l]; l++)
    force_sum_parts(force, l);
  force->is_evaluated = true;
  return 0;
}

PetscErrorCode force_catch_up(Force *force, const Clock *clock) {
  return force_set_time(force,
                        clock->time - force->method->scheme->pressure_delay * clock->steps[0]);
}

/* Adds the part of the force that the walls hold. */
static void add_held_force(const Force *whole, const Boundary *boundary, double sign,
                           double *const target[3]) {
  double *const *force = whole->values;
  const NodeList *prescribed = &boundary->prescribed;
  for (int l = 0; l < DIM; l++)
    for (int32_t i = 0; whole->acting[l] && i < prescribed->count; i++)
      target[l][prescribed->nodes[i]] += sign * force[l][prescribed->nodes[i]];
  for (int32_t i = 0; i < boundary->slip.count; i++) {
    const SlipNode *slip = &boundary->slip.nodes[i];
    Vector3 here;
    vector_at(force, slip->node, here);
    for (int l = 0; l < DIM; l++)
      target[l][slip->node] += sign * (here[l] - vector3_dot(slip->keep[l], here));
  }
  if (boundary->immersion)
    shore_shift_gradient(&boundary->immersion->shore, sign, force);
}

/* On a wall the pressure equation sees the old pressure gradient in place of the force. That must
 * follow the force's change, or shaking a full tank would stir it. */
PetscErrorCode force_advance(Force *force, const Clock *clock, double step,
                             const Boundary *boundary, double *const pressure_gradient[3]) {
  const Method *method = force->method;
  if (!force->has_buoyancy && !any_component(method->settings->force, expression_depends_on_time))
    return 0;
  if (!method->follows_paper)
    add_held_force(force, boundary, -1, pressure_gradient);
  PetscCall(force_set_time(force, clock->time + (1 - method->scheme->pressure_delay) * step));
  if (!method->follows_paper)
    add_held_force(force, boundary, 1, pressure_gradient);
  return 0;
}
