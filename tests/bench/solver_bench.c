/* Measurements from inside the solver, as lines of "NAME VALUE..." for bench.py.
 *
 *   solver-bench kernels|multigrid|iterations|counts CASE.yaml [KEY=VALUE]... */
#include "base/log.h"
#include "case/case_file.h"
#include "fem/assembly.h"
#include "fem/operators.h"
#include "fem/parts.h"
#include "fem/space_create.h"
#include "flow/flow.h"
#include "forest/forest_create.h"
#include "geometry/coarse_mesh_create.h"
#include "linear/pressure_solver.h"
#include <petscksp.h>
#include <sys/resource.h>

enum { REPEATS = 7 };

typedef void (*Work)(void *context);

/* The least time over the repeats, with all ranks working at once. */
static double best_seconds(Work work, void *context) {
  double best = INFINITY;
  for (int i = 0; i < REPEATS; i++) {
    MPI_Barrier(PETSC_COMM_WORLD);
    const double start = MPI_Wtime();
    work(context);
    MPI_Barrier(PETSC_COMM_WORLD);
    best = fmin(best, MPI_Wtime() - start);
  }
  return best;
}

typedef struct {
  const Space *space;
  double *fields[6];
  Operator which;
  Sweep sweep;
} Kernels;

static void triad(void *context) {
  const Kernels *kernels = context;
  for (int half = 0; half < 6; half += 3) {
    Lanes *a = (Lanes *)kernels->fields[half];
    const Lanes *b = (Lanes *)kernels->fields[half + 1], *c = (Lanes *)kernels->fields[half + 2];
    for (int32_t i = 0, size = kernels->space->size / LANES; i < size; i++)
      a[i] = b[i] + 0.5 * c[i];
  }
}

enum { CHAINS = 12, CHAIN_LENGTH = 2000000 };

static void multiply_and_add(void *result) {
  Lanes chains[CHAINS];
  const Lanes factor = lanes_of(*(double *)result > 0 ? 0.5 : 0.25);
  for (int i = 0; i < CHAINS; i++)
    chains[i] = lanes_of(i);
  for (int round = 0; round < CHAIN_LENGTH; round++) {
    UNROLLED for (int i = 0; i < CHAINS; i++) chains[i] = chains[i] * factor + 1;
  }
  for (int i = 0; i < CHAINS; i++)
    *(double *)result += lanes_total(chains[i]);
}

static void run_sweep(void *context) {
  const Kernels *kernels = context;
  operator_apply(&kernels->space->levels[0], kernels->which, kernels->sweep);
}

static PetscErrorCode measure_kernels(const Space *space, const char *prefix) {
  const struct {
    const char *name;
    Operator which;
  } list[] = {{"stiffness", OPERATOR_STIFFNESS},
              {"stencil", OPERATOR_ROUGH_STIFFNESS},
              {"gradient", OPERATOR_GRADIENT},
              {"divergence", OPERATOR_DIVERGENCE},
              {"momentum", OPERATOR_MOMENTUM}};
  Kernels kernels = {.space = space};
  MomentumTerms terms = {.form = FORM_SKEW, .viscosity = 1e-3};
  for (int i = 0; i < 6; i++) {
    PetscCall(space_new_field(space, &kernels.fields[i]));
    PetscCall(PetscArraycpy(kernels.fields[i], space->inverse_mass, space->size));
  }
  double sum = 1;
  log_info("bytes_per_second %g", 48.0 * space->size / best_seconds(triad, &kernels));
  const double seconds = best_seconds(multiply_and_add, &sum);
  log_info("flops_per_second %g %g", 2.0 * LANES * CHAINS * CHAIN_LENGTH / seconds, sum);
  const double cells = space->forest->leaf_count * pow(space->block, 3);
  for (size_t i = 0; i < sizeof list / sizeof *list; i++) {
    kernels.which = list[i].which;
    kernels.sweep = (Sweep){.inputs = {kernels.fields[0], kernels.fields[1], kernels.fields[2]},
                            .kernel_context = &terms,
                            .finish = sweep_store,
                            .finish_context = kernels.fields + 3};
    log_info("%s%s %g", prefix, list[i].name, best_seconds(run_sweep, &kernels) / cells);
  }
  for (int i = 0; i < 6; i++)
    free(kernels.fields[i]);
  return 0;
}

