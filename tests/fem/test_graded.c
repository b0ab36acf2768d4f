/* What the step and the multigrid take from graded leaves. Their operators are in test_operators.c
 * and spectral/test_kernels.c. */
#include "fem/assembly.h"
#include "fem/operators.h"
#include "support/grid_spaces.h"
#include "support/suite.h"

static const struct LeafKind LEAVES[] = {{1, 4}, {2, 2}, {4, 2}};

static TestSpace create_space(int index) {
  return grid_space_create(GRID_GRADED, LEAVES[index].degree, LEAVES[index].cells, false);
}

/* Of an operator over a diagonal in owned form. By the power method, so from below. The damping is
 * that of a flow at unit speed along each axis, to which x is a small addition. */
static double largest_eigenvalue(const Level *level, Operator which, const double *diagonal) {
  double *x = level_random_field(level, 3), *results[3], *speed, eigenvalue = 0;
  ck_ok(level_new_field(level, &speed));
  for (int l = 0; l < 3; l++)
    ck_ok(level_new_field(level, &results[l]));
  const double mean = which == OPERATOR_DAMPING, small = 1e-6;
  for (int round = 0; round < 40; round++) {
    double size = 0;
    for (int32_t i = 0; i < level->size; i++)
      size += diagonal[i] * x[i] * x[i];
    MPI_Allreduce(MPI_IN_PLACE, &size, 1, MPI_DOUBLE, MPI_SUM, level->halo.comm);
    eigenvalue = sqrt(size) / small;
    for (int32_t i = 0; i < level->size; i++) {
      speed[i] = diagonal[i] > 0;
      x[i] = mean * speed[i] + x[i] / eigenvalue;
    }
    level_fill_ghosts(level, 2, (double *[]){x, speed});
    operator_apply(level, which,
                   (Sweep){.inputs = {x, speed, speed},
                           .kernel_context = &(MomentumTerms){.form = FORM_NONE, .damping = 1},
                           .finish = sweep_store,
                           .finish_context = results});
    for (int32_t i = 0; i < level->size; i++)
      x[i] = diagonal[i] > 0 ? results[0][i] / diagonal[i] : 0;
  }
  for (int i = 0; i < 5; i++)
    free((double *[]){x, speed, results[0], results[1], results[2]}[i]);
  return eigenvalue;
}

START_TEST(the_bounds_hold_and_are_tight) {
  TestSpace test = create_space(_i);
  for (int depth = -1; depth < test.space->level_count; depth++) {
    const Level *level = &test.space->levels[PetscMax(depth, 0)];
    double *bound;
    ck_ok(level_new_field(level, &bound));
    operator_apply_to(level, depth < 0 ? OPERATOR_VISCOUS_BOUND : OPERATOR_BOUND, NULL, sweep_store,
                      &bound, NULL);
    level_clear_ghosts(level, bound);
    const double ratio =
        largest_eigenvalue(level, depth < 0 ? OPERATOR_VISCOUS : OPERATOR_ROUGH_STIFFNESS, bound);
    ck_assert_msg(ratio > 0.7 && ratio < 1 + 1e-6, "depth %d: %g of the bound", depth, ratio);
    free(bound);
  }
  test_space_destroy(&test);
}
END_TEST

START_TEST(the_assembled_levels_are_those_of_the_kernels) {
  TestSpace test = create_space(_i);
  for (int depth = __builtin_ctz((unsigned)test.forest->degree); depth < test.space->level_count;
       depth++) {
    const Level *level = &test.space->levels[depth];
    double *x = level_random_field(level, 1), *y = level_random_field(level, 2), *product;
    Assembly assembly;
    Vec vectors[2];
    ck_ok(level_new_field(level, &product));
    ck_ok(assembly_create(test.space, depth, NULL, &assembly));
    ck_ok(assembly_set_stiffness(&assembly));
    for (int i = 0; i < 2; i++)
      VecCreateMPIWithArray(PETSC_COMM_WORLD, 1, level->size, PETSC_DECIDE, i ? product : x,
                            &vectors[i]);
    ck_ok(MatMult(assembly.matrix, vectors[0], vectors[1]));
    const double assembled = level_dot(level, y, product);
    level_fill_ghosts(level, 1, &x);
    operator_apply_to(level, OPERATOR_ROUGH_STIFFNESS, x, sweep_store, &product, NULL);
    ck_assert_double_eq_tol(level_dot(level, y, product), assembled, 1e-11);
    VecDestroy(&vectors[0]);
    VecDestroy(&vectors[1]);
    assembly_destroy(&assembly);
    for (int i = 0; i < 3; i++)
      free((double *[]){x, y, product}[i]);
  }
  test_space_destroy(&test);
}
END_TEST

