#include "fem/locate.h"
#include "support/suite.h"

static void warp(const Vector3 reference, Vector3 point) {
  const double x = reference[0], y = reference[1], z = reference[2];
  point[0] = 100 + 10 * x + 2 * y * z;
  point[1] = y + 0.4 * x * y + 0.2 * z;
  point[2] = z + 0.3 * x * y * z;
}

START_TEST(points_are_found_in_a_warped_cell) {
  Vector3 corners[8], point;
  const BlockElement cell = {basis_of_degree(1), 2, 0};
  PointWeights weights;
  for (int corner = 0; corner < 8; corner++)
    warp((Vector3){corner & 1, corner >> 1 & 1, corner >> 2}, corners[corner]);
  unsigned short seed[3] = {1, 2, 3};
  for (int trial = 0; trial < 200; trial++) {
    const Vector3 reference = {erand48(seed), trial % 2 ? erand48(seed) : 1, erand48(seed)};
    warp(reference, point);
    ck_assert_double_lt(element_locate(cell, corners, point, &weights), 1e-12);
    ck_assert_double_eq_tol(element_value(cell, &weights, (double[8]){[5] = 1}),
                            reference[0] * (1 - reference[1]) * reference[2], 1e-11);
  }
  ck_assert_double_eq_tol(element_locate(cell, corners, (Vector3){105, 0.5, -0.01}, &weights), 0.01,
                          1e-12);
  ck_assert_double_eq(weights.along[2][1], 0);
}
END_TEST

void add_tests(TCase *tests) {
  tcase_add_test(tests, points_are_found_in_a_warped_cell);
}
