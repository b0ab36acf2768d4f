/* Fields for the user that the time step does not need. */
#include "flow/flow_private.h"

PetscErrorCode flow_pressure(Flow *flow, const double **pressure) {
  Discretisation *mesh = flow->mesh;
  if (!mesh->present_pressure)
    PetscCall(space_new_field(mesh->space, &mesh->present_pressure));
  *pressure = mesh->present_pressure;
  if (mesh->has_present_pressure)
    return 0;
  /* A delayed pressure is extrapolated, but not from the first, which takes up the start. */
  const double *steps = flow->clock.steps, delay = flow->scheme->pressure_delay;
  const double ahead = flow->clock.known_steps > 2
                           ? delay * steps[0] / ((1 - delay) * steps[0] + delay * steps[1])
                           : 0;
  for (int32_t i = 0, size = mesh->space->size; i < size; i++)
    mesh->present_pressure[i] = (1 + ahead) * mesh->pressures[0][i] - ahead * mesh->pressures[1][i];
  pressure_remove_means(mesh->pressure_solver, mesh->present_pressure);
  mesh->has_present_pressure = true;
  return 0;
}

typedef struct {
  int component;
  const double *inverse_mass;
  double *const *vorticity, *q_criterion;
} Vortex;

/* Takes the gradient of one component. With g_lj = d_j u_l, Q = -g_lj g_jl / 2. A vorticity
 * component holds the first of its two terms until the second arrives, which gives their product.
 */
static void add_component(const NodeRun *run, void *context) {
  const Vortex *vortex = context;
  const int l = vortex->component;
  const Lanes *inverse_mass = (const Lanes *)vortex->inverse_mass + run->first_coefficient;
  Lanes *q = (Lanes *)vortex->q_criterion + run->first;
  for (size_t i = 0; i < run->count; i++) {
    const Lanes stretching = run->sums[l][i] * inverse_mass[i];
    q[i] = (l > 0 ? q[i] : lanes_of(0)) - 0.5 * stretching * stretching;
    for (int turn = 1; turn < 3; turn++) {
      const int j = (l + turn) % 3;
      const Lanes term = (turn == 1 ? -1.0 : 1.0) * run->sums[j][i] * inverse_mass[i];
      Lanes *vorticity = (Lanes *)vortex->vorticity[3 - l - j] + run->first + i;
      if (j < l)
        q[i] += *vorticity * term;
      *vorticity = j < l ? *vorticity + term : term;
    }
  }
}

PetscErrorCode flow_vortex_fields(Flow *flow, double *const vorticity[3], double *q_criterion) {
  const Space *space = flow->mesh->space;
  Vortex vortex = {.inverse_mass = space->inverse_mass, .vorticity = vorticity};
  vortex.q_criterion = q_criterion;
  for (; vortex.component < 3; vortex.component++)
    operator_apply(&space->levels[0], OPERATOR_GRADIENT,
                   (Sweep){.inputs = {flow->mesh->velocity[vortex.component]},
                           .finish = add_component,
                           .finish_context = &vortex});
  return 0;
}
