#include "linear/separable/modes.h"

#include "fem/spectral/line.h"
#include "linear/separable/jacobi.h"

/* On an element of length one. */
typedef struct {
  double stiffness[MAX_LINE_NODES][MAX_LINE_NODES], mass[MAX_LINE_NODES][MAX_LINE_NODES];
} ElementMatrices;

static ElementMatrices element_matrices(int degree) {
  if (degree == 1)
    return (ElementMatrices){{{1, -1}, {-1, 1}}, {{1.0 / 3, 1.0 / 6}, {1.0 / 6, 1.0 / 3}}};
  const LineOperators *line = line_operators(degree);
  ElementMatrices element = {0};
  for (int j = 0; j <= degree; j++) {
    Line unit = {0}, product;
    unit[j] = lanes_of(1);
    FOR_DEGREE(degree, line_multiply, &line->stiffness[PENALISED], 1, unit, product);
    for (int i = 0; i <= degree; i++)
      element.stiffness[i][j] = product[i][0];
    element.mass[j][j] = line->basis->weights[j];
  }
  return element;
}

static void assemble(const GridAxis *axis, int degree, size_t stride, double *stiffness,
                     double *mass) {
  const ElementMatrices element = element_matrices(degree);
  for (int first = 0; first < axis->intervals; first += degree)
    for (int i = 0; i <= degree; i++)
      for (int j = 0; j <= degree; j++) {
        const int row = grid_free_place(axis, first + i), column = grid_free_place(axis, first + j);
        if (row < 0 || column < 0)
          continue;
        stiffness[row * stride + column] += element.stiffness[i][j] / axis->widths[first / degree];
        mass[row * stride + column] += element.mass[i][j] * axis->widths[first / degree];
      }
}

/* Summed over differences, or across thin cells a smooth vector's energy would drown in rounding.
 */
static double energy_of(const GridAxis *axis, int degree, const ElementMatrices *element,
                        const double *vector) {
  double energy = 0;
  for (int first = 0; first < axis->intervals; first += degree) {
    double values[MAX_LINE_NODES];
    for (int i = 0; i <= degree; i++) {
      const int place = grid_free_place(axis, first + i);
      values[i] = place < 0 ? 0 : vector[place];
    }
    for (int i = 1; i <= degree; i++)
      for (int j = 1; j <= degree; j++)
        energy += (values[i] - values[0]) * element->stiffness[i][j] * (values[j] - values[0]) /
                  axis->widths[first / degree];
  }
  return energy;
}

PetscErrorCode modes_create(const GridAxis *axis, int degree, Modes *modes) {
  const int count = grid_free_count(axis);
  *modes = (Modes){.count = count,
                   .padded = (count + MODES_MULTIPLE - 1) / MODES_MULTIPLE * MODES_MULTIPLE};
  const size_t padded = (size_t)modes->padded;
  PetscCall(lanes_allocate(padded * sizeof(double), &modes->values));
  PetscCall(lanes_allocate(padded * padded * sizeof(double), &modes->by_mode));
  PetscCall(lanes_allocate(padded * padded * sizeof(double), &modes->by_node));
  double *stiffness, *mass;
  PetscCall(PetscCalloc2(count * padded, &stiffness, count * padded, &mass));
  assemble(axis, degree, padded, stiffness, mass);
  jacobi_find_vectors(count, padded, stiffness, mass, modes->by_mode);
  PetscCall(PetscFree2(stiffness, mass));
  size_t smoothest = 0;
  const ElementMatrices element = element_matrices(degree);
  for (size_t mode = 0; mode < (size_t)count; mode++) {
    modes->values[mode] = energy_of(axis, degree, &element, modes->by_mode + mode * padded);
    smoothest = modes->values[mode] < modes->values[smoothest] ? mode : smoothest;
    for (size_t node = 0; node < (size_t)count; node++)
      modes->by_node[node * padded + mode] = modes->by_mode[mode * padded + node];
  }
  if (!axis->is_fixed[0] && !axis->is_fixed[1])
    modes->values[smoothest] = 0;
  return 0;
}

void modes_destroy(Modes *modes) {
  free(modes->values);
  free(modes->by_mode);
  free(modes->by_node);
}
