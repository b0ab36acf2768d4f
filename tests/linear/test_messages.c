/* The V-cycle saves exchanges. What it sends, and that the ranks agree without the others. */
#include "base/ranks.h"
#include "fem/parts.h"
#include "known_solution.h"
#include "linear/algebraic.h"
#include "linear/multigrid.h"
#include "support/suite.h"

static const char *const MESHES[] = {"{box: {cells: [16, 16, 16]}, block: 4, regions: [{where: 'x "
                                     "+ y + z < 0.8'}]}",
                                     "{box: {cells: [4, 4, 4]}, degree: 4, block: 2, regions: "
                                     "[{where: 'x + y + z < 0.8'}]}",
                                     "{box: {cells: [8, 8, 8]}, block: 8}", /* leaves ranks empty */
                                     "{box: {cells: [32, 32, 32]}, block: 2, regions: [{where: 'x "
                                     "+ y + z < 0.3'}]}" /* algebraic */};

enum { MESH_COUNT = sizeof MESHES / sizeof *MESHES };

static void ask_for_cycles(bool is_lean) {
  ck_ok(PetscOptionsSetValue(NULL, "-pressure_pc_type", "mg"));
  ck_ok(PetscOptionsSetValue(NULL, "-pressure_lean_cycle", is_lean ? "true" : "false"));
}

static void clear_options(void) {
  ck_ok(PetscOptionsClearValue(NULL, "-pressure_pc_type"));
  ck_ok(PetscOptionsClearValue(NULL, "-pressure_lean_cycle"));
}

START_TEST(ghosts_have_the_bits_of_their_homes) {
  MeshedSpace meshed = meshed_space_create(MESHES[_i / 2 % MESH_COUNT], 0);
  const Space *space = meshed.test.space;
  const StoppingRule rule = {.relative = 0.3, .reduction = 1, .expects_one_iteration = true};
  SolveReport report;
  double *exact = field_of(space, rough);
  ask_for_cycles(_i >= 2 * MESH_COUNT);
  double *found = solve_for(space, exact, _i % 2, rule, &report);
  clear_options();
  ck_assert_int_eq(report.iterations, 1);
  memcpy(exact, found, sizeof(double) * space->size);
  space_share(space, 1, &exact);
  for (int32_t i = 0; i < space->levels[0].ghost_count; i++) {
    const int32_t ghost = space->levels[0].skeleton_start + space->levels[0].ghosts[i];
    ck_assert_double_eq(found[ghost], exact[ghost]);
  }
  free(exact);
  free(found);
  meshed_space_destroy(&meshed);
}
END_TEST

static double dot(const Space *space, const double *owned, const double *other) {
  double sum = 0;
  for (int32_t i = 0; i < space->size; i++)
    sum += owned[i] * other[i];
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, space->comm);
  return sum;
}

static double other_rough(const double point[3], double time, int component) {
  return rough((const double[3]){point[1], point[2], point[0]}, time, component);
}

/* Conjugate gradients among bodies rely on it. */
START_TEST(the_lean_cycle_is_symmetric) {
  MeshedSpace meshed = meshed_space_create(MESHES[_i], 0);
  const Space *space = meshed.test.space;
  PressureSolver *solver;
  ask_for_cycles(true);
  ck_ok(pressure_solver_create(space, NULL, &solver));
  clear_options();
  ck_assert(pressure_solver_is_lean(solver));
  double *sources[2] = {field_of(space, rough), field_of(space, other_rough)}, products[2][2];
  for (int i = 0; i < 2; i++) {
    parts_remove_means(space, NULL, sources[i]);
    for (int32_t node = 0; node < space->size; node++)
      sources[i][node] *= space->owned_mass[node];
  }
  for (int i = 0; i < 2; i++) {
    const double *cycled;
    ck_ok(pressure_precondition(solver, sources[i], &cycled));
    for (int j = 0; j < 2; j++)
      products[i][j] = dot(space, sources[j], cycled);
  }
  ck_assert_double_eq_tol(products[0][1], products[1][0], 1e-10 * products[0][0]);
  pressure_solver_destroy(&solver);
  free(sources[0]);
  free(sources[1]);
  meshed_space_destroy(&meshed);
}
END_TEST

static TestFlow cavity_on(const char *mesh, bool is_lean, const char *tolerance) {
  ask_for_cycles(is_lean);
  const TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: %s, fluid: {viscosity: 0.001}, time: {step: 0.005, end: 1}, pressure: "
      "{tolerance: %s}, boundaries: {ymax: {type: velocity, velocity: [1, 0, 0]}, default: "
      "{type: wall}}}",
      mesh, tolerance);
  clear_options();
  return test;
}

