/* Each element's inner nodes are eliminated in their eigenvectors, which leaves three diagonals for
 * the ends. Those are kept as a conductance between two ends and the sums of the rows: on thin
 * cells, the diagonal itself would lose the sums to rounding. */
#include "linear/separable/bands.h"

#include "fem/spectral/line.h"
#include "linear/separable/jacobi.h"

static void find_inner_modes(const ElementMatrices *element, int degree, InnerModes *inner) {
  enum { STRIDE = MAX_DEGREE };
  _Static_assert(STRIDE % LANES == 0, "jacobi_find_vectors takes whole vectors");
  double stiffness[STRIDE][STRIDE] = {{0}}, mass[STRIDE][STRIDE] = {{0}};
  double vectors[STRIDE][STRIDE] = {{0}};
  const int count = degree - 1;
  for (int i = 0; i < count; i++) {
    memcpy(stiffness[i], &element->stiffness[i + 1][1], count * sizeof(double));
    mass[i][i] = element->mass[i + 1][i + 1];
  }
  jacobi_find_vectors(count, STRIDE, (double *)stiffness, (double *)mass, (double *)vectors);
  for (int mode = 0; mode < count; mode++)
    for (int i = 0; i < count; i++) {
      const double entry = inner->vectors[mode][i] = vectors[mode][i];
      inner->couplings[0][mode] += entry * element->stiffness[i + 1][0];
      inner->couplings[1][mode] += entry * element->stiffness[i + 1][degree];
      inner->integrals[mode] += entry * element->mass[i + 1][i + 1];
      for (int j = 0; j < count; j++)
        inner->values[mode] += entry * element->stiffness[i + 1][j + 1] * vectors[mode][j];
    }
}

PetscErrorCode bands_create(const GridAxis *axis, int degree, Bands *bands) {
  const ElementMatrices element = modes_element_matrices(degree);
  *bands = (Bands){.degree = degree,
                   .axis = *axis,
                   .end_stiffness = element.stiffness[0][degree],
                   .end_mass = element.mass[0][degree]};
  if (degree > 1)
    find_inner_modes(&element, degree, &bands->inner);
  PetscCall(PetscCalloc1(axis->intervals + 1, &bands->weights));
  for (int first = 0; first < axis->intervals; first += degree) {
    bands->length += axis->widths[first / degree];
    for (int i = 0; i <= degree; i++)
      bands->weights[first + i] +=
          axis->widths[first / degree] * basis_of_degree(degree)->weights[i];
  }
  return lanes_allocate(sizeof(Lanes) * 2 * TILE_WIDTH * axis->intervals, &bands->work);
}

void bands_destroy(Bands *bands) {
  (void)PetscFree(bands->weights);
  free(bands->work);
}

/* A node's value is `known`, plus `factor` times what it still depends on. */
typedef struct {
  Lanes known, factor;
} Eliminated;

/* What the elements so far leave to the next end. */
typedef struct {
  Lanes source, row_sum;
} Front;

/* `second` is the element's second node, since its first may be fixed. */
KERNEL_INLINE void eliminate_element(int degree, const Bands *bands, double width, Lanes value,
                                     bool is_fixed, const Lanes *second, ptrdiff_t stride,
                                     Front *front, Eliminated *nodes) {
  const InnerModes *inner = &bands->inner;
  const Lanes shift = value * (width * width);
  Lanes conductance = -bands->end_stiffness - shift * bands->end_mass;
  Lanes row_sum = lanes_of(1.0 / (degree * (degree + 1)));
  Lanes sources[2] = {is_fixed ? lanes_of(0) : front->source + second[-stride], lanes_of(0)};
  UNROLLED for (int mode = 0; mode < degree - 1; mode++) {
    const Lanes inverse = 1 / (inner->values[mode] + shift);
    Lanes amplitude = inner->vectors[mode][0] * second[0];
    UNROLLED for (int i = 1; i < degree - 1; i++) amplitude +=
        inner->vectors[mode][i] * second[i * stride];
    amplitude *= inverse;
    UNROLLED for (int end = 0; end < 2; end++) sources[end] -=
        inner->couplings[end][mode] * amplitude;
    const Lanes response = inner->couplings[0][mode] * inverse;
    conductance += inner->couplings[1][mode] * response;
    row_sum -= inner->integrals[mode] * response;
    nodes[1 + mode] = (Eliminated){width * amplitude, inverse};
  }
  conductance *= 1 / width;
  row_sum *= value * width;
  const Lanes excess = front->row_sum + row_sum;
  const Lanes inverse = is_fixed ? lanes_of(0) : 1 / (excess + conductance);
  nodes[0] = (Eliminated){sources[0] * inverse, conductance * inverse};
  *front = (Front){sources[1] + conductance * nodes[0].known,
                   row_sum + (is_fixed ? conductance : excess * nodes[0].factor)};
}

