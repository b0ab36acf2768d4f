#include "flow/equations/bulk.h"

enum { MOST_KICKS = 12 };

/* As a part of the speed: the lack below which no projection follows. */
static const double NEGLIGIBLE_LACK = 1e-6;

/* If less of a push is left after the projection, no channel runs that way. */
static const double LEAST_PASSAGE = 1e-3;

static const CaseBulk *settings_of(const Bulk *bulk) {
  return &bulk->projection->method->settings->bulk;
}

PetscErrorCode bulk_prepare(Bulk *bulk) {
  const CaseBulk *settings = settings_of(bulk);
  if (!settings->given)
    return 0;
  bulk->periods = periods_find(bulk->projection->operators->forest->mesh);
  if (bulk->periods.count == 0)
    return error_raise(ERROR_INPUT,
                       "%s: needs a periodic direction, as from mesh.box.periodic; between an "
                       "inlet and an outlet, a velocity boundary sets the flow rate",
                       settings->place);
  const double *given = settings->velocity;
  Vector3 along = {given[0], given[1], given[2]};
  periods_project(&bulk->periods, along);
  const Vector3 across = {given[0] - along[0], given[1] - along[1], given[2] - along[2]};
  if (vector3_norm(across) <= 1e-4 * vector3_norm(given))
    return 0;
  return error_raise(ERROR_INPUT,
                     "%s: only the mean along periodic directions can be held, but the part "
                     "(%.4g, %.4g, %.4g) lies across them",
                     settings->place, across[0], across[1], across[2]);
}

void bulk_clear(Bulk *bulk) {
  free(bulk->mobility);
  free(bulk->weights);
  bulk->mobility = bulk->weights = NULL;
}

static double weigh(const Space *space, const double *weights, const double *values) {
  Lanes sum = lanes_of(0);
  for (int32_t i = 0, size = space->size / LANES; i < size; i++)
    sum += ((const Lanes *)weights)[i] * ((const Lanes *)values)[i];
  return lanes_total(sum);
}

static PetscErrorCode find_weights(Bulk *bulk) {
  if (bulk->weights)
    return 0;
  const Space *space = bulk->projection->operators->space;
  const double *share = bulk->projection->operators->fluid_share;
  const NodeList *prescribed = &bulk->projection->boundary->prescribed;
  PetscCall(space_new_field(space, &bulk->mobility));
  PetscCall(space_new_field(space, &bulk->weights));
  for (int32_t i = 0; i < space->size; i++) {
    bulk->mobility[i] = (share ? share[i] : 1) * (space->inverse_mass[i] > 0);
    bulk->weights[i] = bulk->mobility[i] * space->owned_mass[i];
  }
  double sums[2] = {weigh(space, bulk->mobility, space->owned_mass)};
  for (int32_t i = 0; i < prescribed->count; i++)
    bulk->mobility[prescribed->nodes[i]] = 0;
  if (bulk->projection->boundary->immersion)
    solid_clear(&bulk->projection->boundary->immersion->solid, 1, &bulk->mobility);
  sums[1] = weigh(space, bulk->mobility, bulk->weights);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, space->comm));
  if (!(sums[1] > 0))
    return error_raise(ERROR_INPUT, "%s: the mesh has no node that is free to move; refine it",
                       settings_of(bulk)->place);
  for (int32_t i = 0; i < space->size; i++)
    bulk->weights[i] /= sums[0];
  bulk->response = sums[1] / sums[0];
  return 0;
}

static bool is_driven(const Bulk *bulk, int axis) {
  const Vector3 *shifts = bulk->periods.shifts;
  return shifts[0][axis] != 0 || shifts[1][axis] != 0 || shifts[2][axis] != 0;
}

/* The uniform push that takes the mean of a vector field to the target. */
static PetscErrorCode find_push(Bulk *bulk, double *const field[3], const Vector3 target,
                                Vector3 push) {
  const Space *space = bulk->projection->operators->space;
  PetscCall(find_weights(bulk));
  for (int l = 0; l < 3; l++)
    push[l] = l < DIM && is_driven(bulk, l) ? weigh(space, bulk->weights, field[l]) : 0;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, push, 3, MPI_DOUBLE, MPI_SUM, space->comm));
  for (int l = 0; l < 3; l++)
    push[l] = (target[l] - push[l]) / bulk->response;
  periods_project(&bulk->periods, push);
  return 0;
}

