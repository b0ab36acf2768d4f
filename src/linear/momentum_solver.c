/* One vector holds all components, since a slip wall couples them. The matrix and the
 * preconditioner are those of one component, applied to each and wrapped in the constraint. */
#include "linear/momentum_solver.h"

#include "fem/assembly.h"
#include "fem/operators.h"
#include "linear/laplacian.h"
#include "linear/viscous_lines.h"
#include <petscksp.h>

/* The lines solve the system over the viscosity, which may be zero. */
static const double LEAST_VISCOSITY = 1e-100;

struct MomentumSolver {
  const Space *space;
  BoundaryTerms boundary;
  int count; /* of components */
  bool has_convection;
  Assembly assembly;
  const double *diagonal;
  double viscosity, *stiffness_bound;
  Mat component_matrix;
  PC component_preconditioner;
  bool has_lines;
  ViscousLines lines;
  int component;                         /* the one being preconditioned */
  Vec component_input, component_output; /* without arrays of their own */
  KSP ksp;
  Vec residual, change;
};

typedef struct {
  const MomentumSolver *solver;
  const Lanes *x;
  Lanes *product;
} Helmholtz;

static void add_diagonal(const NodeRun *run, void *context) {
  const Helmholtz *terms = context;
  const Lanes *diagonal = (const Lanes *)terms->solver->diagonal + run->first;
  const Lanes *x = terms->x + run->first, *stiffness = run->sums[0];
  Lanes *product = terms->product + run->first;
  const double viscosity = terms->solver->viscosity;
  for (size_t i = 0, count = run->count; i < count; i++)
    product[i] = diagonal[i] * x[i] + viscosity * stiffness[i];
}

/* The stored stencils' rounding is far below the tolerance, and they keep a constant a constant. */
static PetscErrorCode multiply_helmholtz(Mat shell, Vec x, Vec product) {
  MomentumSolver *solver;
  const double *input;
  double *output;
  PetscCall(MatShellGetContext(shell, &solver));
  PetscCall(VecGetArrayRead(x, &input));
  PetscCall(VecGetArray(product, &output));
  const Level *level = &solver->space->levels[0];
  Helmholtz terms = {solver, (const Lanes *)input, (Lanes *)output};
  level_fill_ghosts(level, 1, (double *[]){(double *)input});
  operator_apply_to(level, OPERATOR_VISCOUS, input, add_diagonal, &terms, NULL);
  level_clear_ghosts(level, (double *)input);
  level_clear_ghosts(level, output);
  PetscCall(VecRestoreArrayRead(x, &input));
  return VecRestoreArray(product, &output);
}

static PetscErrorCode get_helmholtz_diagonal(Mat shell, Vec diagonal) {
  MomentumSolver *solver;
  double *values;
  PetscCall(MatShellGetContext(shell, &solver));
  PetscCall(VecGetArray(diagonal, &values));
  for (int32_t i = 0; i < solver->space->size; i++) {
    const double mass = solver->diagonal[i];
    values[i] = mass > 0 ? mass + solver->viscosity * solver->stiffness_bound[i] / 1.5 : 1;
  }
  return VecRestoreArray(diagonal, &values);
}

/* The bound is for the static analyser. */
static int count_components(const MomentumSolver *solver) {
  return PetscMin(solver->count, 3);
}

static void split(const MomentumSolver *solver, double *values, double *components[3]) {
  for (size_t l = 0; l < 3; l++)
    components[l] = l < (size_t)solver->count ? values + l * solver->space->size : NULL;
}

static void add_boundary_terms(const MomentumSolver *solver, double *const inputs[3],
                               double *const outputs[3]) {
  if (solver->count > 1)
    space_share_vector(solver->space, inputs);
  else
    space_share(solver->space, 1, inputs);
  solver->boundary.add_terms(solver->boundary.context, inputs, outputs);
  for (int l = 0; l < count_components(solver); l++) {
    level_clear_ghosts(&solver->space->levels[0], inputs[l]);
    level_clear_ghosts(&solver->space->levels[0], outputs[l]);
  }
}