/* An extruded mesh then serves for the general curved kernels too. */
static PetscErrorCode measure_with_and_without_prisms(const Space *space) {
  if (space->batches.items[0].prism)
    PetscCall(measure_kernels(space, "prism_"));
  for (int32_t i = 0; i < space->batches.count; i++) {
    free(space->batches.items[i].prism);
    space->batches.items[i].prism = NULL;
  }
  return measure_kernels(space, "");
}

typedef struct {
  const Space *space;
  PressureSolver *solver;
  KSP algebraic;
  Vec b, x;
  double *source, *work, *pressure;
  SolveReport report;
} Solves;

static void solve_geometrically(void *context) {
  Solves *solves = context;
  memcpy(solves->work, solves->source, sizeof(double) * solves->space->size);
  memset(solves->pressure, 0, sizeof(double) * solves->space->size);
  PetscCallAbort(PETSC_COMM_WORLD, pressure_solve(solves->solver, solves->work,
                                                  (StoppingRule){.relative = 1e-6, .reduction = 1},
                                                  solves->pressure, &solves->report));
}

static void solve_algebraically(void *context) {
  const Solves *solves = context;
  PetscCallAbort(PETSC_COMM_WORLD, KSPSolve(solves->algebraic, solves->b, solves->x));
}

/* The right-hand side belongs to the x velocity of the started flow. Set-up is left out for both.
 */
static PetscErrorCode measure_multigrid(const Flow *flow) {
  const Space *space = flow_space(flow);
  Solves solves = {.space = space};
  Assembly assembly;
  PC pc;
  PetscInt iterations;
  PetscCall(space_new_field(space, &solves.source));
  PetscCall(space_new_field(space, &solves.work));
  PetscCall(space_new_field(space, &solves.pressure));
  PetscCall(PetscArraycpy(solves.source, flow_velocity(flow, 0), space->size));
  parts_remove_means(space, NULL, solves.source);
  for (int32_t i = 0; i < space->size; i++)
    solves.source[i] *= space->owned_mass[i];
  PetscCall(pressure_solver_create(space, NULL, &solves.solver));
  double seconds = best_seconds(solve_geometrically, &solves);
  log_info("geometric %g %d", seconds, solves.report.iterations);

  PetscCall(assembly_create(space, 0, NULL, &assembly));
  PetscCall(assembly_set_stiffness(&assembly));
  PetscCall(
      VecCreateMPIWithArray(space->comm, 1, space->size, PETSC_DECIDE, solves.source, &solves.b));
  PetscCall(VecDuplicate(solves.b, &solves.x));
  PetscCall(KSPCreate(space->comm, &solves.algebraic));
  PetscCall(KSPSetOperators(solves.algebraic, assembly.matrix, assembly.matrix));
  PetscCall(KSPSetType(solves.algebraic, KSPCG));
  PetscCall(KSPSetNormType(solves.algebraic, KSP_NORM_UNPRECONDITIONED));
  PetscCall(KSPSetTolerances(solves.algebraic, 1e-6, 0, PETSC_DEFAULT, 100));
  PetscCall(KSPSetErrorIfNotConverged(solves.algebraic, PETSC_TRUE));
  PetscCall(KSPGetPC(solves.algebraic, &pc));
  PetscCall(PCSetType(pc, PCGAMG));
  PetscCall(PetscOptionsSetValue(NULL, "-mg_coarse_pc_type", "svd")); /* the matrix is singular */
  PetscCall(KSPSetFromOptions(solves.algebraic));
  seconds = best_seconds(solve_algebraically, &solves);
  PetscCall(KSPGetIterationNumber(solves.algebraic, &iterations));
  log_info("algebraic %g %d", seconds, (int)iterations);

  PetscCall(KSPDestroy(&solves.algebraic));
  PetscCall(VecDestroy(&solves.b));
  PetscCall(VecDestroy(&solves.x));
  assembly_destroy(&assembly);
  pressure_solver_destroy(&solves.solver);
  free(solves.source);
  free(solves.work);
  free(solves.pressure);
  return 0;
}