static PetscErrorCode find_lack(Bulk *bulk, Vector3 push) {
  return find_push(bulk, bulk->projection->fields->velocity, settings_of(bulk)->velocity, push);
}

static void push_velocity(const Bulk *bulk, double factor, const Vector3 push) {
  double *const *velocity = bulk->projection->fields->velocity;
  const int32_t size = bulk->projection->operators->space->size / LANES;
  const Lanes *mobility = (const Lanes *)bulk->mobility;
  for (int l = 0; l < DIM; l++) {
    Lanes *values = (Lanes *)velocity[l];
    const double change = factor * push[l];
    for (int32_t i = 0; change != 0 && i < size; i++)
      values[i] += change * mobility[i];
  }
  slip_project(&bulk->projection->boundary->slip, velocity);
}

/* `push` stays as it is if the case holds no bulk velocity. */
static PetscErrorCode make_up_lack(Bulk *bulk, Vector3 push) {
  if (!settings_of(bulk)->given)
    return 0;
  PetscCall(find_lack(bulk, push));
  push_velocity(bulk, 1, push);
  return 0;
}

PetscErrorCode bulk_restore(Bulk *bulk) {
  return make_up_lack(bulk, (Vector3){0});
}

PetscErrorCode bulk_correct(Bulk *bulk) {
  Vector3 push = {0};
  PetscCall(make_up_lack(bulk, push));
  for (int l = 0; l < DIM; l++)
    if (push[l] != 0) {
      bulk->acceleration->status->driving_force[l] +=
          push[l] / bulk->projection->clock->correction_step;
      force_sum_parts(bulk->force, l);
    }
  return 0;
}

bool bulk_is_new(const Bulk *bulk) {
  const CaseBulk *settings = settings_of(bulk);
  bool is_same = bulk->is_held;
  for (int l = 0; l < 3; l++)
    is_same &= bulk->held[l] == settings->velocity[l];
  return settings->given && !is_same;
}

/* The projection takes back the part of a push that runs into obstacles, so the next one is larger
 * by as much. */
PetscErrorCode bulk_kick(Bulk *bulk) {
  const CaseBulk *settings = settings_of(bulk);
  if (!settings->given)
    return 0;
  const double speed = vector3_norm(settings->velocity) + bulk->acceleration->status->top_speed;
  Vector3 lack, left;
  PetscCall(find_lack(bulk, lack));
  double passage = 1;
  for (int kick = 0; kick < MOST_KICKS && vector3_norm(lack) > NEGLIGIBLE_LACK * speed; kick++) {
    push_velocity(bulk, 1 / passage, lack);
    PetscCall(acceleration_update(bulk->acceleration));
    PetscCall(projection_clean_velocity(bulk->projection, false));
    PetscCall(find_lack(bulk, left));
    if (kick == 0)
      passage = 1 - vector3_dot(left, lack) / vector3_dot(lack, lack);
    if (passage < LEAST_PASSAGE)
      return error_raise(ERROR_INPUT, "%s: no fluid can pass through the mesh in this direction",
                         settings->place);
    if (vector3_norm(left) > vector3_norm(lack)) /* other directions are more open */
      passage = 1;
    memcpy(lack, left, sizeof left);
  }
  push_velocity(bulk, 1, lack);
  memcpy(bulk->held, settings->velocity, sizeof bulk->held);
  bulk->is_held = true;
  return 0;
}

PetscErrorCode bulk_guess_force(Bulk *bulk) {
  const Projection *projection = bulk->projection;
  if (!settings_of(bulk)->given)
    return 0;
  const Fields *fields = projection->fields;
  double *const *rates = fields->pressure_gradient;
  const int32_t size = projection->operators->space->size;
  for (int l = 0; l < DIM; l++)
    for (int32_t i = 0; i < size; i++)
      rates[l][i] = fields->accelerations[0][l][i] + bulk->force->values[l][i];
  if (projection->method->scheme->has_implicit_viscosity)
    acceleration_add_viscous(bulk->acceleration, fields->velocity, 1, rates);
  PetscCall(find_weights(bulk));
  for (int l = 0; l < DIM; l++)
    for (int32_t i = 0; i < size; i++)
      rates[l][i] *= bulk->mobility[i];
  PetscCall(find_push(bulk, rates, (Vector3){0, 0, 0}, bulk->acceleration->status->driving_force));
  for (int l = 0; l < DIM; l++)
    force_sum_parts(bulk->force, l);
  return 0;
}
