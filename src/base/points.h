/* Arithmetic on points and directions, beyond base/vector3.h. */
#ifndef OCTAFLOW_BASE_POINTS_H
#define OCTAFLOW_BASE_POINTS_H

#include "base/vector3.h"

/* a - b; the result may be either of them. */
static inline void point_difference(const double a[3], const double b[3], double difference[3]) {
  for (int axis = 0; axis < 3; axis++)
    difference[axis] = a[axis] - b[axis];
}

static inline double point_distance(const double a[3], const double b[3]) {
  Vector3 difference;
  point_difference(a, b, difference);
  return vector3_norm(difference);
}

static inline void point_move(double point[3], double factor, const double step[3]) {
  for (int axis = 0; axis < 3; axis++)
    point[axis] += factor * step[axis];
}

/* Returns the length that it had. A zero vector stays as it is. */
static inline double direction_normalize(double direction[3]) {
  const double length = vector3_norm(direction), factor = length > 0 ? 1 / length : 0;
  for (int axis = 0; axis < 3; axis++)
    direction[axis] *= factor;
  return length;
}

static inline double triple_product(const double a[3], const double b[3], const double c[3]) {
  Vector3 product;
  vector3_cross(b, c, product);
  return vector3_dot(a, product);
}

#endif