static double largest_difference(const Flow *first, const Flow *second) {
  double largest = 0;
  for (int l = 0; l < 3; l++)
    for (int32_t i = 0; i < flow_space(first)->size; i++)
      largest = fmax(largest, fabs(flow_velocity(first, l)[i] - flow_velocity(second, l)[i]));
  MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD);
  return largest;
}

START_TEST(lean_steps_stay_about_as_close_to_full_solves) {
  enum { LEAN, USUAL, FULL, RUNS, STEPS = 20 };
  TestFlow runs[RUNS];
  for (int run = 0; run < RUNS; run++) {
    runs[run] = cavity_on(MESHES[_i], run == LEAN, run == FULL ? "1e-9" : "auto");
    for (int step = 0; step < STEPS; step++)
      ck_ok(flow_advance(runs[run].flow, 1));
  }
  const double error = largest_difference(runs[LEAN].flow, runs[FULL].flow);
  ck_assert_double_lt(error, 1e-3); /* the automatic tolerance, of the lid's speed */
  ck_assert_double_lt(error, 4.5 * largest_difference(runs[USUAL].flow, runs[FULL].flow));
  for (int run = 0; run < RUNS; run++)
    test_flow_destroy(&runs[run]);
}
END_TEST

/* Four sources for a row would leave 0.3 to 0.4 here, and more on a larger matrix. */
START_TEST(an_algebraic_cycle_below_other_levels_leaves_a_quarter) {
  if (!PetscDefined(HAVE_HYPRE)) {
    report_skip("PETSc has no hypre");
    return;
  }
  MeshedSpace meshed = meshed_space_create("{box: {cells: [64, 64, 64]}, block: 2}", 0);
  Multigrid multigrid;
  KSP ksp;
  PC pc;
  PetscInt cycles;
  double convergence;
  ck_ok(KSPCreate(PETSC_COMM_WORLD, &ksp));
  ck_ok(multigrid_create(meshed.test.space, NULL, (bool[]){true}, true, ksp, &multigrid));
  Coarsest *coarsest = &multigrid.coarsest;
  ck_ok(coarsest_set_up(coarsest, true));
  ck_ok(KSPGetTolerances(coarsest->ksp, NULL, NULL, NULL, &cycles));
  ck_assert_int_eq(cycles, 1);
  ck_ok(KSPGetPC(coarsest->ksp, &pc));
  ck_ok(algebraic_measure_convergence(pc, coarsest->b, coarsest->x, &convergence));
  ck_assert_double_gt(convergence, 0.1);
  ck_assert_double_lt(convergence, 0.25);
  ck_ok(KSPDestroy(&ksp));
  multigrid_destroy(&multigrid);
  meshed_space_destroy(&meshed);
}
END_TEST

/* PETSc's headers count the MPI calls of every file that includes them. */
START_TEST(a_step_on_five_levels_sends_each_neighbour_under_twenty_messages) {
  enum { STEPS = 8 };
  if (!PetscDefined(USE_LOG)) {
    report_skip("PETSc counts no messages");
    return;
  }
  const bool is_lean = _i;
  TestFlow test = cavity_on("{box: {cells: [32, 32, 32]}, block: 16}", is_lean, "auto");
  double messages = 0;
  for (int step = -2 * STEPS; step < STEPS; step++) {
    const double before = petsc_isend_ct + petsc_send_ct;
    ck_ok(flow_advance(test.flow, 1));
    messages += step < 0 ? 0 : (petsc_isend_ct + petsc_send_ct - before) / STEPS;
  }
  const int neighbours = flow_space(test.flow)->levels[0].halo.neighbour_count;
  const int to_gather = rank_of(PETSC_COMM_WORLD) > 0 ? 1 : rank_count(PETSC_COMM_WORLD) - 1;
  ck_assert_double_ge(messages, 3 * neighbours);
  ck_assert_double_le(messages, (is_lean ? 10.5 : 19.5) * neighbours + to_gather);
  test_flow_destroy(&test);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, ghosts_have_the_bits_of_their_homes, 0, 4 * MESH_COUNT);
  tcase_add_loop_test(tests, the_lean_cycle_is_symmetric, 0, MESH_COUNT);
  tcase_add_loop_test(tests, lean_steps_stay_about_as_close_to_full_solves, 0, MESH_COUNT - 1);
  tcase_add_loop_test(large_tests(), lean_steps_stay_about_as_close_to_full_solves, MESH_COUNT - 1,
                      MESH_COUNT);
  tcase_add_test(large_tests(), an_algebraic_cycle_below_other_levels_leaves_a_quarter);
  tcase_add_loop_test(large_tests(),
                      a_step_on_five_levels_sends_each_neighbour_under_twenty_messages, 0, 2);
}
