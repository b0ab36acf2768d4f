/* The coarse mesh that a case asks for. */
#ifndef OCTAFLOW_GEOMETRY_COARSE_MESH_CREATE_H
#define OCTAFLOW_GEOMETRY_COARSE_MESH_CREATE_H

#include "geometry/coarse_mesh.h"

/* Collective. Builds the box or reads the file, and applies `refine` (as depth) and the shapes.
 * A box gets as few trees as its cell counts allow. */
PetscErrorCode coarse_mesh_create(MPI_Comm comm, const CaseMesh *settings, CoarseMesh **mesh);

/* Collective. May refuse a count of trees, before any rank but the first has taken memory. */
typedef PetscErrorCode (*TreeCheck)(const void *context, double trees);

PetscErrorCode coarse_mesh_create_checked(MPI_Comm comm, const CaseMesh *settings, TreeCheck check,
                                          const void *context, CoarseMesh **mesh);

#endif
