#ifndef OCTAFLOW_FLOW_BOUNDARY_NODE_LIST_H
#define OCTAFLOW_FLOW_BOUNDARY_NODE_LIST_H

#include "base/vector3.h"
#include <stdint.h>

/* Boundary nodes in runs of one patch, so that an expression is evaluated on many at once. */
typedef struct {
  int32_t count, *nodes;
  int32_t *patch_starts;
  Vector3 *points;
  Vector3 *normals;  /* the integral of the node's function times the outward normal */
  double *values[3]; /* the velocity; for outflow nodes only the first, the pressure */
} NodeList;

#endif
