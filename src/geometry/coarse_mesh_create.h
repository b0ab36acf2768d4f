/* The coarse mesh that a case asks for. */
#ifndef OCTAFLOW_GEOMETRY_COARSE_MESH_CREATE_H
#define OCTAFLOW_GEOMETRY_COARSE_MESH_CREATE_H

#include "geometry/coarse_mesh.h"

/* Collective. Builds the box or reads the file, and applies `refine` (as depth) and the shapes.
 * A box gets as few trees as its cell counts allow. */
PetscErrorCode coarse_mesh_create(MPI_Comm comm, const CaseMesh *settings, CoarseMesh **mesh);

#endif
