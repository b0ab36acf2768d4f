/* Draws boundaries onto the cylinders and spheres of `mesh.shapes`. */
#ifndef OCTAFLOW_GEOMETRY_SHAPES_H
#define OCTAFLOW_GEOMETRY_SHAPES_H

#include "geometry/coarse_mesh.h"

/* Bends every tree that has a face or an edge on a shape. An edge stays in a flat boundary or in a
 * second shape that meets the first one there. Needs the connectivity's joints. */
PetscErrorCode shapes_apply(CoarseMesh *mesh, int shape_count, const CaseShape *shapes);

#endif
