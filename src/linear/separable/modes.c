#include "linear/separable/modes.h"

#include "fem/spectral/line.h"
#include "linear/separable/jacobi.h"

ElementMatrices modes_element_matrices(int degree) {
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

static bool is_symmetric(const GridAxis *axis, int degree) {
  const int elements = axis->intervals / degree;
  for (int i = 0; i < elements / 2; i++)
    if (fabs(axis->widths[i] / axis->widths[elements - 1 - i] - 1) > GRID_ROUNDING)
      return false;
  return axis->is_fixed[0] == axis->is_fixed[1];
}

int modes_largest_part(const GridAxis *axis, int degree) {
  return is_symmetric(axis, degree) ? grid_free_count(axis) / 2 + 1 : grid_free_count(axis);
}

static int round_up(int count, int multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

/* For each node: its row in the even part or -1, and its sign in the odd vectors. */
typedef struct {
  int rows[MOST_GRID_INTERVALS + 1], signs[MOST_GRID_INTERVALS + 1];
} Folding;

/* The nodes with a mirror image come first, so that both parts have them in the same rows. */
static Folding fold_axis(const GridAxis *axis, int degree, ModePart parts[2]) {
  const int last = axis->intervals, first = axis->is_periodic || axis->is_fixed[0];
  Folding folding = {0};
  for (int node = 0; node <= last; node++)
    folding.rows[node] = -1;
  for (int node = first; 2 * node < last && is_symmetric(axis, degree); node++) {
    folding.rows[node] = folding.rows[last - node] = parts[ODD].count++;
    folding.signs[node] = 1;
    folding.signs[last - node] = -1;
  }
  parts[EVEN].count = parts[ODD].count;
  for (int node = axis->is_fixed[0]; node <= last - axis->is_fixed[1]; node++)
    if (folding.rows[node] < 0)
      folding.rows[node] =
          axis->is_periodic && node == last ? folding.rows[0] : parts[EVEN].count++;
  return folding;
}

/* What a node takes of its row's value in a vector of that part. */
static int share_of(const Folding *folding, int parity, int node) {
  return folding->rows[node] < 0 ? 0 : parity == EVEN ? 1 : folding->signs[node];
}

static void assemble(const GridAxis *axis, int degree, const Folding *folding, int parity,
                     size_t stride, double *stiffness, double *mass) {
  const ElementMatrices element = modes_element_matrices(degree);
  for (int first = 0; first < axis->intervals; first += degree)
    for (int i = 0; i <= degree; i++)
      for (int j = 0; j <= degree; j++) {
        const int sign =
            share_of(folding, parity, first + i) * share_of(folding, parity, first + j);
        if (sign == 0)
          continue;
        const size_t entry = folding->rows[first + i] * stride + folding->rows[first + j];
        stiffness[entry] += sign * element.stiffness[i][j] / axis->widths[first / degree];
        mass[entry] += sign * element.mass[i][j] * axis->widths[first / degree];
      }
}

/* Summed over differences, or across thin cells a smooth vector's energy would drown in rounding.
 */
static double energy_of(const GridAxis *axis, int degree, const ElementMatrices *element,
                        const Folding *folding, int parity, const double *vector) {
  double energy = 0;
  for (int first = 0; first < axis->intervals; first += degree) {
    double values[MAX_LINE_NODES];
    for (int i = 0; i <= degree; i++) {
      const int share = share_of(folding, parity, first + i);
      values[i] = share ? share * vector[folding->rows[first + i]] : 0;
    }
    for (int i = 1; i <= degree; i++)
      for (int j = 1; j <= degree; j++)
        energy += (values[i] - values[0]) * element->stiffness[i][j] * (values[j] - values[0]) /
                  axis->widths[first / degree];
  }
  return energy;
}

static PetscErrorCode find_part(const GridAxis *axis, int degree, const Folding *folding,
                                int parity, ModePart *part, double *values) {
  const size_t count = (size_t)part->count, stride = (size_t)round_up(part->count, LANES);
  part->stride = (int)stride;
  PetscCall(lanes_allocate(count * stride * sizeof(double), &part->by_mode));
  PetscCall(lanes_allocate(count * stride * sizeof(double), &part->by_node));
  if (count == 0)
    return 0;
  double *stiffness, *mass;
  PetscCall(PetscCalloc2(count * stride, &stiffness, count * stride, &mass));
  assemble(axis, degree, folding, parity, stride, stiffness, mass);
  jacobi_find_vectors(part->count, stride, stiffness, mass, part->by_mode);
  size_t smoothest = 0;
  const ElementMatrices element = modes_element_matrices(degree);
  for (size_t mode = 0; mode < count; mode++) {
    const double *vector = part->by_mode + mode * stride;
    values[mode] = energy_of(axis, degree, &element, folding, parity, vector);
    smoothest = values[mode] < values[smoothest] ? mode : smoothest;
    for (size_t node = 0; node < count; node++)
      part->by_node[node * stride + mode] = vector[node];
  }
  if (parity == EVEN && !axis->is_fixed[0] && !axis->is_fixed[1])
    values[smoothest] = 0;
  return PetscFree2(stiffness, mass);
}

PetscErrorCode modes_create(const GridAxis *axis, int degree, int padding, Modes *modes) {
  *modes = (Modes){0};
  ModePart *parts = modes->parts;
  const Folding folding = fold_axis(axis, degree, parts);
  parts[ODD].start = round_up(parts[EVEN].count, padding);
  modes->size = parts[ODD].start + round_up(parts[ODD].count, padding);
  for (int node = 0; node <= axis->intervals; node++)
    modes->places[node] = folding.rows[node] + (folding.signs[node] < 0) * parts[ODD].start;
  PetscCall(lanes_allocate(modes->size * sizeof(double), &modes->values));
  PetscCall(lanes_allocate(modes->size * sizeof(double), &modes->is_paired));
  for (int row = 0; row < parts[ODD].count; row++)
    modes->is_paired[row] = 1;
  for (int parity = EVEN; parity <= ODD; parity++)
    PetscCall(find_part(axis, degree, &folding, parity, &parts[parity],
                        modes->values + parts[parity].start));
  return 0;
}

void modes_keep_nodes(const GridAxis *axis, Modes *modes) {
  *modes = (Modes){.size = grid_free_count(axis)};
  for (int node = 0; node <= axis->intervals; node++)
    modes->places[node] = node - axis->is_fixed[0] < modes->size ? node - axis->is_fixed[0] : -1;
}

void modes_destroy(Modes *modes) {
  free(modes->values);
  free(modes->is_paired);
  for (int parity = EVEN; parity <= ODD; parity++) {
    free(modes->parts[parity].by_mode);
    free(modes->parts[parity].by_node);
  }
}
