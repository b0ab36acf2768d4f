#include "flow/control/limits.h"

/* How far the methods reach along the negative real axis. */
static const double ADAMS_BASHFORTH_REACH = 6.0 / 11, IMEX_REACH = 4.0 / 7, EULER_REACH = 2;

static const double SAFETY = 0.85;

/* A flow is starting while its speed rises faster than this power of the time. */
static const double STARTING_POWER = 0.02;

void limits_update(const Method *method, double largest_eigenvalue, FlowStatus *status) {
  const Scheme *scheme = method->scheme;
  const double viscosity = method->settings->viscosity;
  const ScalarPace *pace = &status->pace;
  const double eddy_decay = scheme->has_implicit_viscosity ? status->uncovered_decay : 0;
  const double term_decay = fmax(status->term_decay + eddy_decay, pace->term_decay);
  const double decay = fmax(status->outflow_decay, pace->outflow_decay) + term_decay;
  const double rate = hypot(fmax(status->top_rate, pace->top_rate), pace->buoyancy_frequency);
  const bool is_euler = scheme->accelerations == 1;
  const double reach = is_euler ? EULER_REACH : ADAMS_BASHFORTH_REACH;
  status->convective_limit =
      scheme->courant_limit / hypot(rate, term_decay * scheme->courant_limit / reach);
  status->viscous_limit = reach / fmax(fmax(viscosity * largest_eigenvalue, status->viscous_decay),
                                       pace->diffusive_rate);
  if (scheme->has_implicit_convection) {
    status->stable_step = EULER_REACH / status->term_decay;
  } else if (scheme->has_implicit_viscosity) {
    status->convective_limit = fmin(status->convective_limit, IMEX_REACH / decay);
    status->stable_step = status->convective_limit;
  } else {
    /* Forward Euler amplifies convection, and lives only on what the viscosity takes out. */
    if (is_euler && viscosity > 0)
      status->convective_limit =
          fmin(status->convective_limit, 2 * viscosity / (status->top_speed * status->top_speed));
    /* The stability region is close to an ellipse. */
    status->stable_step = 1 / hypot(1 / status->convective_limit, 1 / status->viscous_limit);
    /* The decay lies on the same axis as the viscosity's. */
    status->stable_step =
        fmin(status->stable_step, 1 / (decay / reach + 1 / status->viscous_limit));
    status->convective_limit = fmin(status->convective_limit, reach / decay);
  }
}

double limits_safe_step(const FlowStatus *status) {
  return SAFETY * fmin(status->stable_step, status->convective_limit);
}

void limits_note_start(const Method *method, double energy_before, FlowStatus *status) {
  const double rise = (status->kinetic_energy - energy_before) / status->step_size;
  if (status->change_rate < method->settings->time.steady &&
      rise * status->time > 2 * STARTING_POWER * status->kinetic_energy)
    status->change_rate = INFINITY;
}
