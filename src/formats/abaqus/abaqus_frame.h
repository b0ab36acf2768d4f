/* The placement of an instance, or of the nodes after *SYSTEM. */
#ifndef OCTAFLOW_FORMATS_ABAQUS_ABAQUS_FRAME_H
#define OCTAFLOW_FORMATS_ABAQUS_ABAQUS_FRAME_H

#include "base/vector3.h"

/* A point p of it lies at origin + p[0] axes[0] + p[1] axes[1] + p[2] axes[2]. */
typedef struct {
  Vector3 origin, axes[3];
} Frame;

extern const Frame GLOBAL_FRAME;

void frame_apply(const Frame *frame, double point[3]);

#endif
