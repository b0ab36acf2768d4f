/* Finds the parts and the sheets of a coarse mesh. */
#ifndef OCTAFLOW_MESH_PIECES_H
#define OCTAFLOW_MESH_PIECES_H

#include "mesh/coarse_mesh.h"

/* The mesh needs its connectivity and its final shape. */
PetscErrorCode pieces_find(CoarseMesh *mesh);

#endif