/* A sector's seam couples the components. */
static void multiply_on_sector(const MomentumSolver *solver, double *const inputs[3],
                               double *const outputs[3]) {
  const Level *level = &solver->space->levels[0];
  space_share_vector(solver->space, inputs);
  operator_apply_to_components(level, OPERATOR_VISCOUS, inputs, outputs);
  for (int l = 0; l < DIM; l++) {
    const NodeRun all = {.count = (size_t)level->size / LANES, .sums = {(Lanes *)outputs[l]}};
    add_diagonal(&all, &(Helmholtz){solver, (const Lanes *)inputs[l], (Lanes *)outputs[l]});
    level_clear_ghosts(level, inputs[l]);
    level_clear_ghosts(level, outputs[l]);
  }
}

static PetscErrorCode apply_to_components(MomentumSolver *solver, bool preconditions, Vec input,
                                          Vec output) {
  const double *in;
  double *out, *inputs[3], *outputs[3];
  PetscCall(VecGetArrayRead(input, &in));
  PetscCall(VecGetArray(output, &out));
  split(solver, (double *)in, inputs);
  split(solver, out, outputs);
  const bool is_coupled = !preconditions && solver->count > 1 && space_is_sector(solver->space);
  if (is_coupled)
    multiply_on_sector(solver, inputs, outputs);
  for (int l = 0; l < count_components(solver) && !is_coupled; l++) {
    Vec x = solver->component_input, y = solver->component_output;
    solver->component = l;
    PetscCall(VecPlaceArray(x, inputs[l]));
    PetscCall(VecPlaceArray(y, outputs[l]));
    PetscCall(preconditions ? PCApply(solver->component_preconditioner, x, y)
                            : MatMult(solver->component_matrix, x, y));
    PetscCall(VecResetArray(x));
    PetscCall(VecResetArray(y));
  }
  if (!preconditions && solver->boundary.add_terms)
    add_boundary_terms(solver, inputs, outputs);
  if (preconditions && solver->boundary.precondition)
    solver->boundary.precondition(solver->boundary.context, inputs, outputs);
  solver->boundary.constrain(solver->boundary.context, outputs);
  PetscCall(VecRestoreArrayRead(input, &in));
  return VecRestoreArray(output, &out);
}

static PetscErrorCode multiply(Mat shell, Vec x, Vec product) {
  MomentumSolver *solver;
  PetscCall(MatShellGetContext(shell, &solver));
  return apply_to_components(solver, false, x, product);
}

static PetscErrorCode precondition(PC shell, Vec residual, Vec change) {
  MomentumSolver *solver;
  PetscCall(PCShellGetContext(shell, &solver));
  return apply_to_components(solver, true, residual, change);
}

static PetscErrorCode view_preconditioner(PC shell, PetscViewer viewer) {
  MomentumSolver *solver;
  PetscCall(PCShellGetContext(shell, &solver));
  return PCView(solver->component_preconditioner, viewer);
}

static PetscErrorCode create_component_matrix(MomentumSolver *solver) {
  const Space *space = solver->space;
  if (solver->has_convection) {
    PetscCall(assembly_create(space, 0, NULL, &solver->assembly));
    solver->component_matrix = solver->assembly.matrix;
    return PetscObjectReference((PetscObject)solver->component_matrix);
  }
  PetscCall(space_new_field(space, &solver->stiffness_bound));
  laplacian_bound(&space->levels[0], solver->stiffness_bound);
  PetscCall(MatCreateShell(space->comm, space->size, space->size, PETSC_DETERMINE, PETSC_DETERMINE,
                           solver, &solver->component_matrix));
  PetscCall(MatShellSetOperation(solver->component_matrix, MATOP_MULT,
                                 (void (*)(void))multiply_helmholtz));
  return MatShellSetOperation(solver->component_matrix, MATOP_GET_DIAGONAL,
                              (void (*)(void))get_helmholtz_diagonal);
}

static PetscErrorCode solve_along_lines(PC shell, Vec residual, Vec change) {
  MomentumSolver *solver;
  const double *input;
  double *output;
  PetscCall(PCShellGetContext(shell, &solver));
  PetscCall(VecGetArrayRead(residual, &input));
  PetscCall(VecGetArray(change, &output));
  PetscCall(line_solver_apply(solver->lines.components[solver->component], input,
                              1 / fmax(solver->viscosity, LEAST_VISCOSITY), output));
  level_clear_ghosts(&solver->space->levels[0], output);
  PetscCall(VecRestoreArrayRead(residual, &input));
  return VecRestoreArray(change, &output);
}

