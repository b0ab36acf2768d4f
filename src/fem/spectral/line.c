#include "fem/spectral/line.h"

/* The pressure's matrix has this much more stiffness for the highest mode of the derivative.
 * Without it, the stabilisation is too weak from degree 4 on. */
static const double PRESSURE_PENALTY = 0.25;

typedef double Dense[MAX_LINE_NODES][MAX_LINE_NODES];

static LineMatrix split(int n, Dense matrix) {
  LineMatrix halves = {0};
  for (int i = 0; i <= n / 2; i++) {
    for (int j = 0; j < n / 2; j++) {
      halves.even[i][j] = (matrix[i][j] + matrix[i][n - 1 - j]) / 2;
      halves.odd[i][j] = (matrix[i][j] - matrix[i][n - 1 - j]) / 2;
    }
    halves.even[i][n / 2] = matrix[i][n / 2];
  }
  return halves;
}

/* Of a symmetric matrix over a diagonal one, by the power method. */
static double largest_eigenvalue(int n, Dense matrix, const double *diagonal) {
  double vector[MAX_LINE_NODES] = {1}, size = 0;
  for (int round = 0; round < 300; round++) {
    double next[MAX_LINE_NODES] = {0};
    size = 0;
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++)
        next[i] += matrix[i][j] * vector[j] / diagonal[i];
      size = fmax(size, fabs(next[i]));
    }
    for (int i = 0; i < n; i++)
      vector[i] = next[i] / size;
  }
  return size;
}

static double legendre(int degree, double x) {
  double before = 1, value = x;
  for (int k = 2; k <= degree; k++) {
    const double next = ((2 * k - 1) * x * value - (k - 1) * before) / k;
    before = value;
    value = next;
  }
  return value;
}

/* At the nodes, the highest mode has the squared norm 1 / degree. A node's spacing is its weight.
 */
static void describe_top_mode(LineOperators *line) {
  const Basis *basis = line->basis;
  const int degree = basis->degree;
  for (int i = 0; i <= degree; i++) {
    const double mode = legendre(degree, 2 * basis->nodes[i] - 1);
    line->top_mode[i] = degree * basis->weights[i] * mode;
    line->top_speeds[i] = mode * mode * (i % degree == 0 ? 0.5 : 1);
    line->damping_rate += degree * line->top_speeds[i];
  }
  line->penalty = degree < 4 ? 0 : PRESSURE_PENALTY * 4 * (2 * degree - 1);
}

static void describe_stiffness(LineOperators *line, int kind) {
  const Basis *basis = line->basis;
  const int n = basis->degree + 1;
  Dense stiffness = {{0}};
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < n; j++) {
      stiffness[i][j] = kind * line->penalty * line->top_mode[i] * line->top_mode[j];
      for (int at = 0; at < n; at++)
        stiffness[i][j] += basis->weights[at] * basis->derivative[at][i] * basis->derivative[at][j];
    }
    line->bound[kind][i] = stiffness[i][i];
  }
  line->stiffness[kind] = split(n, stiffness);
  const double excess = largest_eigenvalue(n, stiffness, line->bound[kind]);
  for (int i = 0; i < n; i++)
    line->bound[kind][i] *= excess;
  if (kind == PLAIN)
    line->viscous_rate = largest_eigenvalue(n, stiffness, basis->weights);
}

static void describe_line(int degree, LineOperators *line) {
  /* Over all waves on a row of equal elements, in units of the mean interval. */
  static const double CONVECTIVE_RATES[] = {[2] = 1.5, [4] = 2.09, [8] = 3.14};
  const Basis *basis = line->basis = basis_of_degree(degree);
  const int n = degree + 1;
  Dense derivative = {{0}}, transpose = {{0}}, weak = {{0}};
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) {
      derivative[i][j] = transpose[j][i] = basis->derivative[i][j];
      weak[i][j] = basis->weights[i] * basis->derivative[i][j];
    }
  line->derivative = split(n, derivative);
  line->transpose = split(n, transpose);
  line->weak_derivative = split(n, weak);
  line->convective_rate = degree * CONVECTIVE_RATES[degree];
  describe_top_mode(line);
  describe_stiffness(line, PLAIN);
  describe_stiffness(line, PENALISED);
}

const LineOperators *line_operators(int degree) {
  static LineOperators lines[MAX_DEGREE + 1];
  if (!lines[degree].basis)
    describe_line(degree, &lines[degree]);
  return &lines[degree];
}
