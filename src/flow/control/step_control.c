/* The stable step, and the signs of a blow-up and of a flow that is still starting. */
#include "flow/flow_private.h"

/* How far the methods reach along the negative real axis. */
static const double ADAMS_BASHFORTH_REACH = 6.0 / 11, IMEX_REACH = 4.0 / 7, EULER_REACH = 2;

/* A flow is starting while its speed rises faster than this power of the time. */
static const double STARTING_POWER = 0.02;

void step_control_update_limits(Flow *flow) {
  const Scheme *scheme = flow->scheme;
  FlowStatus *status = &flow->status;
  const double viscosity = flow->settings->viscosity;
  const bool is_euler = scheme->accelerations == 1;
  status->convective_limit = scheme->courant_limit / flow->top_rate;
  const double reach = is_euler ? EULER_REACH : ADAMS_BASHFORTH_REACH;
  status->viscous_limit = reach / (viscosity * flow->mesh->largest_eigenvalue);
  if (scheme->has_implicit_convection) {
    status->stable_step = INFINITY;
  } else if (scheme->has_implicit_viscosity) {
    status->convective_limit = fmin(status->convective_limit, IMEX_REACH / flow->outflow_decay);
    status->stable_step = status->convective_limit;
  } else {
    /* Forward Euler amplifies convection, and lives only on what the viscosity takes out. */
    if (is_euler && viscosity > 0)
      status->convective_limit =
          fmin(status->convective_limit, 2 * viscosity / (flow->top_speed * flow->top_speed));
    /* The stability region is close to an ellipse. */
    status->stable_step = 1 / hypot(1 / status->convective_limit, 1 / status->viscous_limit);
    /* The outflow's decay lies on the same axis as the viscosity's. */
    status->stable_step =
        fmin(status->stable_step, 1 / (flow->outflow_decay / reach + 1 / status->viscous_limit));
    status->convective_limit = fmin(status->convective_limit, reach / flow->outflow_decay);
  }
}

void step_control_note_start(Flow *flow, double energy_before) {
  FlowStatus *status = &flow->status;
  const double rise = (status->kinetic_energy - energy_before) / status->step_size;
  if (status->change_rate < flow->settings->time.steady &&
      rise * status->time > 2 * STARTING_POWER * status->kinetic_energy)
    status->change_rate = INFINITY;
}

typedef struct {
  double speed;
  int rank;
} RankedSpeed;

static PetscErrorCode find_fastest(const Flow *flow, double *speed, double point[3]) {
  const Space *space = flow->mesh->space;
  RankedSpeed fastest = {-1, 0};
  MPI_Comm_rank(space->comm, &fastest.rank);
  double *values;
  const size_t count = (size_t)space->leaf_nodes;
  PetscCall(PetscMalloc1(3 * count, &values));
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    for (int l = 0; l < 3; l++)
      space_read_leaf(space, flow->mesh->velocity[l], leaf, values + l * count);
    for (size_t node = 0; node < count; node++) {
      const double here =
          hypot(values[node], hypot(values[count + node], values[2 * count + node]));
      if ((isnan(here) ? INFINITY : here) > fastest.speed) {
        fastest.speed = isnan(here) ? INFINITY : here;
        space_node_point(space, leaf, (int)node, point);
      }
    }
  }
  PetscCall(PetscFree(values));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &fastest, 1, MPI_DOUBLE_INT, MPI_MAXLOC, space->comm));
  PetscCallMPI(MPI_Bcast(point, 3, MPI_DOUBLE, fastest.rank, space->comm));
  *speed = fastest.speed;
  return 0;
}

static bool has_blown_up(const Flow *flow, double energy_before) {
  const FlowStatus *status = &flow->status;
  if (!isfinite(status->kinetic_energy) || !isfinite(status->enstrophy))
    return true;
  if (flow->settings->time.step == 0)
    return fmin(status->stable_step, status->convective_limit) <
           HOPELESS_STEP * flow->settings->time.end;
  /* Far beyond the limit, a rising energy is no physics. The first steps may bring it in. */
  const double courant = flow->top_rate * flow->clock.steps[0];
  return !flow->scheme->has_implicit_convection && courant > 4 && flow->clock.step > 1 &&
         status->kinetic_energy > 1.1 * energy_before;
}

static void advise(const Flow *flow, char *advice, size_t size) {
  const CaseTime *time = &flow->settings->time;
  if (time->step > flow->last_sound_limit)
    snprintf(advice, size,
             "The step %g is above the stable one, about %.3g: lower time.step or set it to auto%s",
             time->step, flow->last_sound_limit,
             !flow->scheme->has_implicit_viscosity && time->step > flow->status.viscous_limit
                 ? ", or lift the viscous limit with time.scheme: imex"
                 : "");
  else if (flow->form != FORM_SKEW || time->order == 1)
    snprintf(advice, size,
             "Use time.scheme: explicit-star with order: 2 and convection: skew, or "
             "refine the mesh there");
  else
    snprintf(advice, size,
             "Lower time.step, refine the mesh there, or check the boundary values and the force");
}

PetscErrorCode step_control_check_stability(Flow *flow, double energy_before) {
  if (!has_blown_up(flow, energy_before)) {
    /* Once the step is above the limit, the limit falls with the blow-up and says nothing more. */
    if (flow->settings->time.step <= flow->last_sound_limit)
      flow->last_sound_limit = flow->status.stable_step;
    return 0;
  }
  double speed = 0;
  Vector3 point = {0, 0, 0};
  char advice[256];
  PetscCall(find_fastest(flow, &speed, point));
  advise(flow, advice, sizeof advice);
  return error_raise(
      ERROR_DIVERGED,
      "the flow diverged at step %lld, t = %g: the speed is %.3g at (%g, %g, %g). %s",
      (long long)flow->status.step, flow->clock.time, speed, point[0], point[1], point[2], advice);
}
