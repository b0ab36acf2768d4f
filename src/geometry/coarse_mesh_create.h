/* The coarse mesh that a case asks for. */
#ifndef OCTAFLOW_GEOMETRY_COARSE_MESH_CREATE_H
#define OCTAFLOW_GEOMETRY_COARSE_MESH_CREATE_H

#include "geometry/coarse_mesh.h"

/* May refuse a count of trees, before they take memory. */
typedef PetscErrorCode (*TreeCheck)(const void *context, double trees);

/* On this rank alone. Builds the box or reads the file, and applies `refine` (as depth) and the
 * shapes. A box gets as few trees as its cell counts allow. The check may be NULL. */
PetscErrorCode coarse_mesh_build(const CaseMesh *settings, TreeCheck check, const void *context,
                                 CoarseMesh **mesh);

/* Collective. The first rank builds it, and all get it; see distribute.h. */
PetscErrorCode coarse_mesh_create(MPI_Comm comm, const CaseMesh *settings, CoarseMesh **mesh);

#endif
