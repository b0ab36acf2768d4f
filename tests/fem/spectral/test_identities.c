/* What must hold exactly at degrees 2, 4 and 8, whatever the kernels do. */
#include "fem/level_transfer.h"
#include "fem/migration.h"
#include "fem/operators.h"
#include "fem/space_create.h"
#include "forest/forest_adapt.h"
#include "support/grid_spaces.h"
#include "support/suite.h"

static int polynomial_degree;

static double polynomial(const Vector3 point) {
  return pow((point[0] - 0.3) * (point[1] + 0.2) * (1 - point[2]), polynomial_degree) + point[1];
}

static double linear(const Vector3 point) {
  return point[0] - 2 * point[1] + 3 * point[2];
}

static TestSpace create_space(int index, GridKind kind) {
  const struct LeafKind leaf = LEAF_KIND[index];
  return grid_space_create(kind, leaf.degree, leaf.cells, leaf.degree * leaf.cells < 8);
}

/* In owned form, as is x. */
static double *product_of(const Level *level, Operator which, double *x) {
  double *product;
  ck_ok(level_new_field(level, &product));
  level_fill_ghosts(level, 1, &x);
  operator_apply_to(level, which, x, sweep_store, &product, NULL);
  level_clear_ghosts(level, x);
  level_clear_ghosts(level, product);
  return product;
}

static double bilinear_form(const Level *level, Operator which, double *x, const double *y) {
  double *product = product_of(level, which, x);
  const double result = level_dot(level, product, y);
  free(product);
  return result;
}

static void expect_equal(const Level *level, const double *found, const double *expected) {
  double worst = 0;
  for (int32_t i = 0; i < level->size; i++)
    worst = isnan(found[i]) ? INFINITY : fmax(worst, fabs(found[i] - expected[i]));
  MPI_Allreduce(MPI_IN_PLACE, &worst, 1, MPI_DOUBLE, MPI_MAX, level->halo.comm);
  ck_assert_msg(worst < 1e-12, "depth %d: off by %g", level->depth, worst);
}

START_TEST(the_penalty_is_symmetric_and_spares_linear_pressures) {
  TestSpace test = create_space(_i / 2, _i % 2 ? GRID_EXTRUDED : GRID_BENT);
  const Level *level = &test.space->levels[0];
  double *x = level_random_field(level, 1), *y = level_random_field(level, 2);
  const double energy = bilinear_form(level, OPERATOR_STIFFNESS, x, x);
  ck_assert_double_eq_tol(bilinear_form(level, OPERATOR_STIFFNESS, x, y),
                          bilinear_form(level, OPERATOR_STIFFNESS, y, x), 1e-13 * energy);
  ck_assert_double_eq_tol(bilinear_form(level, OPERATOR_ROUGH_STIFFNESS, x, x), energy,
                          1e-3 * energy);
  if (test.forest->degree > 2)
    ck_assert_double_gt(energy, 1.01 * bilinear_form(level, OPERATOR_VISCOUS, x, x));

  /* K p = D^T g for a constant gradient g. */
  double *slope = level_field_of(test.space, level, linear), *gradient[3];
  for (int j = 0; j < 3; j++) {
    ck_ok(level_new_field(level, &gradient[j]));
    for (int32_t i = 0; i < level->size; i++)
      gradient[j][i] =
          test.space->inverse_mass[i] > 0 ? linear((Vector3){j == 0, j == 1, j == 2}) : 0;
  }
  operator_divergence(level, gradient, sweep_store, &y);
  operator_apply_to(level, OPERATOR_STIFFNESS, slope, sweep_store, &x, NULL);
  expect_equal(level, x, y);
  for (int i = 0; i < 6; i++)
    free((double *[]){x, y, slope, gradient[0], gradient[1], gradient[2]}[i]);
  test_space_destroy(&test);
}
END_TEST

