/* A box along the axes. */
#ifndef OCTAFLOW_GEOMETRY_BODIES_EXTENT_H
#define OCTAFLOW_GEOMETRY_BODIES_EXTENT_H

#include "base/points.h"
#include <stdbool.h>

typedef struct {
  Vector3 min, max;
} Extent;

#define EMPTY_EXTENT ((Extent){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

static inline void extent_add(Extent *extent, const double point[3]) {
  for (int axis = 0; axis < 3; axis++) {
    extent->min[axis] = point[axis] < extent->min[axis] ? point[axis] : extent->min[axis];
    extent->max[axis] = point[axis] > extent->max[axis] ? point[axis] : extent->max[axis];
  }
}

static inline double extent_diagonal(const Extent *extent) {
  return point_distance(extent->min, extent->max);
}

static inline double extent_squared_distance(const Extent *extent, const double point[3]) {
  double sum = 0;
  for (int axis = 0; axis < 3; axis++) {
    const double below = extent->min[axis] - point[axis], above = point[axis] - extent->max[axis];
    const double gap = below > above ? below : above;
    sum += gap > 0 ? gap * gap : 0;
  }
  return sum;
}

static inline bool extents_meet(const Extent *a, const Extent *b, double margin) {
  for (int axis = 0; axis < 3; axis++)
    if (a->min[axis] > b->max[axis] + margin || b->min[axis] > a->max[axis] + margin)
      return false;
  return true;
}

static inline bool extent_holds(const Extent *outer, const Extent *inner) {
  return extent_squared_distance(outer, inner->min) == 0 &&
         extent_squared_distance(outer, inner->max) == 0;
}

#endif
