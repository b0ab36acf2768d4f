/* The parts of a flow, and which of them each module may see and change. It is for the files that
 * direct those modules, such as the start, the step and adaptation. All calls are collective. */
#ifndef OCTAFLOW_FLOW_COMPOSITION_H
#define OCTAFLOW_FLOW_COMPOSITION_H

#include "flow/bodies/body_loads.h"
#include "flow/boundary/traction.h"
#include "flow/control/blow_up.h"
#include "flow/control/step_size.h"
#include "flow/equations/acceleration.h"
#include "flow/equations/balance.h"
#include "flow/equations/bulk.h"
#include "flow/equations/predictor.h"
#include "flow/measures/derived.h"
#include "flow/measures/integrals.h"
#include "flow/scalars/scalars.h"
#include "flow/statistics/statistics.h"

/* Its members point to each other, so it must stay where it is. */
typedef struct Flow {
  Method method;
  MethodName history_method; /* the one that made the multistep history */
  Patches patches;
  Clock clock;
  FlowStatus status;
  const double *lacked[3 * FLOW_MAX_FIELDS]; /* see flow_state_lacked */

  /* Made anew with each mesh. */
  Operators operators;
  Boundary boundary;
  Fields fields;
  Force force;
  Scalars scalars;
  RestingPressure resting_pressure;
  BodyLoads body_loads;

  /* The modules that work on those. */
  Acceleration acceleration;
  Predictor predictor;
  Projection projection;
  StepControl control;
  BlowUpWatch blow_up;
  Traction traction;
  Derived derived;
  Bulk bulk;
  Statistics statistics;
  Integrals integrals;
} Flow;

/* Borrows the settings and takes the forest over. Destroy the flow after a failure too. */
PetscErrorCode composition_create(const Case *settings, Forest *forest, Flow *flow);
void composition_destroy(Flow *flow);

/* What is needed to carry the fields on from a mesh. */
typedef struct {
  Operators operators; /* without solvers or work space */
  Fields fields;       /* those that are transferred */
} FormerMesh;

/* Takes the forest over, and makes the fields on it as zeros. The caller owns `former`, unless the
 * call fails; the flow can then only be destroyed. */
PetscErrorCode composition_replace_mesh(Flow *flow, Forest *forest, FormerMesh *former);
void former_mesh_destroy(FormerMesh *former);

/* Gives the flow the fields and solvers of another scheme. The caller sees to their values. */
PetscErrorCode composition_set_scheme(Flow *flow, SchemeKind kind);

/* Not collective. Brings the status up to the clock, and drops what was derived before. */
void composition_note_time(Flow *flow);

#endif
