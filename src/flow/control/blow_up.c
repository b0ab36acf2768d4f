#include "flow/control/blow_up.h"

#include "flow/control/limits.h"

/* For flags that configure has not seen. */
#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__
#error "-ffast-math and -Ofast remove the tests that find a diverged flow; build without them"
#endif

typedef struct {
  double speed;
  int rank;
} RankedSpeed;

static PetscErrorCode find_fastest(const BlowUpWatch *watch, double *speed, double point[3]) {
  const Space *space = watch->operators->space;
  RankedSpeed fastest = {-1, 0};
  MPI_Comm_rank(space->comm, &fastest.rank);
  double *values;
  const size_t count = (size_t)space->leaf_nodes;
  PetscCall(PetscMalloc1(3 * count, &values));
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    for (int l = 0; l < 3; l++)
      space_read_leaf(space, watch->fields->velocity[l], leaf, values + l * count);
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

static bool has_blown_up(const BlowUpWatch *watch, double energy_before) {
  const Case *settings = watch->method->settings;
  const FlowStatus *status = watch->status;
  if (!isfinite(status->kinetic_energy) || !isfinite(status->enstrophy))
    return true;
  if (settings->time.step == 0)
    return fmin(status->stable_step, status->convective_limit) < HOPELESS_STEP * settings->time.end;
  /* Far beyond the limit, a rising energy is no physics. The first steps may bring it in. */
  const double courant = status->top_rate * status->step_size;
  return !watch->method->scheme->has_implicit_convection && courant > 4 && status->step > 1 &&
         status->kinetic_energy > 1.1 * energy_before;
}

static void advise(const BlowUpWatch *watch, char *advice, size_t size) {
  const CaseTime *time = &watch->method->settings->time;
  if (time->step > watch->last_sound_limit)
    snprintf(advice, size,
             "The step %g is above the stable one, about %.3g: lower time.step or set it to auto%s",
             time->step, watch->last_sound_limit,
             !watch->method->scheme->has_implicit_viscosity &&
                     time->step > watch->status->viscous_limit
                 ? ", or lift the viscous limit with time.scheme: imex"
                 : "");
  else if (watch->method->form != FORM_SKEW || time->order == 1)
    snprintf(advice, size,
             "Use time.scheme: explicit-star with order: 2 and convection: skew, or "
             "refine the mesh there");
  else
    snprintf(advice, size,
             "Lower time.step, refine the mesh there, or check the boundary values and the force");
}

void blow_up_begin_watch(BlowUpWatch *watch) {
  watch->last_sound_limit = watch->status->stable_step;
}

PetscErrorCode blow_up_check(BlowUpWatch *watch, double energy_before) {
  const FlowStatus *status = watch->status;
  if (!has_blown_up(watch, energy_before)) {
    /* Once the step is above the limit, the limit falls with the blow-up and says nothing more. */
    if (watch->method->settings->time.step <= watch->last_sound_limit)
      watch->last_sound_limit = status->stable_step;
    return 0;
  }
  double speed = 0;
  Vector3 point = {0, 0, 0};
  char advice[256];
  PetscCall(find_fastest(watch, &speed, point));
  advise(watch, advice, sizeof advice);
  return error_raise(
      ERROR_DIVERGED,
      "the flow diverged at step %lld, t = %g: the speed is %.3g at (%g, %g, %g). %s",
      (long long)status->step, status->time, speed, point[0], point[1], point[2], advice);
}
