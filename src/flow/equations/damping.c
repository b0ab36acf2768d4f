#include "flow/equations/damping.h"

bool damping_is_a_term(const Method *method) {
  return method->settings->time.damping > 0 && method->settings->mesh.degree == 1;
}

typedef struct {
  const Lanes *inverse_mass;
  double *const *acceleration;
} Target;

static void subtract_over_mass(const NodeRun *run, void *context) {
  const Target *target = context;
  for (int l = 0; l < DIM; l++)
    for (size_t i = 0; i < run->count; i++)
      ((Lanes *)target->acceleration[l])[run->first + i] -=
          run->sums[l][i] * target->inverse_mass[run->first_coefficient + i];
}

double damping_add(const Space *space, double strength, double *const velocity[3],
                   double *const acceleration[3]) {
  Survey survey = {0};
  MomentumTerms terms = {.form = FORM_NONE, .survey = &survey, .damping = strength};
  Target target = {(const Lanes *)space->inverse_mass, acceleration};
  operator_apply(&space->levels[0], OPERATOR_DAMPING,
                 (Sweep){.inputs = {velocity[0], velocity[1], velocity[2]},
                         .kernel_context = &terms,
                         .finish = subtract_over_mass,
                         .finish_context = &target});
  return strength * operator_damping_ratio(&space->levels[0]) *
         sqrt(lanes_largest(survey.rate_squared));
}
