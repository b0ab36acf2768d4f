/* The multigrid's transfers and coarse operators. */
#include "fem/level_transfer.h"
#include "fem/operators.h"
#include "linear/laplacian.h"
#include "support/meshes.h"
#include "support/suite.h"

/* In owned form. */
static double *random_field(const Level *level, unsigned seed) {
  double *field;
  ck_ok(level_new_field(level, &field));
  laplacian_bound(level, field);
  for (int32_t i = 0; i < level->size; i++)
    field[i] = field[i] > 0 ? test_random(seed, (uint64_t)i) : 0;
  level_clear_ghosts(level, field);
  return field;
}

static double dot(const Level *level, const double *owned, const double *other) {
  double sum = 0;
  for (int32_t i = 0; i < level->size; i++)
    sum += owned[i] * other[i];
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, level->halo.comm);
  return sum;
}

static double energy(const Level *level, double *owned, double *bound) {
  Laplacian laplacian;
  double *product;
  ck_ok(laplacian_create(level, NULL, (Smoothing){.degree = 2, .lowest = 0.3}, &laplacian));
  ck_ok(level_new_field(level, &product));
  laplacian_apply_stored(&laplacian, owned, product);
  const double result = dot(level, owned, product);
  laplacian_bound(level, product);
  for (int32_t i = 0; i < level->size; i++)
    product[i] *= owned[i];
  *bound = dot(level, owned, product);
  laplacian_destroy(&laplacian);
  free(product);
  return result;
}

START_TEST(coarse_levels_are_galerkin_products) {
  TestSpace test = test_space_create(PETSC_COMM_WORLD, (TestShape)_i, 8, 2, 7 + (unsigned)_i);
  for (int depth = 1; depth < test.space->level_count; depth++) {
    const Level *coarse = &test.space->levels[depth], *fine = coarse - 1;
    double *x = random_field(coarse, 1), *y = random_field(fine, 2), *prolonged, *restricted, bound;
    ck_ok(level_new_field(fine, &prolonged));
    ck_ok(level_new_field(coarse, &restricted));
    level_fill_ghosts(coarse, 1, &x);
    level_prolong_add(coarse, x, fine, prolonged);
    level_clear_ghosts(coarse, x);
    level_restrict(fine, y, coarse, restricted);
    ck_assert_double_eq_tol(dot(fine, y, prolonged), dot(coarse, x, restricted), 1e-10);

    const double expected = energy(fine, prolonged, &bound);
    ck_assert_double_eq_tol(energy(coarse, x, &bound), expected, 1e-6 * expected);
    ck_assert_double_gt(bound, expected);
    free(x);
    free(y);
    free(prolonged);
    free(restricted);
  }
  test_space_destroy(&test);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, coarse_levels_are_galerkin_products, 0, TEST_SHAPES);
}
