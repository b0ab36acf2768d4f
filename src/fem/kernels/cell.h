/* The trilinear element on a cell of any shape, with 2 x 2 x 2 Gauss points. Corners and Gauss
 * points are both numbered x + 2y + 4z. */
#ifndef OCTAFLOW_FEM_KERNELS_CELL_H
#define OCTAFLOW_FEM_KERNELS_CELL_H

#include "fem/layout/batch.h"

#define GAUSS_OFFSET 0.21132486540518711775 /* of the first point, on the unit interval */
#define GAUSS_WEIGHT 0.125

/* A derivative along an axis does not vary along that axis, so it has four values in a cell. */
typedef struct {
  Lanes along[3][4];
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

KERNEL_INLINE void cell_differentiate(const Lanes corners[8], CellDerivatives *derivatives) {
  UNROLLED for (int axis = 0; axis < 3; axis++) {
    UNROLLED for (int low = 0; low < 8; low++) {
      if (!(low >> axis & 1))
        derivatives->along[axis][cell_across(axis, low)] = corners[low | 1 << axis] - corners[low];
    }
    cell_interpolate(2, derivatives->along[axis]);
  }
}

/* Adds the transpose of cell_differentiate to the corners. Spoils the fluxes. */
KERNEL_INLINE void cell_test_derivatives(CellDerivatives *fluxes, Lanes corners[8]) {
  UNROLLED for (int axis = 0; axis < 3; axis++) {
    cell_interpolate(2, fluxes->along[axis]);
    UNROLLED for (int corner = 0; corner < 8; corner++) {
      const Lanes flux = fluxes->along[axis][cell_across(axis, corner)];
      corners[corner] += corner >> axis & 1 ? flux : -flux;
    }
  }
}

typedef struct {
  Lanes normals[3][3]; /* for each reference axis, its gradient times the determinant */
  Lanes determinant;
} CellMetric;

KERNEL_INLINE CellMetric cell_metric_of_tangents(Lanes tangents[3][3]) {
  CellMetric metric;
  UNROLLED for (int axis = 0; axis < 3; axis++) {
    const Lanes *a = tangents[(axis + 1) % 3], *b = tangents[(axis + 2) % 3];
    UNROLLED for (int j = 0; j < 3; j++) metric.normals[axis][j] =
        a[(j + 1) % 3] * b[(j + 2) % 3] - a[(j + 2) % 3] * b[(j + 1) % 3];
  }
  metric.determinant = tangents[0][0] * metric.normals[0][0] +
                       tangents[0][1] * metric.normals[0][1] +
                       tangents[0][2] * metric.normals[0][2];
  return metric;
}

/* `shape` holds the derivatives of the three coordinates. */
KERNEL_INLINE CellMetric cell_metric(const CellDerivatives shape[3], int point) {
  Lanes tangents[3][3];
  UNROLLED for (int axis = 0; axis < 3; axis++) {
    UNROLLED for (int j = 0; j < 3; j++) tangents[axis][j] =
        shape[j].along[axis][cell_across(axis, point)];
  }
  return cell_metric_of_tangents(tangents);
}

/* The gradient at a Gauss point, times the determinant. */
KERNEL_INLINE void cell_gradient(const CellMetric *metric, const CellDerivatives *derivatives,
                                 int point, Lanes gradient[3]) {
  UNROLLED for (int j = 0; j < 3; j++) gradient[j] =
      metric->normals[0][j] * derivatives->along[0][cell_across(0, point)] +
      metric->normals[1][j] * derivatives->along[1][cell_across(1, point)] +
      metric->normals[2][j] * derivatives->along[2][cell_across(2, point)];
}

/* Adds the transpose of cell_gradient to the fluxes. */
KERNEL_INLINE void cell_add_flux(const CellMetric *metric, const Lanes vector[3], int point,
                                 CellDerivatives *fluxes) {
  UNROLLED for (int axis = 0; axis < 3; axis++) {
    UNROLLED for (int j = 0; j < 3; j++) fluxes->along[axis][cell_across(axis, point)] +=
        metric->normals[axis][j] * vector[j];
  }
}

/* The corners of the cell whose first node is `node` of the lower plane. */
KERNEL_INLINE void cell_load(const Lanes *lower, const Lanes *upper, int node, int side,
                             Lanes corners[8]) {
  UNROLLED for (int corner = 0; corner < 8; corner++) corners[corner] =
      (corner >> 2 ? upper : lower)[node + (corner & 1) + (corner >> 1 & 1) * side];
}

/* The shape of the cell at `node` in the layer above plane z of the finest level. */
KERNEL_INLINE void cell_shape_at(const Batch *batch, int side, int z, int node,
                                 CellDerivatives shape[3]) {
  const ptrdiff_t plane = (ptrdiff_t)side * side;
  UNROLLED for (int j = 0; j < 3; j++) {
    if (batch->is_curved) {
      const Lanes *lower = batch->points + ((ptrdiff_t)j * side + z) * plane;
      Lanes corners[8];
      cell_load(lower, lower + plane, node, side, corners);
      cell_differentiate(corners, &shape[j]);
    } else {
      const Lanes edge = batch->size[j] * (1.0 / (side - 1));
      UNROLLED for (int i = 0; i < 12; i++) shape[j].along[i / 4][i % 4] =
          i / 4 == j ? edge : lanes_of(0);
    }
  }
}

/* A cell's matrix, by test function and then trial function. */
typedef struct {
  Lanes entries[8][8];
} CellMatrix;

/* viscosity K, plus with a velocity w the convection -(w f_b, grad f_a) - (div w f_b, f_a) / 2. */
void cell_matrix(const CellDerivatives shape[3], double viscosity, Lanes (*velocity)[8],
                 CellMatrix *matrix);

#endif