/* By the power method, so from below. */
static double largest_ratio(const Level *level, Operator which, Operator bound) {
  double *x = level_random_field(level, 3), *diagonal = product_of(level, bound, x), ratio = 0;
  for (int round = 0; round < 30; round++) {
    double *product = product_of(level, which, x);
    const double energy = level_dot(level, product, x);
    for (int32_t i = 0; i < level->size; i++) {

      const double next = diagonal[i] > 0 ? product[i] / diagonal[i] : 0;
      product[i] = diagonal[i] * x[i] * x[i];
      x[i] = next;
    }
    double size = 0;
    for (int32_t i = 0; i < level->size; i++)
      size += product[i];
    MPI_Allreduce(MPI_IN_PLACE, &size, 1, MPI_DOUBLE, MPI_SUM, level->halo.comm);
    ratio = energy / size;
    free(product);
  }
  free(x);
  free(diagonal);
  return ratio;
}

START_TEST(the_bounds_hold_and_are_tight) {
  TestSpace test = create_space(_i / GRID_KINDS, (GridKind)(_i % GRID_KINDS));
  for (int depth = -1; depth < test.space->level_count; depth++) {
    const Level *level = &test.space->levels[PetscMax(depth, 0)];
    const double ratio = depth < 0 ? largest_ratio(level, OPERATOR_VISCOUS, OPERATOR_VISCOUS_BOUND)
                                   : largest_ratio(level, OPERATOR_ROUGH_STIFFNESS, OPERATOR_BOUND);
    ck_assert_msg(ratio > 0.5 && ratio < 1 + 1e-6, "depth %d: %g of the bound", depth, ratio);
  }
  test_space_destroy(&test);
}
END_TEST

/* The bent grid's coordinates are quadratic, so a linear function is one of degree 2 there. */
START_TEST(transfers_keep_polynomials_and_are_transposes) {
  const bool is_bent = _i % 2;
  TestSpace test = create_space(_i / 2, is_bent ? GRID_BENT : GRID_BOX);
  for (int depth = 1; depth < test.space->level_count; depth++) {
    const Level *coarse = &test.space->levels[depth], *fine = coarse - 1;
    polynomial_degree = coarse->basis->degree;
    double (*function)(const Vector3) = is_bent ? linear : polynomial;
    double *x = level_field_of(test.space, coarse, function), *y = level_random_field(fine, 4);
    double *expected = level_field_of(test.space, fine, function), *prolonged, *restricted;
    ck_ok(level_new_field(fine, &prolonged));
    ck_ok(level_new_field(coarse, &restricted));
    level_prolong_add(coarse, x, fine, prolonged);
    level_clear_ghosts(fine, expected);
    if (!is_bent || polynomial_degree > 1)
      expect_equal(fine, prolonged, expected);
    level_restrict(fine, y, coarse, restricted);
    level_clear_ghosts(coarse, x);
    ck_assert_double_eq_tol(level_dot(fine, y, prolonged), level_dot(coarse, x, restricted), 1e-9);
    for (int i = 0; i < 5; i++)
      free((double *[]){x, y, expected, prolonged, restricted}[i]);
  }
  test_space_destroy(&test);
}
END_TEST

/* The first tree's leaves merge, and the last tree splits. */
START_TEST(migration_keeps_polynomials) {
  const bool is_bent = _i % 2;
  TestSpace test = create_space(_i / 2, is_bent ? GRID_BENT : GRID_BOX), next = {0};
  int8_t *marks = calloc((size_t)test.forest->leaf_count + 1, 1);
  for (int32_t i = 0; i < test.forest->leaf_count; i++)
    marks[i] = (int8_t)((test.forest->leaves[i].tree == 3) - (test.forest->leaves[i].tree == 0));
  ck_ok(forest_adapt(test.forest, marks, &next.forest));
  ck_ok(space_create_after(test.space, next.forest, &next.space));
  polynomial_degree = test.forest->degree;
  double (*function)(const Vector3) = is_bent ? linear : polynomial;
  double *before = level_field_of(test.space, &test.space->levels[0], function), *after;
  double *expected = level_field_of(next.space, &next.space->levels[0], function);
  ck_ok(space_new_field(next.space, &after));
  ck_ok(migrate_fields(test.space, next.space, 1, &before, &after));
  expect_equal(&next.space->levels[0], after, expected);
  for (int i = 0; i < 4; i++)
    free((void *[]){marks, before, after, expected}[i]);
  test_space_destroy(&next);
  test_space_destroy(&test);
}
END_TEST

