/* Finds the parts and the sheets of a coarse mesh. */
#ifndef OCTAFLOW_GEOMETRY_PIECES_H
#define OCTAFLOW_GEOMETRY_PIECES_H

#include "geometry/coarse_mesh.h"

/* The mesh needs its connectivity and its final shape. */
PetscErrorCode pieces_find(CoarseMesh *mesh);

#endif
