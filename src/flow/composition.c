#include "flow/composition.h"

#include "flow/bodies/body_survey.h"
#include "flow/field_table.h"
#include "flow/symmetry.h"

static void connect_modules(Flow *flow) {
  flow->acceleration = (Acceleration){.method = &flow->method,
                                      .operators = &flow->operators,
                                      .boundary = &flow->boundary,
                                      .clock = &flow->clock,
                                      .fields = &flow->fields,
                                      .status = &flow->status,
                                      .scalars = &flow->scalars,
                                      .terms = TERMS};
  flow->scalars = (Scalars){.method = &flow->method,
                            .operators = &flow->operators,
                            .boundary = &flow->boundary,
                            .clock = &flow->clock,
                            .fields = &flow->fields,
                            .status = &flow->status};
  flow->predictor = (Predictor){.method = &flow->method,
                                .operators = &flow->operators,
                                .force = &flow->force,
                                .clock = &flow->clock,
                                .boundary = &flow->boundary,
                                .fields = &flow->fields};
  flow->projection = (Projection){.method = &flow->method,
                                  .operators = &flow->operators,
                                  .force = &flow->force,
                                  .status = &flow->status,
                                  .boundary = &flow->boundary,
                                  .fields = &flow->fields,
                                  .clock = &flow->clock};
  flow->control = (StepControl){.method = &flow->method,
                                .operators = &flow->operators,
                                .patches = &flow->patches,
                                .fields = &flow->fields,
                                .force = &flow->force,
                                .clock = &flow->clock,
                                .status = &flow->status};
  flow->blow_up = (BlowUpWatch){.method = &flow->method,
                                .operators = &flow->operators,
                                .fields = &flow->fields,
                                .status = &flow->status};
  flow->traction = (Traction){.method = &flow->method,
                              .operators = &flow->operators,
                              .boundary = &flow->boundary,
                              .fields = &flow->fields,
                              .force = &flow->force,
                              .clock = &flow->clock};
  flow->derived = (Derived){.method = &flow->method,
                            .boundary = &flow->boundary,
                            .operators = &flow->operators,
                            .fields = &flow->fields,
                            .clock = &flow->clock};
  flow->bulk = (Bulk){
      .acceleration = &flow->acceleration, .projection = &flow->projection, .force = &flow->force};
  flow->statistics =
      statistics_create(&flow->derived, &flow->status, &flow->traction, &flow->scalars);
  flow->integrals = (Integrals){.derived = &flow->derived};
}

static PetscErrorCode create_mesh_parts(Flow *flow, const Space *old, Forest *forest) {
  PetscCall(operators_create(old, forest, &flow->operators));
  const Space *space = flow->operators.space;
  if (!old)
    PetscCall(body_survey_check(space));
  PetscCall(boundary_create(space, &flow->patches, &flow->boundary));
  flow->boundary.keeps_given_values = flow->method.follows_paper;
  PetscCall(field_table_create(&flow->method, space, &flow->fields));
  PetscCall(
      force_create(&flow->method, space, &flow->fields, flow->status.driving_force, &flow->force));
  PetscCall(operators_create_solvers(&flow->operators, &flow->method, &flow->boundary));
  return scalars_create(&flow->scalars);
}

/* Destroys all else that depends on the mesh, so that a new one can use the memory. */
static FormerMesh leave_mesh(Flow *flow) {
  derived_clear(&flow->derived);
  body_loads_clear(&flow->body_loads);
  traction_clear(&flow->traction);
  bulk_clear(&flow->bulk);
  integrals_clear(&flow->integrals);
  resting_pressure_clear(&flow->resting_pressure);
  scalars_destroy(&flow->scalars);
  force_destroy(&flow->force);
  operators_destroy_solvers(&flow->operators);
  boundary_destroy(&flow->boundary);
  const FormerMesh former = {flow->operators, flow->fields};
  flow->boundary = (Boundary){0};
  flow->operators = (Operators){0};
  flow->fields = (Fields){0};
  return former;
}

void former_mesh_destroy(FormerMesh *former) {
  field_table_destroy(&former->fields);
  operators_destroy(&former->operators);
}

PetscErrorCode composition_create(const Case *settings, Forest *forest, Flow *flow) {
  *flow = (Flow){.method = method_of_case(settings)};
  flow->history_method = method_name(&flow->method);
  flow->status.scheme = (SchemeChoice){flow->method.kind, -1};
  connect_modules(flow);
  PetscErrorCode code = patches_create(forest->mesh, settings, &flow->patches);
  if (!code)
    code = symmetry_check(forest->mesh, &flow->patches);
  if (code) {
    forest_destroy(&forest);
    return code;
  }
  PetscCall(create_mesh_parts(flow, NULL, forest));
  PetscCall(bulk_prepare(&flow->bulk));
  return step_size_prepare(&flow->control, &flow->status.driving_settles);
}

void composition_destroy(Flow *flow) {
  FormerMesh former = leave_mesh(flow);
  former_mesh_destroy(&former);
  step_size_clear(&flow->control);
  statistics_destroy(&flow->statistics);
  patches_destroy(&flow->patches);
}

PetscErrorCode composition_replace_mesh(Flow *flow, Forest *forest, FormerMesh *former) {
  const double pressure_lag = flow->boundary.pressure_lag,
               largest_flux = flow->boundary.largest_flux;
  *former = leave_mesh(flow);
  field_table_keep(&flow->method, FIELD_TRANSFERRED, &former->fields);
  free(former->operators.work);
  former->operators.work = NULL;
  const PetscErrorCode code = create_mesh_parts(flow, former->operators.space, forest);
  if (code)
    former_mesh_destroy(former);
  flow->boundary.pressure_lag = pressure_lag;
  flow->boundary.largest_flux = largest_flux;
  flow->status.mesh_version++;
  return code;
}

PetscErrorCode composition_set_scheme(Flow *flow, SchemeKind kind) {
  method_set_scheme(&flow->method, kind);
  flow->history_method = method_name(&flow->method);
  flow->status.scheme.kind = kind;
  PetscCall(field_table_fit(&flow->method, flow->operators.space, &flow->fields));
  return operators_fit_scheme(&flow->operators, &flow->method);
}

void composition_note_time(Flow *flow) {
  clock_report(&flow->clock, &flow->status);
  derived_forget(&flow->derived);
}
