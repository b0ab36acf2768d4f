#include "linear/pressure_solver.h"

#include "base/ranks.h"
#include "fem/operators.h"
#include "fem/parts.h"
#include "linear/multigrid.h"

enum { MOST_ITERATIONS = 500 };

/* On fewer, messages cost little, and the cycle stays the same on any number of ranks. */
enum { FEWEST_LEAN_RANKS = 64 };

/* In a closed part, rounding leaves the residual a sum that no pressure removes, and on which
 * conjugate gradients break down. A solve that is to gain more than this starts afresh on the way.
 */
static const double LARGEST_GAIN = 1e-10, GAIN_OF_FIRST_STAGE = 1e-7;

struct PressureSolver {
  const Space *space;
  bool has_fixed_nodes, has_closed_parts;
  bool *is_closed;      /* for each part: whether it has no fixed node */
  bool has_ksp_options; /* then the KSP does every iteration, so that they all take effect */
  bool has_own_cycle;   /* no option changes the V-cycle, so cycle.h can stand in for PCMG */
  Multigrid multigrid;
  KSP ksp;
  Vec residual, correction; /* without arrays of their own */
  double *correction_values;
  double *shares; /* of the coming b at the shared nodes, beyond what that field holds */
};

static PetscErrorCode find_options(bool *for_ksp, bool *for_multigrid, bool *for_cycle) {
  char *options;
  PetscCall(PetscOptionsGetAll(NULL, &options));
  *for_ksp = strcasestr(options, "-pressure_ksp_") != NULL;
  *for_cycle = strcasestr(options, "-pressure_pc_mg") || strcasestr(options, "-pressure_mg_");
  *for_multigrid = *for_cycle || strcasestr(options, "-pressure_pc_");
  return PetscFree(options);
}

static PetscErrorCode find_closed_parts(PressureSolver *solver, const double *is_fixed) {
  const Space *space = solver->space;
  PetscCall(PetscMalloc1(space->part_count, &solver->is_closed));
  if (is_fixed)
    parts_sum(space, is_fixed, is_fixed, space->part_sums);
  for (int32_t part = 0; part < space->part_count; part++) {
    solver->is_closed[part] = !is_fixed || space->part_sums[part] == 0;
    solver->has_closed_parts |= solver->is_closed[part];
  }
  solver->has_fixed_nodes = is_fixed;
  return 0;
}

PetscErrorCode pressure_solver_create(const Space *space, const double *is_fixed,
                                      PressureSolver **created) {
  PetscCall(PetscNew(created));
  PressureSolver *solver = *created;
  solver->space = space;
  PetscCall(find_closed_parts(solver, is_fixed));
  PetscCall(space_new_field(space, &solver->correction_values));
  PetscCall(PetscCalloc1(space->levels[0].halo.shared_count, &solver->shares));
  PetscCall(
      VecCreateMPIWithArray(space->comm, 1, space->size, PETSC_DECIDE, NULL, &solver->residual));
  PetscCall(VecCreateMPIWithArray(space->comm, 1, space->size, PETSC_DECIDE,
                                  solver->correction_values, &solver->correction));
  PetscCall(KSPCreate(space->comm, &solver->ksp));
  PetscCall(KSPSetOptionsPrefix(solver->ksp, "pressure_"));
  PetscCall(KSPSetType(solver->ksp, KSPCG));
  PetscCall(KSPSetNormType(solver->ksp, KSP_NORM_UNPRECONDITIONED));
  PetscCall(KSPSetTolerances(solver->ksp, 0, PETSC_DEFAULT, PETSC_DEFAULT, MOST_ITERATIONS));
  bool has_multigrid_options = false, has_cycle_options = false;
  PetscCall(find_options(&solver->has_ksp_options, &has_multigrid_options, &has_cycle_options));
  PetscCall(multigrid_create(space, is_fixed, solver->is_closed, has_multigrid_options, solver->ksp,
                             &solver->multigrid));
  PetscCall(KSPSetFromOptions(solver->ksp));
  PC pc;
  PetscBool is_multigrid;
  PetscCall(KSPGetPC(solver->ksp, &pc));
  PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCMG, &is_multigrid));
  solver->has_own_cycle = is_multigrid && !has_cycle_options && solver->multigrid.level_count > 1;
  PetscBool is_lean = (PetscBool)(rank_count(space->comm) >= FEWEST_LEAN_RANKS);
  PetscCall(PetscOptionsGetBool(NULL, "pressure_", "-lean_cycle", &is_lean, NULL));
  /* Otherwise the first KSPSolve does it, and after an adaptation there may be none. */
  if (!solver->has_own_cycle || solver->has_ksp_options)
    return KSPSetUp(solver->ksp);
  solver->multigrid.cycle.is_lean = is_lean;
  return coarsest_set_up(&solver->multigrid.coarsest, is_lean);
}

