/* The trilinear element on a cell of any shape, with two Gauss points along each axis. In 2D it is
 * bilinear. Corners and Gauss points are both numbered x + 2y + 4z. */
#ifndef OCTAFLOW_FEM_KERNELS_CELL_H
#define OCTAFLOW_FEM_KERNELS_CELL_H

#include "fem/layout/batch.h"

#define GAUSS_OFFSET 0.21132486540518711775 /* of the first point, on the unit interval */
#define GAUSS_WEIGHT (1.0 / CORNERS)

/* A derivative along an axis does not vary along that axis, so it has half as many values. */
typedef struct {
  Lanes along[DIM][CORNERS / 2];
} CellDerivatives;

KERNEL_INLINE int cell_across(int axis, int point) {
  return axis == 0 ? point >> 1 : axis == 1 ? (point & 1) | (point >> 2) << 1 : point & 3;
}

/* From 2^dimensions corner values to the Gauss points. It is its own transpose. */
KERNEL_INLINE void cell_interpolate(int dimensions, Lanes *values) {
  UNROLLED for (int axis = 0; axis < dimensions; axis++) {
    UNROLLED for (int low = 0; low < 1 << dimensions; low++) {
      if (low >> axis & 1)
        continue;
      const Lanes difference = values[low | 1 << axis] - values[low];
      values[low] += GAUSS_OFFSET * difference;
      values[low | 1 << axis] -= GAUSS_OFFSET * difference;
    }
  }
}

KERNEL_INLINE void cell_differentiate(const Lanes corners[CORNERS], CellDerivatives *derivatives) {
  UNROLLED for (int axis = 0; axis < DIM; axis++) {
    UNROLLED for (int low = 0; low < CORNERS; low++) {
      if (!(low >> axis & 1))
        derivatives->along[axis][cell_across(axis, low)] = corners[low | 1 << axis] - corners[low];
    }
    cell_interpolate(DIM - 1, derivatives->along[axis]);
  }
}

/* Adds the transpose of cell_differentiate to the corners. Spoils the fluxes. */
KERNEL_INLINE void cell_test_derivatives(CellDerivatives *fluxes, Lanes corners[CORNERS]) {
  UNROLLED for (int axis = 0; axis < DIM; axis++) {
    cell_interpolate(DIM - 1, fluxes->along[axis]);
    UNROLLED for (int corner = 0; corner < CORNERS; corner++) {
      const Lanes flux = fluxes->along[axis][cell_across(axis, corner)];
      corners[corner] += corner >> axis & 1 ? flux : -flux;
    }
  }
}

typedef struct {
  Lanes normals[DIM][DIM]; /* for each reference axis, its gradient times the determinant */
  Lanes determinant;
} CellMetric;

KERNEL_INLINE CellMetric cell_metric_of_tangents(Lanes tangents[DIM][DIM]) {
#if DIM == 3
  CellMetric metric;
  UNROLLED for (int axis = 0; axis < 3; axis++) {
    const Lanes *a = tangents[(axis + 1) % 3], *b = tangents[(axis + 2) % 3];
    UNROLLED for (int j = 0; j < 3; j++) metric.normals[axis][j] =
        a[(j + 1) % 3] * b[(j + 2) % 3] - a[(j + 2) % 3] * b[(j + 1) % 3];
  }
#else
  CellMetric metric = {
      .normals = {{tangents[1][1], -tangents[1][0]}, {-tangents[0][1], tangents[0][0]}}};
#endif
  metric.determinant = lanes_dot(tangents[0], metric.normals[0]);
  return metric;
}

/* From the derivatives along the reference axes to the gradient, times the determinant. */
KERNEL_INLINE void cell_to_space(const CellMetric *metric, const Lanes along[DIM],
                                 Lanes gradient[DIM]) {
  UNROLLED for (int j = 0; j < DIM; j++) {
    gradient[j] = metric->normals[0][j] * along[0];
    UNROLLED for (int axis = 1; axis < DIM; axis++) gradient[j] +=
        metric->normals[axis][j] * along[axis];
  }
}

