/* The weak forms, node by node, with the formulas of Gauss-Lobatto-Legendre collocation.
 */
#include "fem/spectral/textbook.h"

typedef struct {
  int p;
  double weights[9], derivative[9][9];
  double top[9], below_top[9]; /* Legendre's polynomials p and p - 1 */
} Rule;

static Rule rule_of(int p) {
  const double *x = textbook_nodes(p);
  Rule rule = {.p = p};
  for (int i = 0; i <= p; i++) {
    rule.top[i] = 1;
    for (int k = 0; k < p; k++) {
      const double next = ((2 * k + 1) * x[i] * rule.top[i] - k * rule.below_top[i]) / (k + 1);
      rule.below_top[i] = rule.top[i];
      rule.top[i] = next;
    }
    rule.weights[i] = 2 / (p * (p + 1) * rule.top[i] * rule.top[i]);
  }
  for (int i = 0; i <= p; i++)
    for (int j = 0; j <= p; j++)
      rule.derivative[i][j] = i == j ? 0 : rule.top[i] / (rule.top[j] * (x[i] - x[j]));
  rule.derivative[p][p] = p * (p + 1) / 4.0;
  rule.derivative[0][0] = -rule.derivative[p][p];
  return rule;
}

/* A node of an element, with the three lines through it. */
typedef struct {
  int index, at[3], strides[3];
  double volume;
  Vector3 axis_gradients[3];
} Site;

static int on_line(const Site *site, int axis, int i) {
  return site->index + (i - site->at[axis]) * site->strides[axis];
}

static void measure_site(const Textbook *book, const Rule *rule, Site *site) {
  Vector3 tangents[3] = {{0}};
  for (int axis = 0; axis < 3; axis++)
    for (int i = 0; i <= rule->p; i++)
      for (int j = 0; j < 3; j++)
        tangents[axis][j] +=
            rule->derivative[site->at[axis]][i] * book->points[on_line(site, axis, i)][j];
  for (int axis = 0; axis < 3; axis++)
    vector3_cross(tangents[(axis + 1) % 3], tangents[(axis + 2) % 3], site->axis_gradients[axis]);
  const double determinant = site->volume = vector3_dot(tangents[0], site->axis_gradients[0]);
  for (int axis = 0; axis < 3; axis++) {
    site->volume *= rule->weights[site->at[axis]];
    for (int j = 0; j < 3; j++)
      site->axis_gradients[axis][j] /= determinant;
  }
}

/* The weights that give, at node `at`, the projection on a mode of the values or of their slopes.
 */
static void projection_row(const Rule *rule, const double *mode, bool of_slopes, int at,
                           double row[9]) {
  double norm = 0;
  for (int i = 0; i <= rule->p; i++)
    norm += rule->weights[i] * mode[i] * mode[i];
  for (int i = 0; i <= rule->p; i++) {
    row[i] = 0;
    for (int q = 0; q <= rule->p; q++)
      row[i] += mode[at] * rule->weights[q] * mode[q] / norm *
                (of_slopes ? rule->derivative[q][i] : q == i);
  }
}

static double along_line(const Rule *rule, const Site *site, int axis, const double *row,
                         const double *u) {
  double sum = 0;
  for (int i = 0; i <= rule->p; i++)
    sum += row[i] * u[on_line(site, axis, i)];
  return sum;
}

static void test_on_line(const Rule *rule, const Site *site, int axis, const double *row,
                         double factor, double *sums) {
  for (int i = 0; i <= rule->p; i++)
    sums[on_line(site, axis, i)] += site->volume * factor * row[i];
}

static void add_mode_product(const Rule *rule, const Site *site, int axis, bool of_slopes,
                             double factor, const double *u, double *sums) {
  double row[9] = {0};
  if (factor == 0)
    return;
  projection_row(rule, of_slopes ? rule->below_top : rule->top, of_slopes, site->at[axis], row);
  test_on_line(rule, site, axis, row, factor * along_line(rule, site, axis, row, u), sums);
}

static void add_site(const Rule *rule, const Site *site, WeakForm form, const double *u,
                     const Vector3 carrier, double *sums) {
  Vector3 gradient = {0}, flux;
  for (int axis = 0; axis < 3; axis++) {
    const double slope = along_line(rule, site, axis, rule->derivative[site->at[axis]], u);
    for (int j = 0; j < 3; j++)
      gradient[j] += slope * site->axis_gradients[axis][j];
  }
  for (int j = 0; j < 3; j++)
    flux[j] =
        form.stiffness * gradient[j] + (form.divergence - form.flux * u[site->index]) * carrier[j];
  sums[site->index] += site->volume * (form.mass + vector3_dot(form.gradient, gradient) +
                                       form.advection * vector3_dot(carrier, gradient));
  for (int axis = 0; axis < 3; axis++) {
    const double *normal = site->axis_gradients[axis];
    const int at = site->at[axis];
    const double spacing = rule->weights[at] * (at % rule->p == 0 ? 2 : 1);
    test_on_line(rule, site, axis, rule->derivative[at], vector3_dot(flux, normal), sums);
    add_mode_product(rule, site, axis, true, form.penalty * vector3_dot(normal, normal), u, sums);
    add_mode_product(rule, site, axis, false,
                     form.damping * fabs(vector3_dot(carrier, normal)) / spacing, u, sums);
  }
}

void textbook_apply(const Textbook *book, WeakForm form, const double *u, double *const carrier[3],
                    double *sums) {
  const Rule rule = rule_of(PetscMax(book->degree, 2));
  const int side = book->block + 1, n = rule.p + 1, line = book->block / rule.p * n;
  memset(sums, 0, sizeof(double) * book->size);
  for (int leaf = 0; leaf < book->leaf_count; leaf++)
    for (int i = 0; i < line * line * line; i++) {
      Site site = {.index = leaf * book->leaf_nodes, .strides = {1, side, side * side}};
      for (int axis = 0, rest = i; axis < 3; axis++, rest /= line) {
        site.at[axis] = rest % line % n;
        site.index += (rest % line / n * rule.p + site.at[axis]) * site.strides[axis];
      }
      measure_site(book, &rule, &site);
      add_site(&rule, &site, form, u,
               (Vector3){carrier[0][site.index], carrier[1][site.index], carrier[2][site.index]},
               sums);
    }
}
