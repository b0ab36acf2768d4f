/* Fast diagonalisation must undo the stiffness kernel, whichever sides are fixed. */
#include "fem/operators.h"
#include "fem/parts.h"
#include "known_solution.h"
#include "linear/separable/separable_solver.h"
#include "support/suite.h"

/* All lie in the unit cube. An odd count of leaves puts one across the middle of a folded axis. */
static const struct {
  const char *mesh;
  unsigned periodic_sides;
} BOXES[] = {
    {"{box: {cells: [48, 16, 16]}, block: 16}", 0},
    {"{box: {cells: [24, 16, 8], grading: {z: {ratio: 1000, towards: both}}}, block: 8}", 0},
    {"{degree: 4, box: {cells: [6, 4, 4], grading: {x: {ratio: 3, towards: max}}}, block: 2}", 0},
    {"{degree: 4, box: {cells: [8, 4, 4], periodic: [x]}, block: 4}", 3},
    {"{degree: 2, box: {cells: [8, 4, 8], periodic: [z]}, block: 4}", 48},
    {"{degree: 2, box: {cells: [4, 2, 6], grading: {z: {ratio: 50, towards: min}}}, block: 2}", 0},
    {"{degree: 8, box: {cells: [2, 1, 3], grading: {z: {ratio: 4, towards: max}}}}", 0},
    {"{box: {cells: [3, 2, 1]}}", 0}};

/* A bit for each side. */
static const unsigned FIXED_SIDES[] = {0, 1, 3, 8, 16, 32, 48, 42};
static unsigned fixed_sides;

static double on_fixed_side(const double point[3], double time, int component) {
  (void)time, (void)component;
  bool is_fixed = false;
  for (int side = 0; side < 6; side++)
    is_fixed |= (fixed_sides >> side & 1) && fabs(point[side / 2] - side % 2) < 1e-12;
  return is_fixed;
}

static void check_solve(const Space *space) {
  double *is_fixed = field_of(space, on_fixed_side), *exact = field_of(space, rough), *b, *found;
  for (int32_t i = 0; i < space->size; i++)
    exact[i] *= 1 - is_fixed[i];
  if (!fixed_sides)
    parts_remove_means(space, NULL, exact);
  ck_ok(space_new_field(space, &b));
  ck_ok(space_new_field(space, &found));
  operator_apply_to(&space->levels[0], OPERATOR_STIFFNESS, exact, sweep_store, &b, NULL);
  for (int32_t i = 0; !fixed_sides && i < space->size; i++)
    b[i] += 5 * space->owned_mass[i]; /* a net source, which a closed box must ignore */
  Grid grid;
  bool is_grid;
  SeparableSolver *solver;
  ck_ok(grid_recognise(space, fixed_sides ? is_fixed : NULL, &grid, &is_grid));
  ck_assert(is_grid);
  ck_ok(separable_solver_create(&grid, &solver));
  for (int repeat = 0; repeat < 2; repeat++) {
    ck_ok(separable_solve(solver, b, found));
    space_share(space, 1, &found);
    for (int32_t i = 0; i < space->size; i++)
      if (!(fabs(found[i] - exact[i]) < 1e-10))
        ck_abort_msg("with the sides %u fixed, %.12g is not %.12g", fixed_sides, found[i],
                     exact[i]);
  }
  separable_solver_destroy(&solver);
  free(is_fixed);
  free(exact);
  free(b);
  free(found);
}

START_TEST(the_solve_is_exact) {
  MeshedSpace box = meshed_space_create(BOXES[_i].mesh, 0);
  const bool is_one_layer = box.test.space->block == 1;
  for (size_t i = 0; i < sizeof FIXED_SIDES / sizeof *FIXED_SIDES; i++) {
    fixed_sides = FIXED_SIDES[i] & ~BOXES[_i].periodic_sides;
    if (!is_one_layer || fixed_sides != 48) /* which would leave no node free */
      check_solve(box.test.space);
  }
  meshed_space_destroy(&box);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, the_solve_is_exact, 0, sizeof BOXES / sizeof *BOXES);
}
