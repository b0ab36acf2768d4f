#include "flow/measures/derived.h"

void derived_forget(Derived *derived) {
  derived->knows_pressure = derived->knows_vortices = false;
}

static void release(double **field) {
  free(*field);
  *field = NULL;
}

void derived_clear(Derived *derived) {
  derived_forget(derived);
  release(&derived->pressure);
  for (int l = 0; l < 3; l++)
    release(&derived->vorticity[l]);
  release(&derived->q_criterion);
  release(&derived->eddy_viscosity);
}

/* A delayed pressure is extrapolated, but not from the first, which takes up the start. */
double derived_pressure_lead(const Derived *derived) {
  const Clock *clock = derived->clock;
  const double *steps = clock->steps, delay = derived->method->scheme->pressure_delay;
  return clock->known_steps > 2 ? delay * steps[0] / ((1 - delay) * steps[0] + delay * steps[1])
                                : 0;
}

PetscErrorCode derived_pressure(Derived *derived, const double **pressure) {
  const Space *space = derived->operators->space;
  const Fields *fields = derived->fields;
  if (!derived->pressure)
    PetscCall(space_new_field(space, &derived->pressure));
  *pressure = derived->pressure;
  if (derived->knows_pressure)
    return 0;
  const double ahead = derived_pressure_lead(derived);
  for (int32_t i = 0, size = space->size; i < size; i++)
    derived->pressure[i] = (1 + ahead) * fields->pressures[0][i] - ahead * fields->pressures[1][i];
  pressure_remove_means(derived->operators->pressure_solver, derived->pressure);
  if (derived->boundary->immersion)
    chambers_remove_means(&derived->boundary->immersion->chambers, derived->pressure);
  derived->knows_pressure = true;
  return 0;
}

PetscErrorCode derived_distance(Derived *derived, const double **distance) {
  *distance = derived->operators->space->distance;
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
      if (j == DIM)
        continue;
      const Lanes term = (turn == 1 ? -1.0 : 1.0) * run->sums[j][i] * inverse_mass[i];
      Lanes *vorticity = (Lanes *)vortex->vorticity[3 - l - j] + run->first + i;
      if (j < l)
        q[i] += *vorticity * term;
      *vorticity = j < l ? *vorticity + term : term;
    }
  }
}

/* At a sector's seam the gradient turns as a whole, so all its components are needed at once. */
static PetscErrorCode add_components_on_sector(const Space *space, double *const velocity[3],
                                               Vortex *vortex) {
  double *sums[3][3] = {{NULL}};
  for (int i = 0; i < DIM * DIM; i++)
    PetscCall(space_new_field(space, &sums[i / DIM][i % DIM]));
  operator_vector_gradient(&space->levels[0], velocity, sums);
  for (; vortex->component < DIM; vortex->component++) {
    NodeRun all = {.count = (size_t)space->size / LANES};
    for (int j = 0; j < DIM; j++)
      all.sums[j] = (const Lanes *)sums[vortex->component][j];
    add_component(&all, vortex);
  }
  for (int i = 0; i < DIM * DIM; i++)
    free(sums[i / DIM][i % DIM]);
  return 0;
}

void derived_fill_vortex_fields(const Derived *derived, double *const vorticity[3],
                                double *q_criterion) {
  const Space *space = derived->operators->space;
  Vortex vortex = {.inverse_mass = space->inverse_mass, .vorticity = vorticity};
  vortex.q_criterion = q_criterion;
  if (space_is_sector(space))
    PetscCallAbort(space->comm,
                   add_components_on_sector(space, derived->fields->velocity, &vortex));
  for (; vortex.component < DIM; vortex.component++)
    operator_apply(&space->levels[0], OPERATOR_GRADIENT,
                   (Sweep){.inputs = {derived->fields->velocity[vortex.component]},
                           .finish = add_component,
                           .finish_context = &vortex});
}

static PetscErrorCode update_vortices(Derived *derived) {
  const Space *space = derived->operators->space;
  if (!derived->q_criterion) {
    for (int l = 3 - CURL_COMPONENTS; l < 3; l++)
      PetscCall(space_new_field(space, &derived->vorticity[l]));
    PetscCall(space_new_field(space, &derived->q_criterion));
  }
  if (!derived->knows_vortices)
    derived_fill_vortex_fields(derived, derived->vorticity, derived->q_criterion);
  derived->knows_vortices = true;
  return 0;
}

PetscErrorCode derived_vorticity(Derived *derived, const double **vorticity) {
  PetscCall(update_vortices(derived));
  for (int l = 0; l < 3; l++)
    vorticity[l] = derived->vorticity[l];
  return 0;
}

PetscErrorCode derived_q_criterion(Derived *derived, const double **q_criterion) {
  PetscCall(update_vortices(derived));
  *q_criterion = derived->q_criterion;
  return 0;
}

PetscErrorCode derived_eddy_viscosity(Derived *derived, const double **viscosity) {
  const Operators *operators = derived->operators;
  if (!derived->eddy_viscosity)
    PetscCall(space_new_field(operators->space, &derived->eddy_viscosity));
  eddy_fill_field(operators->space, &operators->eddy, derived->eddy_viscosity);
  *viscosity = derived->eddy_viscosity;
  return 0;
}

PetscErrorCode derived_reynolds_stress(Derived *derived, const double **stress) {
  for (int entry = 0; entry < STRESS_ENTRIES; entry++)
    stress[entry] = derived->fields->reynolds_stress[entry];
  return 0;
}