void pressure_solver_destroy(PressureSolver **solver) {
  if (!*solver)
    return;
  (void)KSPDestroy(&(*solver)->ksp);
  (void)VecDestroy(&(*solver)->residual);
  (void)VecDestroy(&(*solver)->correction);
  multigrid_destroy(&(*solver)->multigrid);
  free((*solver)->correction_values);
  (void)PetscFree((*solver)->shares);
  (void)PetscFree((*solver)->is_closed);
  (void)PetscFree(*solver);
}

void pressure_remove_means(const PressureSolver *solver, double *pressure) {
  if (solver->has_closed_parts)
    parts_remove_means(solver->space, solver->is_closed, pressure);
}

bool pressure_solver_is_direct(const PressureSolver *solver) {
  return solver->multigrid.is_exact && !solver->has_fixed_nodes && !solver->has_ksp_options;
}

PetscErrorCode pressure_solve_directly(PressureSolver *solver, double *field) {
  PetscCall(separable_solve(solver->multigrid.separable, field, field));
  space_share(solver->space, 1, &field);
  return 0;
}

bool pressure_solver_is_lean(const PressureSolver *solver) {
  return solver->multigrid.cycle.is_lean;
}

void pressure_take_shares(PressureSolver *solver, double *b) {
  const Level *level = &solver->space->levels[0];
  for (int32_t i = 0; i < level->halo.shared_count; i++) {
    double *entry = b + level->skeleton_start + level->halo.shared[i];
    solver->shares[i] = *entry;
    *entry = 0;
  }
}

enum { SUM_COUNT = 5 };

/* For the finishers that add up terms of b and of the product K x. */
typedef struct {
  Lanes sums[SUM_COUNT];
  const Lanes *x, *owned_mass, *is_free;
  Lanes *b;
} Terms;

/* Positive at the nodes that count in a norm. */
KERNEL_INLINE Lanes counts_at(const Terms *terms, size_t node) {
  return terms->is_free ? terms->owned_mass[node] * terms->is_free[node] : terms->owned_mass[node];
}

static void sum_terms(const PressureSolver *solver, Operator stiffness, RunFinisher finish,
                      const double *x, double *b, double sums[SUM_COUNT]) {
  const Space *space = solver->space;
  Terms terms = {.x = (const Lanes *)x, .owned_mass = (const Lanes *)space->owned_mass};
  terms.b = (Lanes *)b;
  if (solver->has_fixed_nodes)
    terms.is_free = (const Lanes *)solver->multigrid.levels[0].inverse_bound;
  operator_apply_to(&space->levels[0], stiffness, x, finish, &terms, b);
  for (int i = 0; i < SUM_COUNT; i++)
    sums[i] += lanes_total(terms.sums[i]);
  MPI_Allreduce(MPI_IN_PLACE, sums, SUM_COUNT, MPI_DOUBLE, MPI_SUM, space->comm);
}

enum { B_SQUARED, RESIDUAL_SQUARED, RESIDUAL_SUM };

static void subtract_product(const NodeRun *run, void *context) {
  Terms *kept = context, terms = *kept;
  for (size_t i = 0, node = run->first; i < run->count; i++, node++) {
    const Lanes counts = counts_at(&terms, run->first_coefficient + i);
    const Lanes b = lanes_where_positive(counts, terms.b[node]);
    terms.b[node] -= run->sums[0][i];
    const Lanes residual = lanes_where_positive(counts, terms.b[node]);
    terms.sums[B_SQUARED] += b * b;
    terms.sums[RESIDUAL_SQUARED] += residual * residual;
    terms.sums[RESIDUAL_SUM] += residual;
  }
  memcpy(kept->sums, terms.sums, sizeof terms.sums);
}

typedef struct {
  double b, residual, residual_sum;
} Norms;

