/* From the rank that has built a coarse mesh to all. */
#ifndef OCTAFLOW_GEOMETRY_DISTRIBUTE_H
#define OCTAFLOW_GEOMETRY_DISTRIBUTE_H

#include "geometry/coarse_mesh.h"

/* Collective. Replaces the first rank's mesh by a packed one, which every rank gets. Its arrays are
 * read-only, and the ranks of a machine share them. */
PetscErrorCode coarse_mesh_distribute(MPI_Comm comm, CoarseMesh **mesh);

/* The memory of such a mesh, over the whole job. */
double coarse_mesh_bytes(const CoarseMesh *mesh);

#endif
