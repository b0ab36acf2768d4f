/* The translations by which the sides of a mesh are joined. */
#ifndef OCTAFLOW_GEOMETRY_PERIODS_H
#define OCTAFLOW_GEOMETRY_PERIODS_H

#include "case/point_noise.h"
#include "geometry/coarse_mesh.h"

/* It looks at every tree. */
Periods periods_find(const CoarseMesh *mesh);

/* In place: the part of a vector that lies along them. */
void periods_project(const Periods *periods, double vector[3]);

#endif
