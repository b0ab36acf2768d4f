/* A vortex that a uniform flow carries through a periodic box, on a mesh that follows it. */
#include "support/meshes.h"
#include "support/suite.h"
#include <malloc.h>

/* Taylor's decaying vortex, of radius 0.06 and top speed 0.43 at the start. */
#define AREA "(0.0036 + 4e-4*t)"
#define SWIRL "2.16e-4 / " AREA "^2 * exp(-((x - 0.25 - t)^2 + (y - 0.5)^2) / " AREA ")"
#define VORTEX "['1 - (y - 0.5) * " SWIRL "', '(x - 0.25 - t) * " SWIRL "', 0]"

static TestFlow create_vortex(MPI_Comm comm, const char *mesh, const char *time, const char *rest) {
  return test_flow_create(
      comm,
      "{mesh: {box: {max: [1, 1, 0.125], cells: [32, 32, 4], periodic: [x, y, z]}, block: 4, %s},"
      " fluid: {viscosity: 1e-4}, time: {%s}, initial: {velocity: " VORTEX "},"
      " exact: {velocity: " VORTEX "}, %s}",
      mesh, time, rest);
}

static const Forest *forest_of(const TestFlow *test) {
  return flow_space(test->flow)->forest;
}

static void step(const TestFlow *test) {
  ck_ok(flow_advance(test->flow, test->settings->time.end));
}

static double final_error(TestFlow test) {
  FlowErrors errors;
  test_flow_run(&test);
  ck_ok(flow_errors(test.flow, &errors));
  test_flow_destroy(&test);
  return errors.velocity_l2;
}

START_TEST(every_scheme_is_as_accurate_as_on_the_finest_mesh) {
  const char *const times[] = {"end: 0.15", "end: 0.15, scheme: imex",
                               "end: 0.03, step: 0.001, scheme: explicit",
                               "end: 0.06, step: 0.004, scheme: implicit"};
  TestFlow adaptive =
      create_vortex(PETSC_COMM_WORLD, "", times[_i], "adapt: {every: 5, max_refine: 1}");
  ck_assert_int_lt(forest_cell_count(forest_of(&adaptive)), 64 * 64 * 8 / 2);
  const double uniform = final_error(create_vortex(PETSC_COMM_WORLD, "refine: 1", times[_i], ""));
  ck_assert_double_lt(final_error(adaptive), 1.25 * uniform);
}
END_TEST

static TestFlow create_high_vortex(int degree, int refine, const char *time, const char *rest) {
  return test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {box: {max: [1, 1, 0.125], cells: [8, 8, 1], periodic: [x, y, z]}, degree: %d,"
      " refine: %d}, fluid: {viscosity: 1e-4}, time: {%s}, initial: {velocity: " VORTEX "},"
      " exact: {velocity: " VORTEX "}, %s}",
      degree, refine, time, rest);
}

START_TEST(high_degrees_follow_the_vortex) {
  static const struct {
    int degree, refine;
    const char *time, *adapt;
  } RUNS[] = {
      {4, 0, "end: 0.12", "adapt: {every: 10, max_refine: 1}"},
      {4, 0, "end: 0.3, scheme: imex", "adapt: {max_refine: 1}"},
      {4, 0, "end: 0.3", "adapt: {max_refine: 1, indicator: vorticity}"},
      {4, 0, "end: 0.3", "adapt: {max_refine: 1, indicator: 'hypot(x - 0.25 - t, y - 0.5) < 0.2'}"},
      {2, 1, "end: 0.3", "adapt: {max_refine: 1}"},
      {8, 0, "end: 0.05", "adapt: {max_refine: 1, max_cells: 150}"}};
  const int degree = RUNS[_i].degree, refine = RUNS[_i].refine;
  TestFlow adaptive = create_high_vortex(degree, refine, RUNS[_i].time, RUNS[_i].adapt);
  const int64_t first_version = flow_status(adaptive.flow)->mesh_version;
  const int64_t budget = adaptive.settings->adapt.max_cells;
  test_flow_run(&adaptive);
  ck_assert_int_le(forest_cell_count(forest_of(&adaptive)),
                   budget > 0 ? budget : 256 << 3 * refine);
  ck_assert(budget > 0 || flow_status(adaptive.flow)->mesh_version > first_version);
  const double unadapted = final_error(create_high_vortex(degree, refine, RUNS[_i].time, ""));
  const double error = final_error(adaptive);
  PetscPrintf(PETSC_COMM_WORLD, "degree %d: error %.3g, unadapted %.3g\n", degree, error,
              unadapted);
  ck_assert_double_lt(error, unadapted / 4);
  if (budget == 0)
    ck_assert_double_lt(
        error, 1.25 * final_error(create_high_vortex(degree, refine + 1, RUNS[_i].time, "")));
}
END_TEST

/* The layer is odd about the middle of its cells, so their top mode is zero. */
START_TEST(a_layer_in_the_middle_of_a_cell_is_refined) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {box: {max: [0.2, 1, 0.2], cells: [1, 5, 1], periodic: [x, z]}, degree: %d},"
      " fluid: {viscosity: 1}, time: {end: 1}, boundaries: {default: {type: slip}},"
      " initial: {velocity: [tanh(100 * (y - 0.5)), 0, 0]}, adapt: {max_refine: 1, tolerance: "
      "0.01}}",
      4 << _i);
  ck_assert_int_eq(forest_cell_count(forest_of(&test)), 4 + 8);
  test_flow_destroy(&test);
}
END_TEST