static Survey survey_of(const Space *space, Operator which, double (*const u[3])(const Vector3)) {
  double *fields[3];
  for (int l = 0; l < 3; l++)
    fields[l] = level_field_of(space, &space->levels[0], u[l]);
  Survey survey = {0};
  operator_apply(&space->levels[0], which,
                 (Sweep){.inputs = {fields[0], fields[1], fields[2]},
                         .kernel_context = &(MomentumTerms){.survey = &survey},
                         .finish = sweep_store,
                         .finish_context = fields});
  for (int l = 0; l < 3; l++)
    free(fields[l]);
  double sums[2] = {lanes_total(survey.curl_squared), lanes_total(survey.divergence_squared)};
  double rate = lanes_largest(survey.rate_squared);
  MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, space->comm);
  MPI_Allreduce(MPI_IN_PLACE, &rate, 1, MPI_DOUBLE, MPI_MAX, space->comm);
  return (Survey){.curl_squared = lanes_of(sums[0]),
                  .divergence_squared = lanes_of(sums[1]),
                  .rate_squared = lanes_of(rate)};
}

static double linear_u(const Vector3 point) {
  return 2 * point[0] + 3 * point[1];
}

static double linear_v(const Vector3 point) {
  return 5 * point[2] - point[1];
}

static double linear_w(const Vector3 point) {
  return point[0] - 2 * point[1] + 3 * point[2];
}

static double one(const Vector3 point) {
  (void)point;
  return 1;
}

/* The curl is (-7, -1, -3) and the divergence 4. The curved kernel finds a uniform flow's rate from
 * the points. */
START_TEST(the_survey_measures_each_cell_by_its_own_widths) {
  double (*const u[3])(const Vector3) = {linear_u, linear_v, linear_w};
  TestSpace test = create_space(_i);
  const Survey survey = survey_of(test.space, OPERATOR_MOMENTUM, u);
  ck_assert_double_eq_tol(survey.curl_squared[0], 59, 1e-10);
  ck_assert_double_eq_tol(survey.divergence_squared[0], 16, 1e-10);
  double (*const uniform[3])(const Vector3) = {one, one, one};
  const double rate = survey_of(test.space, OPERATOR_MOMENTUM, uniform).rate_squared[0];
  for (int32_t i = 0; i < test.space->batches.count; i++)
    test.space->batches.items[i].is_graded = false;
  ck_assert_double_eq_tol(survey_of(test.space, OPERATOR_MOMENTUM, uniform).rate_squared[0], rate,
                          1e-10 * rate);
  test_space_destroy(&test);
}
END_TEST

START_TEST(the_damping_stays_within_its_rate) {
  TestSpace test = create_space(_i);
  const Level *level = &test.space->levels[0];
  double (*const u[3])(const Vector3) = {one, one, one};
  const double rate = operator_damping_ratio(level) *
                      sqrt(survey_of(test.space, OPERATOR_DAMPING, u).rate_squared[0]);
  const double ratio = largest_eigenvalue(level, OPERATOR_DAMPING, test.space->owned_mass) / rate;
  ck_assert_msg(ratio > 0.3 && ratio < 1, "%g of the rate", ratio);
  test_space_destroy(&test);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, the_bounds_hold_and_are_tight, 0, 3);
  tcase_add_loop_test(tests, the_assembled_levels_are_those_of_the_kernels, 0, 3);
  tcase_add_loop_test(tests, the_survey_measures_each_cell_by_its_own_widths, 0, 3);
  tcase_add_loop_test(tests, the_damping_stays_within_its_rate, 0, 3);
}
