#include "fem/kernels/cell.h"

KERNEL_INLINE double shape_factor(int corner, int point, int axis) {
  return (corner ^ point) >> axis & 1 ? GAUSS_OFFSET : 1 - GAUSS_OFFSET;
}

KERNEL_INLINE double shape_value(int corner, int point) {
  return shape_factor(corner, point, 0) * shape_factor(corner, point, 1) *
         shape_factor(corner, point, 2);
}

KERNEL_INLINE double shape_derivative(int corner, int point, int axis) {
  return (corner >> axis & 1 ? 1 : -1) * shape_factor(corner, point, (axis + 1) % 3) *
         shape_factor(corner, point, (axis + 2) % 3);
}

KERNEL_INLINE Lanes dot(const Lanes a[3], const Lanes b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* The gradients of the eight functions at each Gauss point, times the determinant. */
typedef Lanes Gradients[8][8][3];

static void add_convection(Gradients gradients, Lanes (*velocity)[8], CellMatrix *matrix) {
  Lanes carrier[8][3], divergence[8];
  UNROLLED for (int point = 0; point < 8; point++) {
    carrier[point][0] = carrier[point][1] = carrier[point][2] = divergence[point] = lanes_of(0);
    UNROLLED for (int corner = 0; corner < 8; corner++) {
      UNROLLED for (int j = 0; j < 3; j++) {
        carrier[point][j] += shape_value(corner, point) * velocity[j][corner];
        divergence[point] += gradients[corner][point][j] * velocity[j][corner];
      }
    }
  }
  UNROLLED for (int test = 0; test < 8; test++) {
    Lanes row[8];
    UNROLLED for (int point = 0; point < 8; point++) row[point] =
        dot(carrier[point], gradients[test][point]) +
        0.5 * shape_value(test, point) * divergence[point];
    cell_interpolate(3, row);
    UNROLLED for (int trial = 0; trial < 8; trial++) matrix->entries[test][trial] -=
        GAUSS_WEIGHT * row[trial];
  }
}

void cell_matrix(const CellDerivatives shape[3], double viscosity, Lanes (*velocity)[8],
                 CellMatrix *matrix) {
  Gradients gradients;
  Lanes weights[8];
  UNROLLED for (int point = 0; point < 8; point++) {
    const CellMetric metric = cell_metric(shape, point);
    weights[point] = viscosity * GAUSS_WEIGHT / metric.determinant;
    UNROLLED for (int corner = 0; corner < 8; corner++) {
      UNROLLED for (int j = 0; j < 3; j++) gradients[corner][point][j] =
          metric.normals[0][j] * shape_derivative(corner, point, 0) +
          metric.normals[1][j] * shape_derivative(corner, point, 1) +
          metric.normals[2][j] * shape_derivative(corner, point, 2);
    }
  }
  for (int test = 0; test < 8; test++)
    for (int trial = 0; trial <= test; trial++) {
      Lanes sum = lanes_of(0);
      UNROLLED for (int point = 0; point < 8; point++) sum +=
          weights[point] * dot(gradients[test][point], gradients[trial][point]);
      matrix->entries[test][trial] = matrix->entries[trial][test] = sum;
    }
  if (velocity)
    add_convection(gradients, velocity, matrix);
}
