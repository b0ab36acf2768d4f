/* The measure of noise, on velocities whose zigzags are known. */
#include "flow/measures/noise.h"
#include "flow/start.h"
#include "support/meshes.h"
#include "support/suite.h"

#define PERIODIC "periodic: [x, y, z]"
#define CORNER_REFINED ", regions: [{where: 'x + y + z < 1', refine: 1}]"

/* The velocity is the expression as it stands, without the projection of the start. */
static Noise measure(MPI_Comm comm, const char *mesh, const char *velocity, const char *rest) {
  TestFlow test = test_flow_create(
      comm, "{mesh: {%s}, fluid: {viscosity: 1e-4}, time: {end: 1}, initial: {velocity: %s}%s}",
      mesh, velocity, rest);
  Noise noise;
  ck_ok(start_set_given_fields(test.flow));
  ck_ok(noise_measure(test.flow, &noise));
  test_flow_destroy(&test);
  return noise;
}

/* Blocks of 8 make a single leaf, which leaves all other ranks empty. */
START_TEST(a_zigzag_has_its_amplitude_along_any_axis_in_any_blocks) {
  const char *const velocities[] = {"[2, '0.3*cos(8*pi*x)', 0]", "[2, '0.3*cos(2*pi*y)', 0]",
                                    "['2 + 0.18*cos(16*pi*z)', '0.24*cos(16*pi*z)', 0]"};
  char mesh[128];
  snprintf(mesh, sizeof mesh, "box: {max: [1, 4, 0.5], cells: [8, 8, 8], " PERIODIC "}, block: %d",
           1 << _i);
  for (int axis = 0; axis < 3; axis++) {
    const Noise noise = measure(PETSC_COMM_WORLD, mesh, velocities[axis], "");
    ck_assert_double_eq_tol(noise.largest, 0.3, 1e-12);
    ck_assert_double_eq(noise.shares[NOISE_MILD], 1);
    ck_assert_double_eq(noise.shares[NOISE_SEVERE], 0);
    ck_assert(noise_is_excessive(&noise));
  }
}
END_TEST

static const char *const SOUND[][3] = {
    {"box: {cells: [8, 8, 8], " PERIODIC "}", "[0, 0, 0]", ""},
    {"box: {cells: [8, 8, 8], " PERIODIC "}", "[0, 'x > 0.2 && x < 0.7', 0]", ""},
    {"box: {cells: [8, 8, 8], " PERIODIC "}", "[2, '0.02*cos(8*pi*x)', 0]", ""},
    {"box: {cells: [8, 8, 8]}, block: 2" CORNER_REFINED, "[y, z, x]",
     ", boundaries: {default: {type: velocity, velocity: [y, z, x]}}"},
    {"box: {cells: [4, 4, 4]}", "[0, 0, 0]",
     ", boundaries: {ymax: {type: velocity, velocity: [1, 0, 0]}, default: {type: wall}}"}};

START_TEST(rest_jumps_ripples_shear_and_a_lid_are_no_noise) {
  ck_assert_double_eq(
      measure(PETSC_COMM_WORLD, SOUND[_i][0], SOUND[_i][1], SOUND[_i][2]).shares[NOISE_MILD], 0);
}
END_TEST

/* One plane of nodes in 16 zigzags. Across it the differences are half as large, and add to those
 * along it. */
START_TEST(noise_in_a_small_part_counts_only_if_it_is_severe) {
  const char *mesh = "box: {cells: [4, 4, 16], " PERIODIC "}";
  const Noise mild =
      measure(PETSC_COMM_WORLD, mesh, "[1, '0.1*cos(4*pi*x)*(abs(z - 0.5) < 0.01)', 0]", "");
  const Noise severe =
      measure(PETSC_COMM_WORLD, mesh, "[1, '0.3*cos(4*pi*x)*(abs(z - 0.5) < 0.01)', 0]", "");
  ck_assert_double_eq_tol(severe.largest, 0.3 * sqrt((6 * 6 - 10) / 8.0), 1e-12);
  ck_assert_double_eq(mild.shares[NOISE_MILD], 1.0 / 16);
  ck_assert(!noise_is_excessive(&mild));
  ck_assert(noise_is_excessive(&severe));
}
END_TEST

/* The wave is a zigzag on the three coarse planes of nodes, perhaps on the two with hanging nodes,
 * and not on the seven fine ones. */
START_TEST(ranks_do_not_change_the_measure_with_hanging_nodes) {
  const char *mesh = "box: {cells: [8, 8, 8], " PERIODIC "}, block: 2"
                     ", regions: [{where: z < 0.5, refine: 1}]";
  const char *velocity = "[2, '0.3*cos(8*pi*x)', 0]";
  const Noise alone = measure(PETSC_COMM_SELF, mesh, velocity, "");
  const Noise together = measure(PETSC_COMM_WORLD, mesh, velocity, "");
  ck_assert_double_ge(alone.shares[NOISE_MILD], 3.0 / (5 + 7 * 4));
  ck_assert_double_le(alone.shares[NOISE_MILD], 5.0 / (5 + 7 * 4));
  ck_assert_double_eq(together.shares[NOISE_MILD], alone.shares[NOISE_MILD]);
  ck_assert_double_eq_tol(together.largest, alone.largest, 1e-12);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, a_zigzag_has_its_amplitude_along_any_axis_in_any_blocks, 0, 4);
  tcase_add_loop_test(tests, rest_jumps_ripples_shear_and_a_lid_are_no_noise, 0,
                      sizeof SOUND / sizeof *SOUND);
  tcase_add_test(tests, noise_in_a_small_part_counts_only_if_it_is_severe);
  tcase_add_test(tests, ranks_do_not_change_the_measure_with_hanging_nodes);
}
