/* What the kernels of degree 2 and above do along one line of an element. Its n nodes are also the
 * quadrature points, so each operator is a small dense matrix along each line. */
#ifndef OCTAFLOW_FEM_SPECTRAL_LINE_H
#define OCTAFLOW_FEM_SPECTRAL_LINE_H

#include "fem/basis.h"
#include "fem/lanes.h"

/* Gives each degree its own copy of a kernel, whose loops then unroll. */
#define FOR_DEGREE(degree, kernel, ...)                                                            \
  ((degree) == 2   ? kernel(3, __VA_ARGS__)                                                        \
   : (degree) == 4 ? kernel(5, __VA_ARGS__)                                                        \
                   : kernel(9, __VA_ARGS__))

/* The same, with the block's side as a second argument. The usual ones are constants too: the nodes
 * of a line then need no register each for their addresses. */
#define FOR_SHAPE(degree, side, kernel, ...)                                                       \
  (SPECIALISED && (degree) == 4 && (side) == 17  ? kernel(5, 17, __VA_ARGS__)                      \
   : SPECIALISED && (degree) == 4 && (side) == 9 ? kernel(5, 9, __VA_ARGS__)                       \
                                                 : FOR_DEGREE(degree, kernel, side, __VA_ARGS__))

typedef Lanes Line[MAX_LINE_NODES];

/* A matrix that reversing the line keeps (parity 1) or negates (parity -1), split into its actions
 * on the even and the odd part of the values. That halves the products. */
typedef struct {
  double even[MAX_DEGREE / 2 + 1][MAX_DEGREE / 2 + 1], odd[MAX_DEGREE / 2 + 1][MAX_DEGREE / 2];
} LineMatrix;

typedef struct {
  const Basis *basis;
  LineMatrix derivative, transpose; /* of parity -1 */
  LineMatrix weak_derivative;       /* each row times its node's weight */
  /* Of parity 1, as are their diagonals times what makes those no smaller than the matrices. */
  LineMatrix stiffness[2];
  double bound[2][MAX_LINE_NODES];
  double penalty;                       /* what the second adds: this times the highest modes */
  double top_mode[MAX_LINE_NODES];      /* values to the coefficient of the highest Legendre mode */
  double top_speeds[MAX_LINE_NODES];    /* the weights of the nodes' speeds in its damping */
  double convective_rate, viscous_rate; /* the largest eigenvalues, on elements of length one */
  double damping_rate;
} LineOperators;

enum { PLAIN, PENALISED };

/* They live as long as the program. */
const LineOperators *line_operators(int degree);

KERNEL_INLINE void line_load(int n, const Lanes *from, ptrdiff_t stride, Line values) {
  UNROLLED for (int i = 0; i < n; i++) values[i] = from[i * stride];
}

KERNEL_INLINE void line_store(int n, const Line values, Lanes *to, ptrdiff_t stride) {
  UNROLLED for (int i = 0; i < n; i++) to[i * stride] = values[i];
}

KERNEL_INLINE void line_fold(int n, const Line values, Line even, Line odd) {
  const int middle = n / 2;
  UNROLLED for (int j = 0; j < middle; j++) {
    even[j] = values[j] + values[n - 1 - j];
    odd[j] = values[j] - values[n - 1 - j];
  }
  even[middle] = values[middle];
}

KERNEL_INLINE void line_multiply(int n, const LineMatrix *matrix, int parity, const Line values,
                                 Line product) {
  const int middle = n / 2;
  Line even, odd;
  line_fold(n, values, even, odd);
  UNROLLED for (int i = 0; i <= middle; i++) {
    Lanes of_even = matrix->even[i][0] * even[0], of_odd = matrix->odd[i][0] * odd[0];
    UNROLLED for (int j = 1; j <= middle; j++) of_even += matrix->even[i][j] * even[j];
    UNROLLED for (int j = 1; j < middle; j++) of_odd += matrix->odd[i][j] * odd[j];
    if (i == middle) {
      product[i] = parity > 0 ? of_even : of_odd;
    } else {
      product[i] = of_even + of_odd;
      product[n - 1 - i] = parity > 0 ? of_even - of_odd : of_odd - of_even;
    }
  }
}

