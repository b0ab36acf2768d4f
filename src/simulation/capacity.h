/* Whether a run fits in memory and in the index types, judged before it allocates its fields. */
#ifndef OCTAFLOW_SIMULATION_CAPACITY_H
#define OCTAFLOW_SIMULATION_CAPACITY_H

#include "forest/forest.h"

typedef struct {
  int degree, block; /* the second in intervals */
  int32_t trees;
  double coarse_bytes; /* of the coarse mesh, in the whole job */
  double leaves, curved_leaves, graded_leaves, stretched_leaves; /* on all ranks together */
  double surface_bytes;                                          /* of the bodies, on each rank */
} MeshSize;

/* Before any region is refined. */
MeshSize mesh_size_uniform(const CoarseMesh *mesh, int degree, int leaf_cells);

/* Collective. */
MeshSize mesh_size_of_forest(const Forest *forest);

/* With so many times the leaves. */
MeshSize mesh_size_multiply(MeshSize size, double growth);

/* The same cells, as a restart has them at the degree of the case. */
MeshSize mesh_size_at_degree(MeshSize size, const CaseMesh *settings);

/* The size that adapt.max_cells allows, or the same one. */
MeshSize mesh_size_at_budget(MeshSize size, const Case *settings);

/* The peak to expect, summed over the ranks. */
double capacity_bytes(MeshSize size, const Case *settings, int ranks);

/* Collective. A run that cannot fit is an ERROR_INPUT with the estimate. */
PetscErrorCode capacity_check_indices(MPI_Comm comm, MeshSize size, const Case *settings);
PetscErrorCode capacity_check_memory(MPI_Comm comm, MeshSize size, const Case *settings);

/* Collective. The same for what every rank holds, before it is loaded. */
PetscErrorCode capacity_check_catalyst(MPI_Comm comm, const Case *settings);

/* Collective. The memory of the rank that builds the coarse mesh, with what its neighbours spare.
 */
double capacity_for_building(MPI_Comm comm);

/* On that rank, with that limit. */
PetscErrorCode capacity_check_trees(double limit, double trees, const Case *settings);

#endif
