/* The V-cycle saves exchanges. What it sends, and that the ranks agree without the others. */
#include "base/ranks.h"
#include "known_solution.h"
#include "support/suite.h"

static const char *const MESHES[] = {
    "{box: {cells: [16, 16, 16]}, block: 4, regions: [{where: 'x + y + z < 0.8'}]}",
    "{box: {cells: [4, 4, 4]}, degree: 4, block: 2, regions: [{where: 'x + y + z < 0.8'}]}",
    "{box: {cells: [32, 32, 32]}, block: 2, regions: [{where: 'x + y + z < 0.3'}]}", /* algebraic */
    "{box: {cells: [8, 8, 8]}, block: 8}" /* leaves ranks empty */};

START_TEST(ghosts_have_the_bits_of_their_homes) {
  MeshedSpace meshed = meshed_space_create(MESHES[_i / 2], 0);
  const Space *space = meshed.test.space;
  const StoppingRule rule = {.relative = 0.3, .reduction = 1, .expects_one_iteration = true};
  SolveReport report;
  double *exact = field_of(space, rough);
  ck_ok(PetscOptionsSetValue(NULL, "-pressure_pc_type", "mg"));
  double *found = solve_for(space, exact, _i % 2, rule, &report);
  ck_ok(PetscOptionsClearValue(NULL, "-pressure_pc_type"));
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

/* PETSc's headers count the MPI calls of every file that includes them. */
START_TEST(a_step_on_five_levels_sends_each_neighbour_under_twenty_messages) {
  enum { STEPS = 8 };
  if (!PetscDefined(USE_LOG)) {
    report_skip("PETSc counts no messages");
    return;
  }
  ck_ok(PetscOptionsSetValue(NULL, "-pressure_pc_type", "mg"));
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD, "{mesh: {box: {cells: [32, 32, 32]}, block: 16}, fluid: {viscosity: 0.001},"
                        " boundaries: {ymax: {type: velocity, velocity: [1, 0, 0]},"
                        " default: {type: wall}}, time: {step: 0.01, end: 1}}");
  ck_ok(PetscOptionsClearValue(NULL, "-pressure_pc_type"));
  double messages = 0;
  for (int step = -2 * STEPS; step < STEPS; step++) {
    const double before = petsc_isend_ct + petsc_send_ct;
    ck_ok(flow_advance(test.flow, 1));
    messages += step < 0 ? 0 : (petsc_isend_ct + petsc_send_ct - before) / STEPS;
  }
  const int neighbours = flow_space(test.flow)->levels[0].halo.neighbour_count;
  const int to_gather = rank_of(PETSC_COMM_WORLD) > 0 ? 1 : rank_count(PETSC_COMM_WORLD) - 1;
  ck_assert_double_ge(messages, 3 * neighbours);
  ck_assert_double_le(messages, 19.5 * neighbours + to_gather);
  test_flow_destroy(&test);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, ghosts_have_the_bits_of_their_homes, 0,
                      2 * (sizeof MESHES / sizeof *MESHES));
  tcase_add_test(large_tests(), a_step_on_five_levels_sends_each_neighbour_under_twenty_messages);
}