/* From the value at the element's last node to that at its first. */
KERNEL_INLINE Lanes substitute_element(int degree, const InnerModes *inner, const Eliminated *nodes,
                                       Lanes last, Lanes *second, ptrdiff_t stride) {
  const Lanes first = nodes[0].known + nodes[0].factor * last;
  Line values = {0};
  UNROLLED for (int mode = 0; mode < degree - 1; mode++) {
    const Lanes amplitude =
        nodes[1 + mode].known - nodes[1 + mode].factor * (inner->couplings[0][mode] * first +
                                                          inner->couplings[1][mode] * last);
    UNROLLED for (int i = 0; i < degree - 1; i++) values[i] += inner->vectors[mode][i] * amplitude;
  }
  line_store(degree - 1, values, second, stride);
  return first;
}

KERNEL_INLINE void solve_at_degree(int n, const Bands *bands, int width, const Lanes *values,
                                   Rows column) {
  const GridAxis *axis = &bands->axis;
  const int degree = n - 1, elements = axis->intervals / degree;
  const ptrdiff_t stride = column.stride;
  Lanes *second = column.values + !axis->is_fixed[0] * stride;
  Eliminated *nodes = (Eliminated *)bands->work;
  Front fronts[TILE_WIDTH] = {0};
  for (int element = 0; element < elements; element++, second += degree * stride)
    for (int j = 0; j < width; j++, nodes += degree) {
      UNROLLED for (int i = 0; i < degree; i++)
          __builtin_prefetch(second + i * stride + width + j, 1, 2);
      eliminate_element(degree, bands, axis->widths[element], values[j],
                        element == 0 && axis->is_fixed[0], second + j, stride, &fronts[j], nodes);
    }
  Lanes ends[TILE_WIDTH] = {0};
  for (int j = 0; j < width && !axis->is_fixed[1]; j++)
    second[j - stride] = ends[j] = lanes_where_positive(
        fronts[j].row_sum, (fronts[j].source + second[j - stride]) / fronts[j].row_sum);
  for (int element = elements - 1; element >= 0; element--) {
    second -= degree * stride;
    for (int j = width - 1; j >= 0; j--) {
      nodes -= degree;
      ends[j] = substitute_element(degree, &bands->inner, nodes, ends[j], second + j, stride);
      if (element > 0 || !axis->is_fixed[0])
        second[j - stride] = ends[j];
    }
  }
}

/* In the lanes whose value is zero. A source is spread by the mass, and a solution measured by it.
 */
static void remove_constant(const Bands *bands, bool is_source, Lanes value, Rows line) {
  Lanes total = lanes_of(0);
  for (ptrdiff_t i = 0; i <= bands->axis.intervals; i++)
    total += (is_source ? 1 : bands->weights[i]) * line.values[i * line.stride];
  const Lanes mean = lanes_choose(value, lanes_of(0), total / bands->length);
  for (ptrdiff_t i = 0; i <= bands->axis.intervals; i++)
    line.values[i * line.stride] -= (is_source ? bands->weights[i] : 1) * mean;
}

static void remove_constants(const Bands *bands, bool is_source, int width, const Lanes *values,
                             Rows column) {
  for (int j = 0; j < width && !bands->axis.is_fixed[0] && !bands->axis.is_fixed[1]; j++)
    if (lanes_largest(-values[j]) >= 0)
      remove_constant(bands, is_source, values[j], (Rows){column.values + j, column.stride});
}

void bands_solve(const Bands *bands, int width, const Lanes *values, Rows column) {
  remove_constants(bands, true, width, values, column);
  if (bands->degree == 1)
    solve_at_degree(2, bands, width, values, column);
  else
    FOR_DEGREE(bands->degree, solve_at_degree, bands, width, values, column);
  remove_constants(bands, false, width, values, column);
}
