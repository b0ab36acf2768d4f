/* A rotation about a line in space. */
#ifndef OCTAFLOW_BASE_ROTATION_H
#define OCTAFLOW_BASE_ROTATION_H

#include "base/points.h"
#include <stdbool.h>

typedef struct {
  Vector3 centre, direction; /* the second has length 1 */
} Axis;

typedef struct {
  Axis axis;
  double angle; /* in radians, by the right-hand rule */
} Rotation;

/* With a cosine and a sine of zero, it leaves the part along the axis. */
static inline void axis_turn(const Axis *axis, double cosine, double sine, double vector[3]) {
  Vector3 across;
  vector3_cross(axis->direction, vector, across);
  const double along = (1 - cosine) * vector3_dot(axis->direction, vector);
  for (int j = 0; j < 3; j++)
    vector[j] = cosine * vector[j] + sine * across[j] + along * axis->direction[j];
}

static inline void axis_turn_point(const Axis *axis, double cosine, double sine, double point[3]) {
  point_difference(point, axis->centre, point);
  axis_turn(axis, cosine, sine, point);
  point_move(point, 1, axis->centre);
}

static inline void rotation_turn(const Rotation *rotation, double vector[3]) {
  axis_turn(&rotation->axis, cos(rotation->angle), sin(rotation->angle), vector);
}

static inline void rotation_move(const Rotation *rotation, double point[3]) {
  if (rotation->angle != 0)
    axis_turn_point(&rotation->axis, cos(rotation->angle), sin(rotation->angle), point);
}

/* The shortest way from the axis to the point. Returns its length. */
static inline double axis_offset(const Axis *axis, const double point[3], double offset[3]) {
  point_difference(point, axis->centre, offset);
  point_move(offset, -vector3_dot(offset, axis->direction), axis->direction);
  return vector3_norm(offset);
}

/* The point's angle about the axis, from a direction that depends on the axis alone. */
static inline double axis_azimuth(const Axis *axis, const double point[3]) {
  Vector3 offset, first, second;
  axis_offset(axis, point, offset);
  const bool is_upright = fabs(axis->direction[2]) > 0.6;
  vector3_cross((Vector3){0, is_upright, !is_upright}, axis->direction, first);
  vector3_cross(axis->direction, first, second);
  return atan2(vector3_dot(offset, second), vector3_dot(offset, first));
}

#endif