static uint64_t fingerprint(const Forest *forest) {
  uint64_t sum = 0;
  for (int32_t i = 0; i < forest->leaf_count; i++) {
    const Leaf *leaf = &forest->leaves[i];
    const uint64_t key =
        leaf->position[0] + 64 * (leaf->position[1] + 64 * (uint64_t)leaf->position[2]);
    sum += (uint64_t)ldexp(1 + test_random(32 * (uint64_t)leaf->tree + leaf->level, key), 40);
  }
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, forest->comm);
  return sum;
}

/* The flow is symmetric and the budget cuts through ties. */
START_TEST(ranks_agree_on_each_mesh_and_keep_the_budget) {
  const char *const adapt[] = {
      "adapt: {every: 4, max_refine: 2, max_cells: 20000}, pressure: {tolerance: 1e-12}",
      "adapt: {every: 4, max_refine: 2, max_cells: 20000, indicator: vorticity, tolerance: 1e-3},"
      " pressure: {tolerance: 1e-12}"};
  TestFlow alone = create_vortex(PETSC_COMM_SELF, "", "end: 0.15", adapt[_i]);
  TestFlow together = create_vortex(PETSC_COMM_WORLD, "", "end: 0.15", adapt[_i]);
  int ranks;
  MPI_Comm_size(PETSC_COMM_WORLD, &ranks);
  const int64_t first_version = flow_status(alone.flow)->mesh_version;
  while (flow_status(alone.flow)->time < 0.15) {
    step(&alone);
    step(&together);
    const Forest *forest = forest_of(&together);
    ck_assert_uint_eq(fingerprint(forest), fingerprint(forest_of(&alone)));
    ck_assert_int_le(forest_cell_count(forest), 20000);
    ck_assert_int_gt(forest_cell_count(forest), 15000);
    ck_assert_double_eq_tol((double)forest->leaf_count * ranks / (double)forest->global_leaf_count,
                            1, 0.1);
  }
  ck_assert_int_gt(flow_status(alone.flow)->mesh_version, first_version + 1);
  test_flow_destroy(&alone);
  test_flow_destroy(&together);
}
END_TEST

static int level_at(const Forest *forest, double x, double y) {
  int level = 0;
  for (int32_t i = 0; i < forest->leaf_count; i++) {
    Vector3 corners[2] = {{0, 0, 0}, {1, 1, 1}};
    forest_map_leaf(forest, &forest->leaves[i], 2, corners);
    if (corners[0][0] <= x && x < corners[1][0] && corners[0][1] <= y && y < corners[1][1])
      level = forest->leaves[i].level - forest->base_level;
  }
  MPI_Allreduce(MPI_IN_PLACE, &level, 1, MPI_INT, MPI_MAX, forest->comm);
  return level;
}

START_TEST(the_vortex_never_outruns_its_cells_and_regions_stay) {
  TestFlow test =
      create_vortex(PETSC_COMM_WORLD, "regions: [{where: 'x < 0.1 && y < 0.1', refine: 1}]",
                    "end: 0.5", "adapt: {every: 20, max_refine: 1}");
  const int64_t first_version = flow_status(test.flow)->mesh_version;
  ck_assert_int_eq(level_at(forest_of(&test), 0.2, 0.5), 1);
  while (flow_status(test.flow)->time < 0.5) {
    step(&test);
    ck_assert_int_eq(level_at(forest_of(&test), 0.25 + flow_status(test.flow)->time + 0.06, 0.5),
                     1);
    ck_assert_int_eq(level_at(forest_of(&test), 0.05, 0.05), 1);
  }
  ck_assert_int_eq(level_at(forest_of(&test), 0.2, 0.5), 0);
  /* Some meshes last for two intervals. */
  const FlowStatus *status = flow_status(test.flow);
  ck_assert_int_lt(status->mesh_version - first_version, status->step / 20 - 1);
  test_flow_destroy(&test);
}
END_TEST

/* A band that swings to and fro changes the mesh at every step. */
START_TEST(memory_stays_flat) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{mesh: {box: {cells: [8, 4, 4]}, block: 2}, fluid: {viscosity: 0.01},"
      " time: {end: 1, step: 0.001}, boundaries: {default: {type: slip}},"
      " adapt: {every: 1, max_refine: 1, indicator: 'abs(x - 0.5 - 0.4 * cos(1000*pi*t)) < 0.1'}}");
  size_t early = 0;
  for (int i = 1; i <= 500; i++) {
    step(&test);
    early = i == 100 ? mallinfo2().uordblks : early;
  }
  ck_assert_int_ge(flow_status(test.flow)->mesh_version, 499);
  ck_assert_int_lt((int64_t)mallinfo2().uordblks - (int64_t)early, 400 * 1000);
  test_flow_destroy(&test);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_test(tests, every_scheme_is_as_accurate_as_on_the_finest_mesh);
  tcase_add_loop_test(large_tests(), every_scheme_is_as_accurate_as_on_the_finest_mesh, 1,
                      getenv("OCTAFLOW_LONG") ? 4 : 2);
  tcase_add_test(tests, ranks_agree_on_each_mesh_and_keep_the_budget);
  tcase_add_loop_test(large_tests(), ranks_agree_on_each_mesh_and_keep_the_budget, 1, 2);
  tcase_add_test(large_tests(), the_vortex_never_outruns_its_cells_and_regions_stay);
  tcase_add_test(large_tests(), memory_stays_flat);
  add_sampled_tests(large_tests(), high_degrees_follow_the_vortex, 6, 1, 1);
  tcase_add_loop_test(tests, a_layer_in_the_middle_of_a_cell_is_refined, 0, 2);
}
