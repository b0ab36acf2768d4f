#include "flow/scalars/scalar_terms.h"

#include "flow/scalars/body_terms.h"

/* Without it, the limiter would leave a sharp front at degree 1 ragged. */
static const double DAMPING_IF_BOUNDED = 0.3;

/* Above degree 1 the transport operator has the damping in it. */
static double damping_of(const Scalars *scalars, const Scalar *scalar) {
  const Space *space = scalars->operators->space;
  if (space->forest->degree > 1 || space->block < 2)
    return 0;
  return fmax(scalars->method->settings->time.damping,
              scalar->settings->is_bounded ? DAMPING_IF_BOUNDED : 0);
}

static bool has_damping(const Scalars *scalars, const Scalar *scalar) {
  return damping_of(scalars, scalar) > 0;
}

static void subtract_over_mass(const NodeRun *run, void *context) {
  const Scalar *scalar = context;
  const Lanes *inverse_mass =
      (const Lanes *)scalar->conditions.space->inverse_mass + run->first_coefficient;
  for (size_t i = 0; i < run->count; i++)
    ((Lanes *)scalar->fields->rates[0])[run->first + i] -=
        run->sums[TRANSPORT_TERMS][i] * inverse_mass[i];
}

static PetscErrorCode add_damping(const Scalars *scalars, const Scalar *scalar, double *decay) {
  const Level *level = &scalars->operators->space->levels[0];
  double *const *velocity = scalars->fields->velocity;
  MomentumTerms terms = {.form = FORM_NONE, .damping = damping_of(scalars, scalar)};
  Sweep sweep = {.inputs = {velocity[0], velocity[1], velocity[2]},
                 .kernel_context = &terms,
                 .finish = subtract_over_mass,
                 .finish_context = (void *)scalar};
  sweep.inputs[TRANSPORTED] = scalar->fields->values;
  operator_apply(level, OPERATOR_TRANSPORT_DAMPING, sweep);
  /* A pair of cells has one and a half times their rate of convection. */
  *decay += terms.damping * operator_damping_ratio(level) * 1.5 * scalars->status->top_rate;
  return 0;
}

static bool has_eddies(const Scalars *scalars, const Scalar *scalar) {
  (void)scalar;
  return scalars->operators->eddy.model != MODEL_NONE;
}

typedef struct {
  const Scalar *scalar;
  double factor;
} EddyDiffusion;

static void subtract_diffusion(const NodeRun *run, void *context) {
  const EddyDiffusion diffusion = *(const EddyDiffusion *)context;
  const Lanes *inverse_mass =
      (const Lanes *)diffusion.scalar->conditions.space->inverse_mass + run->first_coefficient;
  Lanes *rates = (Lanes *)diffusion.scalar->fields->rates[0] + run->first;
  for (size_t i = 0; i < run->count; i++)
    rates[i] -= diffusion.factor * run->sums[0][i] * inverse_mass[i];
}

/* An implicit diffusivity covers a part of the term, as the viscosity does of the stress. */
static PetscErrorCode add_eddies(const Scalars *scalars, const Scalar *scalar, double *decay) {
  const Case *settings = scalars->method->settings;
  const FlowStatus *status = scalars->status;
  const double prandtl = settings->turbulence.prandtl, gain = EDDY_STRESS_GAIN * prandtl;
  eddy_diffuse(scalars->operators->space, &scalars->operators->eddy, scalar->fields->values,
               subtract_diffusion, &(EddyDiffusion){scalar, 1 / prandtl});
  const bool is_covered =
      scalars->method->scheme->has_implicit_viscosity && settings->viscosity > 0;
  const double cover =
      is_covered ? fmin(gain * scalar->settings->diffusivity / settings->viscosity, 1) : 0;
  *decay += cover * status->uncovered_decay / gain + (1 - cover) * status->eddy_decay / prandtl;
  return 0;
}

/* A new term is a row here. */
static const struct {
  bool (*is_wanted)(const Scalars *scalars, const Scalar *scalar);
  PetscErrorCode (*add)(const Scalars *scalars, const Scalar *scalar, double *decay);
  bool crosses_walls; /* of bodies, where it is therefore left out */
} SCALAR_TERMS[] = {{has_damping, add_damping, true}, {has_eddies, add_eddies, false}};

PetscErrorCode scalar_terms_add(const Scalars *scalars, const Scalar *scalar, double *decay,
                                double *gain) {
  *decay = 0;
  for (size_t i = 0; i < sizeof SCALAR_TERMS / sizeof *SCALAR_TERMS; i++) {
    const BodyConditions *bodies = SCALAR_TERMS[i].crosses_walls ? scalar->conditions.bodies : NULL;
    if (!SCALAR_TERMS[i].is_wanted(scalars, scalar))
      continue;
    if (bodies)
      body_terms_save_rate(bodies, scalar->fields->rates[0]);
    PetscCall(SCALAR_TERMS[i].add(scalars, scalar, decay));
    if (bodies)
      *gain -= body_terms_restore_rate(bodies, scalar->fields->rates[0]);
  }
  return 0;
}
