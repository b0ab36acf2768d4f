#include "flow/measures/integrals.h"

#include "fem/leaf_weights.h"

enum { PRESSURE = 3, MOST_FIELDS = CASE_FLOW_VARIABLES + CASE_MAX_SCALARS };

void integrals_clear(Integrals *integrals) {
  (void)PetscFree(integrals->weights);
}

static PetscErrorCode find_weights(Integrals *integrals, double *shares) {
  const Operators *operators = integrals->derived->operators;
  const Space *space = operators->space;
  PetscCall(leaf_weights_create(space, &integrals->weights));
  double *weight = integrals->weights;
  for (int32_t leaf = 0; operators->fluid_share && leaf < space->forest->leaf_count; leaf++) {
    space_read_leaf(space, operators->fluid_share, leaf, shares);
    for (int node = 0; node < space->leaf_nodes; node++)
      *weight++ *= shares[node];
  }
  return 0;
}

static bool is_used(const CaseMonitors *monitors, int field) {
  for (int i = 0; i < monitors->integral_count; i++)
    if (expression_uses_field(monitors->integrals[i].expression, field))
      return true;
  return false;
}

/* The flow on one leaf. */
typedef struct {
  const double *sources[MOST_FIELDS];
  double *fields[MOST_FIELDS]; /* NULL if no expression uses it */
  Vector3 *points;
  double *integrand;
} LeafFlow;

static PetscErrorCode add_leaf(const Integrals *integrals, int32_t leaf, const LeafFlow *flow,
                               double *values) {
  const Derived *derived = integrals->derived;
  const Space *space = derived->operators->space;
  const CaseMonitors *monitors = &derived->method->settings->monitors;
  const size_t count = (size_t)space->leaf_nodes;
  const double *weights = integrals->weights + leaf * count;
  space_leaf_points(space, leaf, flow->points);
  for (int field = 0; field < MOST_FIELDS; field++)
    if (flow->fields[field])
      space_read_leaf(space, flow->sources[field], leaf, flow->fields[field]);
  for (int i = 0; i < monitors->integral_count; i++) {
    const PetscErrorCode code =
        expression_evaluate_over(monitors->integrals[i].expression, derived->clock->time, count,
                                 flow->points, flow->fields, flow->integrand);
    if (code)
      return code;
    double sum = 0;
    for (size_t node = 0; node < count; node++)
      sum += weights[node] * flow->integrand[node];
    values[i] += sum;
  }
  return 0;
}

PetscErrorCode integrals_measure(Integrals *integrals, double *values) {
  Derived *derived = integrals->derived;
  const Space *space = derived->operators->space;
  const Case *settings = derived->method->settings;
  const CaseMonitors *monitors = &settings->monitors;
  double *const *velocity = derived->fields->velocity, *storage;
  const size_t count = (size_t)space->leaf_nodes;
  LeafFlow flow = {.sources = {velocity[0], velocity[1], velocity[2]}};
  if (is_used(monitors, PRESSURE))
    PetscCall(derived_pressure(derived, &flow.sources[PRESSURE]));
  for (int i = 0; i < settings->scalar_count; i++)
    flow.sources[CASE_FLOW_VARIABLES + i] = derived->fields->scalars[i].values;
  PetscCall(
      PetscMalloc3(count, &flow.points, count, &flow.integrand, MOST_FIELDS * count, &storage));
  for (int field = 0; field < MOST_FIELDS; field++)
    flow.fields[field] = is_used(monitors, field) ? storage + field * count : NULL;
  if (!integrals->weights)
    PetscCall(find_weights(integrals, flow.integrand));
  PetscCall(PetscArrayzero(values, monitors->integral_count));
  PetscErrorCode code = 0;
  for (int32_t leaf = 0; leaf < space->forest->leaf_count && !code; leaf++)
    code = add_leaf(integrals, leaf, &flow, values);
  PetscCall(PetscFree3(flow.points, flow.integrand, storage));
  PetscCall(error_agree(space->comm, code));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, values, monitors->integral_count, MPI_DOUBLE, MPI_SUM,
                             space->comm));
  return 0;
}