/* Replaces b by b - K pressure, with its ghosts filled. Shared entries of b join the sweep's sums,
 * whose one exchange then does both. */
static Norms form_residual(const PressureSolver *solver, double *b, const double *pressure) {
  const Laplacian *finest = &solver->multigrid.levels[0];
  const Level *level = finest->level;
  double sums[SUM_COUNT] = {0}, *skeleton = b + level->skeleton_start;
  laplacian_mask(finest, b);
  for (int32_t i = 0; i < level->halo.shared_count; i++) {
    const int32_t node = level->halo.shared[i];
    sums[B_SQUARED] += skeleton[node] * skeleton[node];
    level->sums[node] = -skeleton[node] - solver->shares[i];
    skeleton[node] = solver->shares[i] = 0;
  }
  sum_terms(solver, OPERATOR_STIFFNESS, subtract_product, pressure, b, sums);
  laplacian_clear_fixed(finest, b);
  return (Norms){sqrt(sums[B_SQUARED]), sqrt(sums[RESIDUAL_SQUARED]), sums[RESIDUAL_SUM]};
}

static void add_scaled(const Space *space, double factor, const double *addend, double *field) {
  for (int32_t i = 0, count = space->size / LANES; i < count; i++)
    ((Lanes *)field)[i] += factor * ((const Lanes *)addend)[i];
}

enum { X_B = B_SQUARED + 1, X_PRODUCT, B_PRODUCT, PRODUCT_SQUARED };

static void take_dot_products(const NodeRun *run, void *context) {
  Terms *kept = context, terms = *kept;
  for (size_t i = 0, node = run->first; i < run->count; i++, node++) {
    const Lanes counts = counts_at(&terms, run->first_coefficient + i);
    const Lanes product = lanes_where_positive(counts, run->sums[0][i]);
    const Lanes b = lanes_where_positive(counts, terms.b[node]);
    terms.sums[B_SQUARED] += b * b;
    terms.sums[X_B] += terms.x[node] * b;
    terms.sums[X_PRODUCT] += terms.x[node] * product;
    terms.sums[B_PRODUCT] += b * product;
    terms.sums[PRODUCT_SQUARED] += product * product;
  }
  memcpy(kept->sums, terms.sums, sizeof terms.sums);
}

static PetscErrorCode apply_cycle(PressureSolver *solver, int degree, double *residual) {
  if (solver->has_own_cycle)
    return cycle_apply(&solver->multigrid.cycle, degree, residual, solver->correction_values);
  PC cycle;
  level_clear_ghosts(&solver->space->levels[0], residual);
  PetscCall(KSPGetPC(solver->ksp, &cycle));
  PetscCall(PCApply(cycle, solver->residual, solver->correction));
  space_share(solver->space, 1, &solver->correction_values);
  return 0;
}

PetscErrorCode pressure_precondition(PressureSolver *solver, double *residual,
                                     const double **correction) {
  *correction = solver->correction_values;
  PetscCall(VecPlaceArray(solver->residual, residual));
  if (solver->has_own_cycle)
    space_share(solver->space, 1, &residual);
  PetscCall(apply_cycle(solver, 0, residual));
  level_clear_ghosts(&solver->space->levels[0], residual);
  return VecResetArray(solver->residual);
}

/* The first iteration of conjugate gradients, in one pass and one reduction where the KSP takes ten
 * and four. It leaves the residual as it was, and updates only its norm. The stored stencils tell
 * that well enough down to 1e-4 of the old one. */
static PetscErrorCode iterate_once(PressureSolver *solver, int degree, double *residual,
                                   double *norm, double *length) {
  double sums[SUM_COUNT] = {0};
  PetscCall(apply_cycle(solver, degree, residual));
  sum_terms(solver, OPERATOR_ROUGH_STIFFNESS, take_dot_products, solver->correction_values,
            residual, sums);
  *length = sums[X_PRODUCT] > 0 ? sums[X_B] / sums[X_PRODUCT] : 0;
  const double change = *length * (*length * sums[PRODUCT_SQUARED] - 2 * sums[B_PRODUCT]);
  *norm = fmax(sqrt(fmax(sums[B_SQUARED] + change, 0)), 1e-4 * sqrt(sums[B_SQUARED]));
  return 0;
}