static PetscErrorCode choose_component_preconditioner(MomentumSolver *solver, PC pc) {
  const bool needs_lines = smoothing_sees_stretch(solver->space);
  PetscCall(PCSetType(pc, needs_lines ? PCSHELL : PCJACOBI));
  PetscCall(PCSetFromOptions(pc));
  PetscBool is_shell;
  PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCSHELL, &is_shell));
  solver->has_lines = needs_lines && is_shell;
  if (!solver->has_lines)
    return 0;
  PetscCall(PCShellSetName(pc, "along lines"));
  PetscCall(PCShellSetContext(pc, solver));
  PetscCall(PCShellSetApply(pc, solve_along_lines));
  return viscous_lines_create(solver->space, solver->count, &solver->lines);
}

static PetscErrorCode create_preconditioner(MomentumSolver *solver) {
  PC *component = &solver->component_preconditioner, shell;
  PetscCall(PCCreate(solver->space->comm, component));
  PetscCall(PCSetOptionsPrefix(*component, "momentum_"));
  PetscCall(PCSetOperators(*component, solver->component_matrix, solver->component_matrix));
  PetscCall(choose_component_preconditioner(solver, *component));
  /* Made after the KSP has read its options, so that -momentum_pc_type reaches only the above. */
  PetscCall(PCCreate(solver->space->comm, &shell));
  PetscCall(PCSetType(shell, PCSHELL));
  PetscCall(PCShellSetName(shell, "on each component"));
  PetscCall(PCShellSetContext(shell, solver));
  PetscCall(PCShellSetApply(shell, precondition));
  PetscCall(PCShellSetView(shell, view_preconditioner));
  PetscCall(KSPSetPC(solver->ksp, shell));
  return PCDestroy(&shell);
}

static PetscErrorCode create_solver(const Space *space, int count, bool has_convection,
                                    double tolerance, MomentumSolver **created) {
  PetscCall(PetscNew(created));
  MomentumSolver *solver = *created;
  *solver = (MomentumSolver){.space = space, .count = count, .has_convection = has_convection};
  PetscCall(create_component_matrix(solver));
  Vec *const borrowers[2] = {&solver->component_input, &solver->component_output};
  for (int i = 0; i < 2; i++)
    PetscCall(VecCreateMPIWithArray(space->comm, 1, space->size, PETSC_DECIDE, NULL, borrowers[i]));
  PetscCall(KSPCreate(space->comm, &solver->ksp));
  PetscCall(KSPSetOptionsPrefix(solver->ksp, "momentum_"));
  PetscCall(KSPSetType(solver->ksp, has_convection ? KSPBCGS : KSPCG));
  PetscCall(
      KSPSetNormType(solver->ksp, has_convection ? KSP_NORM_UNPRECONDITIONED : KSP_NORM_NATURAL));
  PetscCall(KSPSetTolerances(solver->ksp, tolerance, 0, PETSC_DEFAULT, PETSC_DEFAULT));
  PetscCall(KSPSetFromOptions(solver->ksp));
  PetscCall(create_preconditioner(solver));

  Mat matrix;
  const PetscInt rows = count * (PetscInt)space->size;
  PetscCall(
      MatCreateShell(space->comm, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, solver, &matrix));
  PetscCall(MatShellSetOperation(matrix, MATOP_MULT, (void (*)(void))multiply));
  PetscCall(KSPSetOperators(solver->ksp, matrix, matrix));
  PetscCall(MatCreateVecs(matrix, &solver->change, &solver->residual));
  return MatDestroy(&matrix);
}

PetscErrorCode momentum_solver_create(const Space *space, bool has_convection, double tolerance,
                                      MomentumSolver **solver) {
  return create_solver(space, DIM, has_convection, tolerance, solver);
}

PetscErrorCode momentum_solver_create_for_scalar(const Space *space, double tolerance,
                                                 MomentumSolver **solver) {
  return create_solver(space, 1, false, tolerance, solver);
}

void momentum_solver_destroy(MomentumSolver **destroyed) {
  MomentumSolver *solver = *destroyed;
  if (!solver)
    return;
  (void)KSPDestroy(&solver->ksp);
  (void)PCDestroy(&solver->component_preconditioner);
  (void)MatDestroy(&solver->component_matrix);
  Vec *const vectors[4] = {&solver->component_input, &solver->component_output, &solver->residual,
                           &solver->change};
  for (int i = 0; i < 4; i++)
    (void)VecDestroy(vectors[i]);
  viscous_lines_destroy(&solver->lines);
  assembly_destroy(&solver->assembly);
  free(solver->stiffness_bound);
  (void)PetscFree(*destroyed);
}

