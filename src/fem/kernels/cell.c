#include "fem/kernels/cell.h"

KERNEL_INLINE double shape_factor(int corner, int point, int axis) {
  return (corner ^ point) >> axis & 1 ? GAUSS_OFFSET : 1 - GAUSS_OFFSET;
}

KERNEL_INLINE double shape_value(int corner, int point) {
  return shape_factor(corner, point, 0) * shape_factor(corner, point, 1) *
         (DIM == 3 ? shape_factor(corner, point, 2) : 1);
}

KERNEL_INLINE double shape_derivative(int corner, int point, int axis) {
  return (corner >> axis & 1 ? 1 : -1) * shape_factor(corner, point, (axis + 1) % DIM) *
         (DIM == 3 ? shape_factor(corner, point, (axis + 2) % 3) : 1);
}

/* The gradients of the functions at each Gauss point, times the determinant. */
typedef Lanes Gradients[CORNERS][CORNERS][DIM];

static void add_convection(Gradients gradients, Lanes (*velocity)[CORNERS], CellMatrix *matrix) {
  Lanes carrier[CORNERS][DIM], divergence[CORNERS];
  UNROLLED for (int point = 0; point < CORNERS; point++) {
    divergence[point] = lanes_of(0);
    UNROLLED for (int j = 0; j < DIM; j++) carrier[point][j] = lanes_of(0);
    UNROLLED for (int corner = 0; corner < CORNERS; corner++) {
      UNROLLED for (int j = 0; j < DIM; j++) {
        carrier[point][j] += shape_value(corner, point) * velocity[j][corner];
        divergence[point] += gradients[corner][point][j] * velocity[j][corner];
      }
    }
  }
  UNROLLED for (int test = 0; test < CORNERS; test++) {
    Lanes row[CORNERS];
    UNROLLED for (int point = 0; point < CORNERS; point++) row[point] =
        lanes_dot(carrier[point], gradients[test][point]) +
        0.5 * shape_value(test, point) * divergence[point];
    cell_interpolate(DIM, row);
    UNROLLED for (int trial = 0; trial < CORNERS; trial++) matrix->entries[test][trial] -=
        GAUSS_WEIGHT * row[trial];
  }
}

void cell_matrix(const CellDerivatives shape[DIM], double viscosity, Lanes (*velocity)[CORNERS],
                 CellMatrix *matrix) {
  Gradients gradients;
  Lanes weights[CORNERS];
  UNROLLED for (int point = 0; point < CORNERS; point++) {
    const CellMetric metric = cell_metric(shape, point);
    weights[point] = viscosity * GAUSS_WEIGHT / metric.determinant;
    UNROLLED for (int corner = 0; corner < CORNERS; corner++) {
      Lanes along[DIM];
      UNROLLED for (int axis = 0; axis < DIM; axis++) along[axis] =
          lanes_of(shape_derivative(corner, point, axis));
      cell_to_space(&metric, along, gradients[corner][point]);
    }
  }
  for (int test = 0; test < CORNERS; test++)
    for (int trial = 0; trial <= test; trial++) {
      Lanes sum = lanes_of(0);
      UNROLLED for (int point = 0; point < CORNERS; point++) sum +=
          weights[point] * lanes_dot(gradients[test][point], gradients[trial][point]);
      matrix->entries[test][trial] = matrix->entries[trial][test] = sum;
    }
  if (velocity)
    add_convection(gradients, velocity, matrix);
}
