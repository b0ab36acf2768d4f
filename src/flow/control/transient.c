#include "flow/control/transient.h"

/* A viscous transient is as slow as it is old. So steps follow it if each grows by a small factor:
 * the slow one at first order, or while the velocity changes by more than the given part in a step.
 */
static const double SLOW_GROWTH = 1.02, BRISK_GROWTH = 1.1, RAPID_CHANGE = 0.04;

/* The least to which a fine mesh lowers that part. It leaves an error of about its square. */
static const double LEAST_CHANGE = 1e-3;

/* A decay is followed closely for this many factors of e, and then ever less so. */
static const double FOLLOWED_E_FOLDS = 10;

/* A flow that moves by less than this part of the domain in the whole run may be rounding errors,
 * which change as fast as they can. */
static const double AT_REST = 1e-8;

/* The most for the step times the rate at which viscosity drains the flow. Beyond it the pressure
 * lags, and its stabilisation, which grows with the step, outweighs the error in space. */
static const double LONGEST_IN_DECAY_TIMES = 0.4;

static bool is_chosen_imex(const Method *method) {
  return method->kind == SCHEME_IMEX && method->settings->time.chooses_scheme;
}

bool transient_is_strict(const Method *method) {
  return is_chosen_imex(method) && method->settings->time.steady == 0;
}

static double cells_across(const CaseMesh *settings, const CoarseMesh *mesh) {
  if (settings->file)
    return ldexp(pow(mesh->tree_count, mesh->slab_thickness > 0 ? 0.5 : 1.0 / DIM), mesh->depth);
  const int64_t *cells = settings->cells;
  return ldexp((double)PetscMax(cells[0], PetscMax(cells[1], cells[2])), settings->refine);
}

/* The error in time then falls as fast as that in space, and at degree 1 is a quarter of it for the
 * slowest mode between two walls. */
static double change_for_mesh(const Method *method, const CoarseMesh *mesh) {
  const CaseMesh *settings = &method->settings->mesh;
  const double change = pow(0.8 / cells_across(settings, mesh), (settings->degree + 1) / 2.0);
  return PetscClipInterval(change, LEAST_CHANGE, RAPID_CHANGE);
}

static double growth_for_change(double change) {
  return PetscClipInterval(1 + 5 * change, SLOW_GROWTH, BRISK_GROWTH);
}

/* Only the change that viscosity can make counts, since the convective limit sees to the rest. A
 * thin layer is measured against its top speed: its early errors are soon a small part of it. */
static double step_for_mesh(const Method *method, double change, const FlowStatus *status,
                            double last) {
  const double speed = sqrt(2 * status->kinetic_energy);
  const double viscous_change = 2 * method->settings->viscosity * status->enstrophy / speed;
  const double step =
      change * fmax(speed, status->top_speed / 2) / fmin(status->change_rate, viscous_change);
  return fmax((1 + change / FOLLOWED_E_FOLDS) * last, fmin(step, growth_for_change(change) * last));
}

double transient_step(const Method *method, const Space *space, const FlowStatus *status,
                      double last) {
  double step = SLOW_GROWTH * last;
  if (method->settings->time.order == 2) {
    const double change_time =
        status->change_rate > 0 ? sqrt(2 * status->kinetic_energy) / status->change_rate : INFINITY;
    step = fmax(step, fmin(RAPID_CHANGE * change_time, BRISK_GROWTH * last));
  }
  const bool moves =
      status->top_speed * method->settings->time.end > AT_REST * edge_of_volume(space->volume);
  if (!is_chosen_imex(method) || !moves)
    return step;
  step = fmin(step, LONGEST_IN_DECAY_TIMES * status->kinetic_energy /
                        (method->settings->viscosity * status->enstrophy));
  if (transient_is_strict(method))
    step = fmin(step,
                step_for_mesh(method, change_for_mesh(method, space->forest->mesh), status, last));
  return step;
}

double transient_step_for_scalars(const Method *method, const Space *space,
                                  const FlowStatus *status, double last) {
  if (!method->scheme->has_implicit_viscosity)
    return INFINITY;
  const double time = status->pace.change_time;
  if (!transient_is_strict(method))
    return fmax(SLOW_GROWTH * last, fmin(RAPID_CHANGE * time, BRISK_GROWTH * last));
  const double change = change_for_mesh(method, space->forest->mesh);
  return fmax((1 + change / FOLLOWED_E_FOLDS) * last,
              fmin(change * time, growth_for_change(change) * last));
}

double transient_typical_growth(const Method *method, const CoarseMesh *mesh) {
  return transient_is_strict(method) ? fmin(RAPID_CHANGE, 5 * change_for_mesh(method, mesh))
                                     : RAPID_CHANGE;
}
