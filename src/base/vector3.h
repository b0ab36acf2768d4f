/* Vectors of three doubles. */
#ifndef OCTAFLOW_BASE_VECTOR3_H
#define OCTAFLOW_BASE_VECTOR3_H

#include <math.h>

typedef double Vector3[3];

static inline double vector3_dot(const double a[3], const double b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline double vector3_norm(const double a[3]) {
  return sqrt(vector3_dot(a, a));
}

static inline void vector3_cross(const double a[3], const double b[3], double product[3]) {
  product[0] = a[1] * b[2] - a[2] * b[1];
  product[1] = a[2] * b[0] - a[0] * b[2];
  product[2] = a[0] * b[1] - a[1] * b[0];
}

#endif
