#include "fem/locate.h"

#include <string.h>

enum { MAX_STEPS = 30 };

typedef struct {
  BlockElement element;
  Vector3 *points;
  const double *target;
} Search;

static double weight_of(const PointWeights *weights, int line, int index) {
  return weights->along[0][index % line] * weights->along[1][index / line % line] *
         ALONG_Z(weights->along[2][index / line / line]);
}

double element_value(BlockElement element, const PointWeights *weights,
                     const double *block_values) {
  double value = 0;
  for (int i = 0; i < element_node_count(element); i++)
    value +=
        weight_of(weights, element.basis->degree + 1, i) * block_values[element_node(element, i)];
  return value;
}

static PointWeights find_weights(const Basis *basis, const Vector3 reference) {
  PointWeights weights;
  for (int axis = 0; axis < 3; axis++)
    basis_values(basis, reference[axis], weights.along[axis]);
  return weights;
}

/* The weighted sum of the ways from the nodes to the target. */
static void sum_gaps(const Search *search, const PointWeights *weights, Vector3 gap) {
  memset(gap, 0, sizeof(Vector3));
  for (int i = 0; i < element_node_count(search->element); i++) {
    const double weight = weight_of(weights, search->element.basis->degree + 1, i);
    const double *point = search->points[element_node(search->element, i)];
    for (int axis = 0; axis < 3; axis++)
      gap[axis] += weight * (search->target[axis] - point[axis]);
  }
}

static void linearise(const Search *search, const Vector3 reference, Vector3 gap,
                      Vector3 tangents[3]) {
  const PointWeights weights = find_weights(search->element.basis, reference);
  sum_gaps(search, &weights, gap);
  memcpy(tangents[2], (Vector3){0, 0, 1}, sizeof(Vector3));
  for (int direction = 0; direction < DIM; direction++) {
    PointWeights slopes = weights;
    basis_slopes(search->element.basis, reference[direction], slopes.along[direction]);
    sum_gaps(search, &slopes, tangents[direction]);
    for (int axis = 0; axis < 3; axis++)
      tangents[direction][axis] *= -1;
  }
}

/* Newton's method inverts the map. Held at the cell's surface it stops beside the nearest point,
 * which descent along one axis at a time then finds. */
typedef enum { NEWTON, DESCENT } Method;

static void iterate(Method method, const Search *search, Vector3 reference) {
  double change = 1;
  for (int step = 0; step < MAX_STEPS && change > 1e-13; step++) {
    Vector3 gap, tangents[3], direction;
    change = 0;
    for (int axis = 0; axis < DIM; axis++) {
      if (axis == 0 || method == DESCENT)
        linearise(search, reference, gap, tangents);
      if (method == NEWTON)
        vector3_cross(tangents[(axis + 1) % 3], tangents[(axis + 2) % 3], direction);
      else
        memcpy(direction, tangents[axis], sizeof direction);
      const double move = vector3_dot(gap, direction) / vector3_dot(tangents[axis], direction);
      const double inside = fmin(fmax(reference[axis] + move, 0), 1);
      change += fabs(inside - reference[axis]);
      reference[axis] = inside;
    }
  }
}

double element_locate(BlockElement element, Vector3 *block_points, const Vector3 point,
                      PointWeights *weights) {
  const Search search = {element, block_points, point};
  Vector3 reference = {0.5, 0.5, 0.5}, gap;
  iterate(NEWTON, &search, reference);
  iterate(DESCENT, &search, reference);
  *weights = find_weights(element.basis, reference);
  sum_gaps(&search, weights, gap);
  return vector3_norm(gap);
}