static double along_x(const Vector3 point) {
  return 2 * point[0] + 3 * point[1];
}

static double along_y(const Vector3 point) {
  return 5 * point[2] - point[1];
}

/* With `linear` along z, the curl is (-7, -1, -3) and the divergence 4. */
START_TEST(the_survey_integrates_curl_and_divergence) {
  const GridKind kinds[] = {GRID_BOX, GRID_BENT, GRID_EXTRUDED};
  TestSpace test = create_space(_i / 3, kinds[_i % 3]);
  const Level *level = &test.space->levels[0];
  double *u[3] = {level_field_of(test.space, level, along_x),
                  level_field_of(test.space, level, along_y),
                  level_field_of(test.space, level, linear)};
  Survey survey = {0};
  operator_apply(level, OPERATOR_MOMENTUM,
                 (Sweep){.inputs = {u[0], u[1], u[2]},
                         .kernel_context = &(MomentumTerms){.survey = &survey},
                         .finish = sweep_store,
                         .finish_context = u});
  double sums[2] = {lanes_total(survey.curl_squared), lanes_total(survey.divergence_squared)};
  MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, test.space->comm);
  ck_assert_double_eq_tol(sums[0], 59 * test.space->volume, 1e-10);
  ck_assert_double_eq_tol(sums[1], 16 * test.space->volume, 1e-10);
  for (int l = 0; l < 3; l++)
    free(u[l]);
  test_space_destroy(&test);
}
END_TEST

START_TEST(nodes_lie_on_the_true_surface) {
  TestFlow test = test_flow_create(
      PETSC_COMM_WORLD,
      "{fluid: {viscosity: 1}, time: {end: 1}, boundaries: {default: {type: wall}}, mesh: {%s, "
      "degree: %d, regions: [{where: 'x > 1 && y > 0 && y < 0.5'}]}}",
      test_annulus_mesh(), 2 << _i);
  const Space *space = flow_space(test.flow);
  double worst = 0;
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++)
    for (int node = 0; node < space->leaf_nodes; node++) {
      int at[3];
      Vector3 point;
      level_node_indices(&space->levels[0], node, at);
      space_node_point(space, leaf, node, point);
      for (int face = 0; face < 6; face++) {
        const int boundary =
            forest_leaf_boundary(space->forest, &space->forest->leaves[leaf], face);
        const char *name = boundary == NO_BOUNDARY ? "" : test.mesh->boundary_names[boundary];
        const int radius = (strcmp(name, "inner") == 0) + 2 * (strcmp(name, "outer") == 0);
        if (radius > 0 && at[face / 2] == face % 2 * space->block &&
            !hanging_covers(space->batches.hanging[leaf], space->block, at))
          worst = fmax(worst, fabs(hypot(point[0], point[1]) - radius));
      }
    }
  ck_assert_double_lt(worst, 1e-13);
  /* The quadrature's error goes with the power 2p of a cell's angle. */
  const double area = space->volume / test.mesh->slab_thickness;
  ck_assert_double_eq_tol(area, 3 * PETSC_PI, 3 * PETSC_PI * fmax(pow(0.2, 4 << _i), 1e-13));
  test_flow_destroy(&test);
}
END_TEST

static void add_for_leaf_kinds(TCase *tests, const TTest *test, int variants) {
  add_sampled_tests(tests, test, LEAF_KINDS * variants, SMALL_LEAF_KINDS * variants, variants + 1);
}

void add_tests(TCase *tests) {
  add_for_leaf_kinds(tests, the_penalty_is_symmetric_and_spares_linear_pressures, 2);
  add_for_leaf_kinds(tests, the_bounds_hold_and_are_tight, GRID_KINDS);
  add_for_leaf_kinds(tests, transfers_keep_polynomials_and_are_transposes, 2);
  add_for_leaf_kinds(tests, migration_keeps_polynomials, 2);
  add_for_leaf_kinds(tests, the_survey_integrates_curl_and_divergence, 3);
  tcase_add_loop_test(tests, nodes_lie_on_the_true_surface, 0, 3);
}