static PetscErrorCode iterate_to_target(PressureSolver *solver, bool has_guess, double target,
                                        double *norm, int *iterations) {
  PetscInt count;
  KSPConvergedReason reason;
  PetscCall(KSPSetTolerances(solver->ksp, PETSC_DEFAULT, target, PETSC_DEFAULT, PETSC_DEFAULT));
  PetscCall(KSPSetInitialGuessNonzero(solver->ksp, (PetscBool)has_guess));
  PetscCall(KSPSolve(solver->ksp, solver->residual, solver->correction));
  PetscCall(KSPGetIterationNumber(solver->ksp, &count));
  PetscCall(KSPGetConvergedReason(solver->ksp, &reason));
  PetscCall(KSPGetResidualNorm(solver->ksp, norm));
  *iterations += (int)count;
  if (reason < 0)
    return error_raise(ERROR_DIVERGED,
                       "the pressure solve failed after %d iterations (%s). Raise "
                       "pressure.tolerance, or use less distorted cells",
                       *iterations, KSPConvergedReasons[reason]);
  space_share(solver->space, 1, &solver->correction_values);
  return 0;
}

/* Adds to the pressure what takes the residual from its norm to the target. */
static PetscErrorCode reduce_residual(PressureSolver *solver, double *residual, Norms norms,
                                      double target, StoppingRule rule, double *pressure,
                                      double *norm, int *iterations) {
  const Space *space = solver->space;
  if (solver->has_closed_parts &&
      (space->part_count > 1 || fabs(norms.residual_sum) > 1e-3 * target)) {
    level_clear_ghosts(&space->levels[0], residual);
    parts_remove_totals(space, solver->is_closed, residual);
    space_share(space, 1, &residual);
  }
  double length = 1;
  *norm = norms.residual;
  const bool starts_fused = rule.expects_one_iteration && !solver->has_ksp_options;
  PetscCall(VecPlaceArray(solver->residual, residual));
  *iterations += starts_fused;
  const int degree =
      solver->has_own_cycle ? multigrid_lower_degree(&solver->multigrid, target / *norm) : 0;
  if (starts_fused && degree == 0 && rule.trusted_convergence > 0 &&
      rule.trusted_convergence * *norm <= target) {
    PetscCall(apply_cycle(solver, 0, residual));
    *norm *= rule.trusted_convergence;
  } else if (starts_fused) {
    PetscCall(iterate_once(solver, degree, residual, norm, &length));
  }
  if (*norm > target) {
    level_clear_ghosts(&space->levels[0], residual);
    if (starts_fused) {
      level_clear_ghosts(&space->levels[0], solver->correction_values);
      PetscCall(VecScale(solver->correction, length));
      length = 1;
    }
    PetscCall(iterate_to_target(solver, starts_fused, target, norm, iterations));
  }
  PetscCall(VecResetArray(solver->residual));
  add_scaled(space, length, solver->correction_values, pressure);
  return 0;
}

PetscErrorCode pressure_solve(PressureSolver *solver, double *b, StoppingRule rule,
                              double *pressure, SolveReport *report) {
  Norms norms = form_residual(solver, b, pressure);
  const double first_norm = norms.residual;
  *report = (SolveReport){0};
  if (!isfinite(first_norm)) {
    add_scaled(solver->space, NAN, solver->space->inverse_mass, pressure);
    return 0;
  }
  /* Rounding sets a floor, which for a zero b only the guess's residual shows. */
  const double attainable = fmax(rule.absolute, 1e-14 * first_norm);
  const double target =
      fmax(fmin(rule.relative * norms.b, rule.reduction * first_norm), attainable);
  if (first_norm <= target)
    return 0;
  double norm = first_norm;
  if (solver->has_closed_parts && target < LARGEST_GAIN * first_norm) {
    PetscCall(reduce_residual(solver, b, norms, GAIN_OF_FIRST_STAGE * first_norm, (StoppingRule){0},
                              pressure, &norm, &report->iterations));
    norms = form_residual(solver, b, solver->correction_values);
    norm = norms.residual;
    rule.expects_one_iteration = false;
  }
  if (norm > target)
    PetscCall(
        reduce_residual(solver, b, norms, target, rule, pressure, &norm, &report->iterations));
  report->convergence = pow(norm / first_norm, 1.0 / PetscMax(report->iterations, 1));
  return 0;
}
