/* The first and the last step of making any forest. Private to this folder. */
#ifndef OCTAFLOW_FOREST_FOREST_P4EST_H
#define OCTAFLOW_FOREST_FOREST_P4EST_H

#include "forest/forest.h"
#include "forest/p4est_names.h"

/* The result points into the mesh, and must not be destroyed. */
p4est_connectivity_t forest_borrow_connectivity(const CoarseMesh *mesh);

/* The caller adds a p4est on the forest's connectivity, and calls forest_settle. */
PetscErrorCode forest_allocate(MPI_Comm comm, const CoarseMesh *mesh, int degree, int cells,
                               bool is_adaptive, Forest **forest);

/* Collective. Partitions the p4est by cost, and lists this rank's leaves anew. */
PetscErrorCode forest_settle(Forest *forest);

#endif
