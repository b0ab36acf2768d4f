/* Exact surfaces, and the way of a nearby point onto them. */
#ifndef OCTAFLOW_GEOMETRY_EXACT_SURFACE_H
#define OCTAFLOW_GEOMETRY_EXACT_SURFACE_H

#include "base/points.h"
#include <stdbool.h>

/* A sphere is a cylinder whose axis is zero. A plane has its normal as axis. */
typedef struct {
  bool is_plane;
  Vector3 centre, axis;
  double radius;
} Surface;

/* Surfaces that cross in a curve or a point. */
typedef struct {
  int count;
  Surface surfaces[3];
} Crossing;

/* The signed distance of the point, and its gradient. */
double surface_distance(const Surface *surface, const double point[3], double normal[3]);

/* Leaves out a surface that, at this point, only touches those that are there already. */
void crossing_add(Crossing *crossing, const Surface *surface, const double point[3]);

/* The step from a point to a near one that lies on all the surfaces. */
void crossing_step(const Crossing *crossing, const double point[3], double step[3]);

#endif