PetscErrorCode momentum_solver_set(MomentumSolver *solver, const double *diagonal, double step,
                                   double viscosity, double *const carrier[3],
                                   BoundaryTerms boundary) {
  solver->boundary = boundary;
  solver->diagonal = diagonal;
  solver->viscosity = viscosity;
  if (solver->has_lines)
    PetscCall(viscous_lines_update(&solver->lines, 1 / (fmax(viscosity, LEAST_VISCOSITY) * step),
                                   boundary.constrain, boundary.context));
  if (solver->has_convection)
    return assembly_set_transport(&solver->assembly, viscosity, carrier, diagonal);
  /* Tells the preconditioner that the diagonal has changed. */
  PetscCall(MatAssemblyBegin(solver->component_matrix, MAT_FINAL_ASSEMBLY));
  return MatAssemblyEnd(solver->component_matrix, MAT_FINAL_ASSEMBLY);
}

static PetscErrorCode pack(const MomentumSolver *solver, double *const fields[3], Vec packed) {
  double *values, *components[3];
  PetscCall(VecGetArrayWrite(packed, &values));
  split(solver, values, components);
  for (int l = 0; l < count_components(solver); l++) {
    memcpy(components[l], fields[l], sizeof(double) * solver->space->size);
    level_clear_ghosts(&solver->space->levels[0], components[l]);
  }
  return VecRestoreArrayWrite(packed, &values);
}

static PetscErrorCode add_change(const MomentumSolver *solver, double *const velocity[3]) {
  double *values, *components[3];
  PetscCall(VecGetArray(solver->change, &values));
  split(solver, values, components);
  if (solver->count > 1)
    space_share_vector(solver->space, components);
  else
    space_share(solver->space, 1, components);
  for (int l = 0; l < count_components(solver); l++)
    for (int32_t i = 0, count = solver->space->size / LANES; i < count; i++)
      ((Lanes *)velocity[l])[i] += ((const Lanes *)components[l])[i];
  return VecRestoreArray(solver->change, &values);
}

/* Replaces A u by the owned form of b - A u, and tells whether that is more than rounding. */
static PetscErrorCode form_residual(const MomentumSolver *solver, double *const b[3],
                                    bool *matters) {
  const Space *space = solver->space;
  const Lanes *owned_mass = (const Lanes *)space->owned_mass;
  double *values, *residuals[3];
  PetscCall(VecGetArray(solver->residual, &values));
  split(solver, values, residuals);
  Lanes b_squared = lanes_of(0), residual_squared = lanes_of(0);
  for (int l = 0; l < count_components(solver); l++)
    for (int32_t i = 0, count = space->size / LANES; i < count; i++) {
      const Lanes source = lanes_where_positive(owned_mass[i], ((const Lanes *)b[l])[i]);
      const Lanes residual = ((Lanes *)residuals[l])[i] = source - ((Lanes *)residuals[l])[i];
      b_squared += source * source;
      residual_squared += residual * residual;
    }
  double squares[2] = {lanes_total(b_squared), lanes_total(residual_squared)};
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, squares, 2, MPI_DOUBLE, MPI_SUM, space->comm));
  *matters = squares[1] > 1e-28 * squares[0];
  return VecRestoreArray(solver->residual, &values);
}

PetscErrorCode momentum_solve(MomentumSolver *solver, double *const b[3],
                              double *const velocity[3]) {
  bool matters = false;
  KSPConvergedReason reason;
  PetscCall(pack(solver, velocity, solver->change));
  PetscCall(apply_to_components(solver, false, solver->change, solver->residual));
  solver->boundary.constrain(solver->boundary.context, b);
  PetscCall(form_residual(solver, b, &matters));
  if (!matters)
    return 0;
  PetscCall(KSPSolve(solver->ksp, solver->residual, solver->change));
  PetscCall(KSPGetConvergedReason(solver->ksp, &reason));
  if (reason < 0)
    return error_raise(ERROR_DIVERGED,
                       "the %s solve failed (%s). Lower time.step, or choose another solver "
                       "with -momentum_ksp_type",
                       solver->count > 1 ? "momentum" : "scalar's", KSPConvergedReasons[reason]);
  return add_change(solver, velocity);
}