/* The transpose of a matrix of parity -1 from its own entries, which can then stay in registers.
 * `start` is added; it is the same from both ends. */
KERNEL_INLINE void line_test_slopes(int n, const LineMatrix *matrix, const Line values,
                                    const Line start, Line product) {
  const int middle = n / 2;
  Line even, odd;
  line_fold(n, values, even, odd);
  UNROLLED for (int i = 0; i <= middle; i++) {
    Lanes of_odd = start[i];
    UNROLLED for (int j = 0; j < middle; j++) of_odd += matrix->even[j][i] * odd[j];
    product[i] = of_odd;
    if (i == middle)
      break;
    Lanes of_even = matrix->odd[0][i] * even[0];
    UNROLLED for (int j = 1; j <= middle; j++) of_even += matrix->odd[j][i] * even[j];
    product[i] = of_odd + of_even;
    product[n - 1 - i] = of_odd - of_even;
  }
}

/* The weights are the same from both ends. */
KERNEL_INLINE Lanes line_weigh(int n, const double *weights, const Line values) {
  Lanes sum = weights[n / 2] * values[n / 2];
  UNROLLED for (int i = 0; i < n / 2; i++) sum += weights[i] * (values[i] + values[n - 1 - i]);
  return sum;
}

/* A node's convective rate, from those along the axes. Their sum holds for waves without
 * divergence. But a wave that alternates along one axis escapes the projection, and along the
 * others the skew form carries it 1.5 times as fast. The Courant limits' margins cover a part of
 * that.
 */
KERNEL_INLINE Lanes line_combine_rates(const Lanes rates[DIM]) {
  Lanes sum = rates[0], least = rates[0];
  UNROLLED for (int axis = 1; axis < DIM; axis++) {
    sum += rates[axis];
    least = lanes_min(least, rates[axis]);
  }
  return lanes_max(sum, 1.3 * (sum - least));
}

/* The factor of the highest modes in the damping, for speeds along the line times a cross-section.
 */
KERNEL_INLINE Lanes line_damping(int n, const LineOperators *line, const Line speeds) {
  Line sizes;
  UNROLLED for (int i = 0; i < n; i++) sizes[i] = lanes_abs(speeds[i]);
  return line_weigh(n, line->top_speeds, sizes);
}

/* The skew form lifts a layer of fluid where the velocity's highest mode lowers it, so a stably
 * layered fluid would stir itself. This change makes the form advective, which in turn can grow in
 * an unresolved flow. So it holds below a Froude number of the line: a high one for the scalar's
 * linear part, and a low one for the rest. `flows` go through a unit cross-section; the speed and
 * the buoyancy are over the line's length. */
KERNEL_INLINE void line_unalias(int n, const LineOperators *line, const Line flows,
                                const Line values, Lanes speed, Lanes squared_buoyancy,
                                Line change) {
  const double *places = line->basis->nodes, *weights = line->basis->weights;
  const double slow = 0.5, resting = 0.03;
  Lanes slope = lanes_of(0);
  UNROLLED for (int i = 0; i < n / 2; i++) slope +=
      (12 * weights[i] * (0.5 - places[i])) * (values[n - 1 - i] - values[i]);
  const Lanes lift = squared_buoyancy * slope * slope + 1e-300,
              rate = speed * speed * speed * speed;
  const Lanes whole = lift / (lift + rate * (1 / (slow * slow * slow * slow)));
  const Lanes share = lift / (lift + rate * (1 / (resting * resting * resting * resting)));
  Line rises, carried, slopes, spreads;
  UNROLLED for (int i = 0; i < n; i++) {
    const Lanes linear = (places[i] - 0.5) * slope;
    rises[i] = whole * linear + share * (values[i] - values[n / 2] - linear);
    carried[i] = flows[i] * rises[i];
  }
  line_multiply(n, &line->derivative, -1, rises, slopes);
  line_multiply(n, &line->derivative, -1, flows, spreads);
  line_multiply(n, &line->derivative, -1, carried, change);
  UNROLLED for (int i = 0; i < n; i++) change[i] =
      (0.5 * weights[i]) * (flows[i] * slopes[i] + rises[i] * spreads[i] - change[i]);
}

#endif
