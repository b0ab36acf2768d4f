#include "flow/bodies/sliding.h"

#include "fem/operators.h"
#include "geometry/bodies/bodies.h"

static PetscErrorCode evaluate(const CaseBody *body, double time, const double point[3],
                               double velocity[3]) {
  Vector3 at = {point[0], point[1], point[2]};
  for (int l = 0; l < DIM; l++)
    PetscCall(expression_evaluate(body->wall.velocity[l], time, 1, &at, &velocity[l]));
  return 0;
}

/* Differences over half a cell keep a jump in the velocity finite. Deep in the solid they need not
 * be central. */
static PetscErrorCode differentiate(const CaseBody *body, const Solid *solid, int32_t index,
                                    double time, Vector3 gradient[3]) {
  const double step = edge_of_volume(1 / solid->space->inverse_mass[solid->nodes[index]]) / 2;
  const int sides = index < solid->band_count ? 2 : 1;
  for (int axis = 0; axis < DIM; axis++) {
    Vector3 ends[2];
    memcpy(ends[1], solid->velocities[index], sizeof(Vector3));
    for (int side = 0; side < sides; side++) {
      Vector3 point;
      memcpy(point, solid->points[index], sizeof point);
      point[axis] += side ? -step : step;
      PetscCall(evaluate(body, time, point, ends[side]));
    }
    for (int l = 0; l < DIM; l++)
      gradient[l][axis] = (ends[0][l] - ends[1][l]) / (sides * step);
  }
  return 0;
}

static double trace_of(Vector3 gradient[3]) {
  return gradient[0][0] + gradient[1][1] + gradient[2][2];
}

static double solid_mass(const Space *space, int32_t node) {
  return space->owned_mass[node] - space->fluid_mass[node];
}

static void add_to_integrals(double mass, const double velocity[3], Vector3 gradient[3],
                             SolidIntegrals *integrals) {
  integrals->speed_squared += mass * vector3_dot(velocity, velocity);
  integrals->divergence_squared += mass * PetscSqr(trace_of(gradient));
  for (int l = 0; l < 3; l++)
    integrals->curl_squared += mass * PetscSqr(gradient[l][(l + 1) % 3] - gradient[(l + 1) % 3][l]);
}

static PetscErrorCode update_node(Sliding *sliding, Solid *solid, int32_t index, double time,
                                  double instant) {
  const Space *space = solid->space;
  const int32_t node = solid->nodes[index];
  const CaseBody *body =
      space->forest->mesh->bodies->items[distance_label(space, node).body].settings;
  double *velocity = solid->velocities[index];
  SlidingSlopes slopes = {0};
  if (body->wall.type == BOUNDARY_WALL)
    return 0;
  PetscCall(evaluate(body, time, solid->points[index], velocity));
  if (any_component(body->wall.velocity, expression_depends_on_space) &&
      differentiate(body, solid, index, time, slopes.gradient))
    slopes = (SlidingSlopes){0};
  add_to_integrals(solid_mass(space, node), velocity, slopes.gradient, &sliding->integrals);
  if (index >= solid->band_count)
    return 0;
  if (any_component(body->wall.velocity, expression_depends_on_time) && instant > 0) {
    PetscCall(evaluate(body, time + instant, solid->points[index], slopes.rate));
    for (int l = 0; l < DIM; l++)
      slopes.rate[l] = (slopes.rate[l] - velocity[l]) / instant;
  }
  sliding->slopes[index] = slopes;
  return 0;
}

PetscErrorCode sliding_update(Sliding *sliding, Solid *solid, double time, double instant) {
  if (!sliding->slopes)
    PetscCall(PetscCalloc1(solid->band_count + 1, &sliding->slopes));
  sliding->integrals = (SolidIntegrals){0};
  for (int32_t i = 0; i < solid->count; i++) {
    const PetscErrorCode code = update_node(sliding, solid, i, time, instant);
    if (code && i < solid->band_count)
      return code;
    if (code) /* as on the axis of a vortex */
      memset(solid->velocities[i], 0, sizeof(Vector3));
  }
  return 0;
}

void sliding_destroy(Sliding *sliding) {
  (void)PetscFree(sliding->slopes);
}

typedef struct {
  int component;
  double *target;
} Component;

static void subtract_component(const NodeRun *run, void *context) {
  const Component *which = context;
  for (size_t i = 0; i < run->count; i++)
    ((Lanes *)which->target)[run->first + i] -= run->sums[which->component][i];
}

/* With U the velocity at the solid nodes and zero at the others, the source has D^T U. It should
 * have -(f, div U), which differs by the flux through the domain's boundary, and only over the
 * fluid. */
PetscErrorCode sliding_find_sources(const Sliding *sliding, const Solid *solid, double *mend,
                                    double *inflow) {
  const Space *space = solid->space;
  const Level *level = &space->levels[0];
  VectorField held = {0};
  for (int l = 0; l < DIM; l++)
    PetscCall(space_new_field(space, &held[l]));
  solid_impose(solid, held);
  PetscCall(PetscArrayzero(inflow, space->size));
  for (int l = 0; l < DIM; l++)
    operator_apply_to(level, OPERATOR_GRADIENT, held[l], subtract_component,
                      &(Component){l, inflow}, NULL);
  operator_divergence(level, held, sweep_store, &mend);
  for (int l = 0; l < DIM; l++)
    free(held[l]);
  for (int32_t i = 0; i < solid->count; i++) {
    const int32_t node = solid->nodes[i];
    if (i < solid->band_count)
      inflow[node] += solid_mass(space, node) * trace_of(sliding->slopes[i].gradient);
    else
      inflow[node] = mend[node] = 0;
  }
  for (int32_t i = 0; i < space->size; i++)
    mend[i] = inflow[i] - mend[i];
  level_clear_ghosts(level, inflow);
  level_clear_ghosts(level, mend);
  return 0;
}
