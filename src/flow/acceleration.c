/* The explicit terms of the momentum equation. The same sweep measures the flow for the status. */
#include "flow/flow_private.h"

typedef struct {
  Lanes energy, change; /* integrals of |u|^2 and of |u - previous u|^2 */
  const Discretisation *mesh;
} Finish;

static void finish_acceleration(const NodeRun *run, void *context) {
  Finish *finish = context;
  const Discretisation *mesh = finish->mesh;
  const size_t first = run->first, count = run->count;
  const Lanes *mass = (const Lanes *)mesh->space->owned_mass + run->first_coefficient;
  const Lanes *inverse_mass = (const Lanes *)mesh->space->inverse_mass + run->first_coefficient;
  Lanes energy = lanes_of(0), change = lanes_of(0);
  for (int l = 0; l < 3; l++) {
    const Lanes *velocity = (const Lanes *)mesh->velocity[l] + first, *sums = run->sums[l];
    Lanes *acceleration = (Lanes *)mesh->accelerations[0][l] + first;
    for (size_t i = 0; i < count; i++) {
      acceleration[i] = -sums[i] * inverse_mass[i];
      energy += mass[i] * velocity[i] * velocity[i];
    }
    for (size_t i = 0; mesh->previous_velocity[l] && i < count; i++) {
      const Lanes difference = velocity[i] - ((const Lanes *)mesh->previous_velocity[l])[first + i];
      change += mass[i] * difference * difference;
    }
  }
  finish->energy += energy;
  finish->change += change;
}

static PetscErrorCode publish(Flow *flow, const Survey *survey, const Finish *finish) {
  const Space *space = flow->mesh->space;
  double sums[4] = {lanes_total(finish->energy), lanes_total(finish->change),
                    lanes_total(survey->curl_squared), lanes_total(survey->divergence_squared)};
  double maxima[3] = {lanes_largest(survey->rate_squared), lanes_largest(survey->speed_squared),
                      flow->outflow_decay};
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 4, MPI_DOUBLE, MPI_SUM, space->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, maxima, 3, MPI_DOUBLE, MPI_MAX, space->comm));
  FlowStatus *status = &flow->status;
  status->kinetic_energy = sums[0] / space->volume / 2;
  status->enstrophy = sums[2] / space->volume / 2;
  status->divergence = sqrt(sums[3] / space->volume);
  const bool knows_change = flow->mesh->previous_velocity[0] && flow->clock.known_steps > 0;
  status->change_rate =
      knows_change ? sqrt(sums[1] / space->volume) / flow->clock.steps[0] : INFINITY;
  flow->top_speed = sqrt(maxima[1]);
  flow->top_rate = sqrt(maxima[0]);
  flow->outflow_decay = maxima[2];
  step_control_update_limits(flow);
  return 0;
}

PetscErrorCode acceleration_update(Flow *flow) {
  const Scheme *scheme = flow->scheme;
  Discretisation *mesh = flow->mesh;
  double *const *transported = scheme->transports_predictor ? mesh->predictor : mesh->velocity;
  Finish finish = {.mesh = mesh};
  const double viscosity = scheme->has_implicit_viscosity ? 0 : flow->settings->viscosity;
  double *const *newest = mesh->accelerations[0];
  Survey survey = {0};
  operator_apply(&mesh->space->levels[0], OPERATOR_MOMENTUM,
                 (Sweep){.inputs = {transported[0], transported[1], transported[2]},
                         .kernel_context = &(MomentumTerms){flow->form, viscosity, &survey},
                         .finish = finish_acceleration,
                         .finish_context = &finish,
                         .finish_fields = {newest[0], newest[1], newest[2]}});
  slip_add_curvature(&mesh->boundary.slip, transported, -viscosity, mesh->space->inverse_mass,
                     newest);
  const Outflow *outflow = &mesh->boundary.outflow;
  if (!mesh->boundary.is_closed)
    outflow_add_convection(outflow, flow->form, transported, transported, -1,
                           mesh->space->inverse_mass, newest);
  flow->outflow_decay = outflow_decay_rate(outflow, flow->form, transported);
  return publish(flow, &survey, &finish);
}
