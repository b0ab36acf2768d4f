#include "linear/pressure_solver.h"

#include "fem/kernels.h"
#include "linear/multigrid.h"

enum { MOST_ITERATIONS = 500 };

struct PressureSolver {
  const Space *space;
  bool is_singular;
  Multigrid multigrid;
  KSP ksp;
  Vec residual, correction; /* without arrays of their own */
  double *correction_values;
};

/* Stretched cells need a smoother whose degree grows with the stretch. */
static int choose_smoother_degree(const Space *space) {
  return (int)fmin(fmax(round(0.65 * space->stretch + 0.6), 2), MAX_SMOOTHER_DEGREE);
}

PetscErrorCode pressure_solver_create(const Space *space, const double *is_fixed,
                                      PressureSolver **created) {
  PetscCall(PetscNew(created));
  PressureSolver *solver = *created;
  solver->space = space;
  solver->is_singular = !is_fixed;
  PetscCall(space_new_field(space, &solver->correction_values));
  PetscCall(
      VecCreateMPIWithArray(space->comm, 1, space->size, PETSC_DECIDE, NULL, &solver->residual));
  PetscCall(VecCreateMPIWithArray(space->comm, 1, space->size, PETSC_DECIDE,
                                  solver->correction_values, &solver->correction));
  PetscCall(KSPCreate(space->comm, &solver->ksp));
  PetscCall(KSPSetOptionsPrefix(solver->ksp, "pressure_"));
  PetscCall(KSPSetType(solver->ksp, KSPCG));
  PetscCall(KSPSetNormType(solver->ksp, KSP_NORM_UNPRECONDITIONED));
  PetscCall(KSPSetTolerances(solver->ksp, 0, PETSC_DEFAULT, PETSC_DEFAULT, MOST_ITERATIONS));
  PetscCall(multigrid_create(space, is_fixed, choose_smoother_degree(space), solver->ksp,
                             &solver->multigrid));
  PetscCall(KSPSetFromOptions(solver->ksp));
  return KSPSetUp(solver->ksp);
}

void pressure_solver_destroy(PressureSolver **solver) {
  if (!*solver)
    return;
  (void)KSPDestroy(&(*solver)->ksp);
  (void)VecDestroy(&(*solver)->residual);
  (void)VecDestroy(&(*solver)->correction);
  multigrid_destroy(&(*solver)->multigrid);
  free((*solver)->correction_values);
  (void)PetscFree(*solver);
}

typedef struct {
  Lanes b_squared, residual_squared, residual_sum;
  Lanes *b;
  const Lanes *owned_mass, *is_free;
} ResidualSums;

static void subtract_product(const NodeRun *run, void *context) {
  ResidualSums *state = context, sums = *state;
  for (size_t i = 0, node = run->first; i < run->count; i++, node++) {
    const Lanes counts =
        sums.is_free ? sums.owned_mass[node] * sums.is_free[node] : sums.owned_mass[node];
    const Lanes b = lanes_where_positive(counts, sums.b[node]);
    const Lanes residual = lanes_where_positive(counts, b - run->sums[0][i]);
    sums.b[node] = residual;
    sums.b_squared += b * b;
    sums.residual_squared += residual * residual;
    sums.residual_sum += residual;
  }
  *state = sums;
}

typedef struct {
  double b, residual, residual_sum;
} Norms;

/* Replaces b by the owned form of b - K pressure. */
static Norms form_residual(const PressureSolver *solver, double *b, const double *pressure) {
  const Space *space = solver->space;
  ResidualSums sums = {.owned_mass = (const Lanes *)space->owned_mass};
  sums.b = (Lanes *)b;
  if (!solver->is_singular)
    sums.is_free = (const Lanes *)solver->multigrid.levels[0].inverse_bound;
  sweep_run(&space->levels[0], &(Sweep){.input_count = 1,
                                        .output_count = 1,
                                        .inputs = {pressure},
                                        .box_kernel = box_stiffness,
                                        .curved_kernel = curved_stiffness,
                                        .finish = subtract_product,
                                        .finish_context = &sums});
  double totals[3] = {lanes_total(sums.b_squared), lanes_total(sums.residual_squared),
                      lanes_total(sums.residual_sum)};
  MPI_Allreduce(MPI_IN_PLACE, totals, 3, MPI_DOUBLE, MPI_SUM, space->comm);
  return (Norms){sqrt(totals[0]), sqrt(totals[1]), totals[2]};
}

static void add_scaled(const Space *space, double factor, const double *addend, double *field) {
  for (int32_t i = 0, count = space->size / LANES; i < count; i++)
    ((Lanes *)field)[i] += factor * ((const Lanes *)addend)[i];
}

static PetscErrorCode solve_for_correction(PressureSolver *solver, double *residual, double target,
                                           SolveReport *report) {
  PetscInt count;
  KSPConvergedReason reason;
  PetscCall(KSPSetTolerances(solver->ksp, PETSC_DEFAULT, target, PETSC_DEFAULT, PETSC_DEFAULT));
  PetscCall(VecPlaceArray(solver->residual, residual));
  PetscCall(KSPSolve(solver->ksp, solver->residual, solver->correction));
  PetscCall(VecResetArray(solver->residual));
  PetscCall(KSPGetIterationNumber(solver->ksp, &count));
  PetscCall(KSPGetConvergedReason(solver->ksp, &reason));
  report->iterations = (int)count;
  if (reason < 0)
    return error_raise(ERROR_DIVERGED,
                       "the pressure solve failed after %d iterations (%s). Raise "
                       "pressure.tolerance, or use less stretched cells",
                       report->iterations, KSPConvergedReasons[reason]);
  return 0;
}

PetscErrorCode pressure_solve(PressureSolver *solver, double *b, StoppingRule rule,
                              double *pressure, SolveReport *report) {
  const Space *space = solver->space;
  const Norms norms = form_residual(solver, b, pressure);
  *report = (SolveReport){0};
  if (!isfinite(norms.residual)) {
    add_scaled(space, NAN, space->inverse_mass, pressure);
    return 0;
  }
  /* Rounding sets a floor, which for a zero b only the guess's residual shows. */
  const double attainable = fmax(rule.absolute, 1e-14 * norms.residual);
  const double target =
      fmax(fmin(rule.relative * norms.b, rule.reduction * norms.residual), attainable);
  if (norms.residual <= target)
    return 0;
  if (solver->is_singular && fabs(norms.residual_sum) > 1e-3 * target)
    add_scaled(space, -norms.residual_sum / space->volume, space->owned_mass, b);
  PetscCall(solve_for_correction(solver, b, target, report));
  PetscReal last_residual;
  PetscCall(KSPGetResidualNorm(solver->ksp, &last_residual));
  report->convergence = pow(last_residual / norms.residual, 1.0 / PetscMax(report->iterations, 1));
  space_share(space, 1, &solver->correction_values);
  add_scaled(space, 1, solver->correction_values, pressure);
  return 0;
}
