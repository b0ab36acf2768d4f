/* Measurements from inside the solver, as lines of "NAME VALUE..." for bench.py.
 *
 *   solver-bench kernels|multigrid|iterations|counts|exchange CASE.yaml [KEY=VALUE]... */
#include "base/list.h"
#include "base/log.h"
#include "base/ranks.h"
#include "case/case_file.h"
#include "fem/assembly.h"
#include "fem/parts.h"
#include "fem/space_create.h"
#include "flow/flow.h"
#include "forest/forest_create.h"
#include "geometry/coarse_mesh_create.h"
#include "kernel_bench.h"
#include "linear/pressure_solver.h"
#include <petscksp.h>
#include <sys/resource.h>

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

/* For each step of the run's second half, on the busiest rank. The median of their seconds comes
 * last. */
static PetscErrorCode measure_counts(Flow *flow, double end) {
  double before[4], counts[5];
  while (flow_status(flow)->time < end / 2)
    PetscCall(flow_advance(flow, end));
  const int64_t first_step = flow_status(flow)->step;
  read_counters(flow, before);
  List seconds = LIST_OF(double);
  while (flow_status(flow)->time < end) {
    const double start = MPI_Wtime();
    PetscCall(flow_advance(flow, end));
    *(double *)list_push(&seconds) = MPI_Wtime() - start;
  }
  PetscCall(PetscSortReal((PetscInt)seconds.count, seconds.items));
  read_counters(flow, counts);
  for (int i = 0; i < 4; i++)
    counts[i] = (counts[i] - before[i]) / (double)(flow_status(flow)->step - first_step);
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  counts[4] = 1024.0 * (double)usage.ru_maxrss;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, counts, 5, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD));
  log_info("counts %g %g %g %g %g %g", counts[0], counts[1], counts[2], counts[3], counts[4],
           ITEMS(double, seconds)[seconds.count / 2]);
  list_reset(&seconds);
  return 0;
}

enum { EXCHANGES = 50, LONG_MESSAGE = 1 << 15 };

static void exchange(void *bytes) {
  static char sent[LONG_MESSAGE], received[LONG_MESSAGE];
  const int other = 1 - rank_of(PETSC_COMM_WORLD), count = *(int *)bytes;
  for (int i = 0; i < EXCHANGES; i++)
    MPI_Sendrecv(sent, count, MPI_BYTE, other, 0, received, count, MPI_BYTE, other, 0,
                 PETSC_COMM_WORLD, MPI_STATUS_IGNORE);
}

/* Between two ranks: the seconds for a message each way, and for each byte in it. */
static void measure_exchange(void) {
  const double message = best_seconds(exchange, &(int){1}) / EXCHANGES;
  const double whole = best_seconds(exchange, &(int){LONG_MESSAGE}) / EXCHANGES;
  log_info("exchange %g %g", message, (whole - message) / (LONG_MESSAGE));
}

static PetscErrorCode measure_flow(const char *what, const Case *settings, Forest *forest) {
  Flow *flow;
  PetscCall(flow_create(settings, forest, &flow));
  PetscCall(flow_start(flow));
  if (strcmp(what, "kernels") == 0)
    PetscCall(kernel_bench_run(flow_space(flow)));
  else if (strcmp(what, "multigrid") == 0)
    PetscCall(measure_multigrid(flow));
  else if (strcmp(what, "exchange") == 0)
    measure_exchange();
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