/* From zero to 1e-8, with no fixed node. The source is the case's initial pressure. */
static PetscErrorCode measure_iterations(const Case *settings, const Forest *forest) {
  Space *space;
  PressureSolver *solver;
  double *source, *pressure;
  SolveReport report;
  PetscCall(space_create(forest, &space));
  PetscCall(space_new_field(space, &source));
  PetscCall(space_new_field(space, &pressure));
  PetscCall(space_interpolate(space, settings->initial.pressure, 0, source));
  parts_remove_means(space, NULL, source);
  for (int32_t i = 0; i < space->size; i++)
    source[i] *= space->owned_mass[i];
  PetscCall(pressure_solver_create(space, NULL, &solver));
  PetscCall(pressure_solve(solver, source, (StoppingRule){.relative = 1e-8, .reduction = 1},
                           pressure, &report));
  log_info("iterations %d", report.iterations);
  pressure_solver_destroy(&solver);
  free(source);
  free(pressure);
  space_destroy(&space);
  return 0;
}

/* PETSc's headers count the MPI calls of every file that includes them, ours too. */
static void read_counters(const Flow *flow, double counters[4]) {
  counters[0] = (double)flow_status(flow)->total_pressure_iterations;
  counters[1] = petsc_isend_ct + petsc_send_ct;
  counters[2] = petsc_isend_len + petsc_send_len;
  counters[3] = petsc_allreduce_ct;
}

/* For each step of the run's second half, on the busiest rank. */
static PetscErrorCode measure_counts(Flow *flow, double end) {
  double before[4], counts[5];
  while (flow_status(flow)->time < end / 2)
    PetscCall(flow_advance(flow, end));
  const int64_t first_step = flow_status(flow)->step;
  read_counters(flow, before);
  while (flow_status(flow)->time < end)
    PetscCall(flow_advance(flow, end));
  read_counters(flow, counts);
  for (int i = 0; i < 4; i++)
    counts[i] = (counts[i] - before[i]) / (double)(flow_status(flow)->step - first_step);
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  counts[4] = 1024.0 * (double)usage.ru_maxrss;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, counts, 5, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD));
  log_info("counts %g %g %g %g %g", counts[0], counts[1], counts[2], counts[3], counts[4]);
  return 0;
}

static PetscErrorCode measure_flow(const char *what, const Case *settings, Forest *forest) {
  Flow *flow;
  PetscCall(flow_create(settings, forest, &flow));
  PetscCall(flow_start(flow));
  if (strcmp(what, "kernels") == 0)
    PetscCall(measure_with_and_without_prisms(flow_space(flow)));
  else if (strcmp(what, "multigrid") == 0)
    PetscCall(measure_multigrid(flow));
  else
    PetscCall(measure_counts(flow, settings->time.end));
  flow_destroy(&flow);
  return 0;
}

int main(int argc, char **argv) {
  Case *settings;
  CoarseMesh *mesh;
  Forest *forest;
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCheck(argc >= 3, PETSC_COMM_WORLD, PETSC_ERR_USER, "give a measurement and a case");
  PetscCall(
      case_read(PETSC_COMM_WORLD, argv[2], argc - 3, (const char *const *)argv + 3, &settings));
  log_set_quiet(true);
  PetscCall(coarse_mesh_create(PETSC_COMM_WORLD, &settings->mesh, &mesh));
  log_set_quiet(false);
  PetscCall(forest_create(PETSC_COMM_WORLD, mesh, settings, &forest));
  if (strcmp(argv[1], "iterations") == 0) {
    PetscCall(measure_iterations(settings, forest));
    forest_destroy(&forest);
  } else {
    PetscCall(measure_flow(argv[1], settings, forest));
  }
  coarse_mesh_destroy(&mesh);
  case_destroy(&settings);
  return (int)PetscFinalize();
}
