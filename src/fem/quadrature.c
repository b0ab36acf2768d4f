#include "fem/quadrature.h"

#include <petscdt.h>

enum { NO_AXIS = -1 };

void quadrature_prepare(const Basis *basis, Quadrature *quadrature) {
  const int line = quadrature->line = basis->degree + 2;
  quadrature->count = IN_BLOCK(line);
  PetscReal places[MAX_GAUSS_LINE];
  PetscCallAbort(PETSC_COMM_SELF,
                 PetscDTGaussQuadrature(line, 0, 1, places, quadrature->line_weights));
  for (int i = 0; i < line; i++) {
    basis_values(basis, places[i], quadrature->values[i]);
    basis_slopes(basis, places[i], quadrature->slopes[i]);
  }
}

/* Differentiated along one axis of the element, or along none. Each pass turns the fastest index
 * from nodes to points, and makes it the slowest. */
static void evaluate(const Quadrature *quadrature, const double *block_values, ptrdiff_t stride,
                     int slope_axis, double *results) {
  const BlockElement element = quadrature->element;
  const int n = element.basis->degree + 1;
  double work[2][MAX_GAUSS_POINTS] = {{0}};
  for (int i = 0; i < IN_BLOCK(n); i++)
    work[0][i] = block_values[stride * element_node(element, i)];
  for (int axis = 0, lines = IN_FACE(n); axis < DIM; axis++, lines = lines / n * quadrature->line) {
    const double *from = work[axis % 2];
    double *to = axis == DIM - 1 ? results : work[1 - axis % 2];
    for (int point = 0; point < quadrature->line; point++) {
      const double *row = (axis == slope_axis ? quadrature->slopes : quadrature->values)[point];
      for (int line = 0; line < lines; line++) {
        double sum = 0;
        for (int i = 0; i < n; i++)
          sum += row[i] * from[line * n + i];
        *to++ = sum;
      }
    }
  }
}

void quadrature_enter(Quadrature *quadrature, BlockElement element, Vector3 *block_points) {
  const int line = quadrature->line;
  double results[MAX_GAUSS_POINTS] = {0};
  quadrature->element = element;
  for (int j = 0; j < 3; j++)
    for (int axis = NO_AXIS; axis < DIM; axis++) {
      evaluate(quadrature, (const double *)block_points + j, 3, axis, results);
      for (int i = 0; i < quadrature->count; i++)
        (axis == NO_AXIS ? quadrature->points[i] : quadrature->axis_gradients[i][axis])[j] =
            results[i];
    }
  for (int i = 0; i < quadrature->count; i++) {
    Vector3 tangents[3], *gradients = quadrature->axis_gradients[i];
    memcpy(tangents, gradients, sizeof tangents);
    if (DIM == 2)
      memcpy(tangents[2], (Vector3){0, 0, 1}, sizeof(Vector3));
    for (int axis = 0; axis < 3; axis++)
      vector3_cross(tangents[(axis + 1) % 3], tangents[(axis + 2) % 3], gradients[axis]);
    const double determinant = vector3_dot(tangents[0], gradients[0]);
    for (int entry = 0; entry < 9; entry++)
      gradients[entry / 3][entry % 3] /= determinant;
    const double *weights = quadrature->line_weights;
    quadrature->weights[i] = determinant * weights[i % line] * weights[i / line % line] *
                             ALONG_Z(weights[i / line / line]);
  }
}

void quadrature_values(const Quadrature *quadrature, const double *block_values, double *values) {
  evaluate(quadrature, block_values, 1, NO_AXIS, values);
}

void quadrature_gradients(const Quadrature *quadrature, const double *block_values,
                          Vector3 *gradients) {
  double slopes[MAX_GAUSS_POINTS] = {0};
  memset(gradients, 0, sizeof(Vector3) * quadrature->count);
  for (int axis = 0; axis < DIM; axis++) {
    evaluate(quadrature, block_values, 1, axis, slopes);
    for (int i = 0; i < quadrature->count; i++)
      for (int j = 0; j < 3; j++)
        gradients[i][j] += slopes[i] * quadrature->axis_gradients[i][axis][j];
  }
}