/* gradient[l][j] is the derivative of component l along axis j. */
KERNEL_INLINE Lanes gradient_trace(Lanes gradient[DIM][DIM]) {
  Lanes trace = gradient[0][0];
  UNROLLED for (int l = 1; l < DIM; l++) trace += gradient[l][l];
  return trace;
}

KERNEL_INLINE Lanes gradient_curl_squared(Lanes gradient[DIM][DIM]) {
  Lanes sum = lanes_of(-0.0);
  UNROLLED for (int l = 0; l < CURL_COMPONENTS; l++) {
    const Lanes curl = gradient[l][(l + 1) % DIM] - gradient[(l + 1) % DIM][l];
    sum += curl * curl;
  }
  return sum;
}

/* `shape` holds the derivatives of the coordinates. */
KERNEL_INLINE CellMetric cell_metric(const CellDerivatives shape[DIM], int point) {
  Lanes tangents[DIM][DIM];
  UNROLLED for (int axis = 0; axis < DIM; axis++) {
    UNROLLED for (int j = 0; j < DIM; j++) tangents[axis][j] =
        shape[j].along[axis][cell_across(axis, point)];
  }
  return cell_metric_of_tangents(tangents);
}

/* The gradient at a Gauss point, times the determinant. */
KERNEL_INLINE void cell_gradient(const CellMetric *metric, const CellDerivatives *derivatives,
                                 int point, Lanes gradient[DIM]) {
  Lanes along[DIM];
  UNROLLED for (int axis = 0; axis < DIM; axis++) along[axis] =
      derivatives->along[axis][cell_across(axis, point)];
  cell_to_space(metric, along, gradient);
}

/* Adds the transpose of cell_gradient to the fluxes. */
KERNEL_INLINE void cell_add_flux(const CellMetric *metric, const Lanes vector[DIM], int point,
                                 CellDerivatives *fluxes) {
  UNROLLED for (int axis = 0; axis < DIM; axis++) {
    UNROLLED for (int j = 0; j < DIM; j++) fluxes->along[axis][cell_across(axis, point)] +=
        metric->normals[axis][j] * vector[j];
  }
}

/* The corners of the cell whose first node is `node` of the lower plane. */
KERNEL_INLINE void cell_load(const Lanes *lower, const Lanes *upper, int node, int side,
                             Lanes corners[CORNERS]) {
  UNROLLED for (int corner = 0; corner < CORNERS; corner++) corners[corner] =
      (corner >> 2 ? upper : lower)[node + (corner & 1) + (corner >> 1 & 1) * side];
}

/* The shape of the cell at `node` in the layer above plane z of the finest level. */
KERNEL_INLINE void cell_shape_at(const Batch *batch, int side, int z, int node,
                                 CellDerivatives shape[DIM]) {
  const ptrdiff_t plane = (ptrdiff_t)side * side;
  UNROLLED for (int j = 0; j < DIM; j++) {
    if (batch->is_curved) {
      const Lanes *lower = batch_points(batch, side, j, z);
      Lanes corners[CORNERS];
      cell_load(lower, lower + plane, node, side, corners);
      cell_differentiate(corners, &shape[j]);
    } else {
      const Lanes edge = batch->size[j] * (1.0 / (side - 1));
      UNROLLED for (int i = 0; i < DIM * CORNERS / 2; i++) shape[j]
          .along[2 * i / CORNERS][i % (CORNERS / 2)] = 2 * i / CORNERS == j ? edge : lanes_of(0);
    }
  }
}

/* A cell's matrix, by test function and then trial function. */
typedef struct {
  Lanes entries[CORNERS][CORNERS];
} CellMatrix;

/* viscosity K, plus with a velocity w the convection -(w f_b, grad f_a) - (div w f_b, f_a) / 2. */
void cell_matrix(const CellDerivatives shape[DIM], double viscosity, Lanes (*velocity)[CORNERS],
                 CellMatrix *matrix);

#endif
