/* Combines the values that several ranks hold for one node, and those of twins. */
#ifndef OCTAFLOW_FEM_LAYOUT_HALO_H
#define OCTAFLOW_FEM_LAYOUT_HALO_H

#include "forest/forest_nodes.h"

enum { HALO_MAX_ARRAYS = 5 };

typedef enum { HALO_SUM, HALO_MAX } HaloOperation;

typedef struct {
  MPI_Comm comm;
  int neighbour_count, lower_count; /* lower: those with a rank below ours */
  SharedNodes *neighbours;
  int32_t twin_count;
  Twin *twins;
  int32_t shared_count, *shared; /* each shared node once, and both of each twin */
  double *sent, *received, *own;
  MPI_Request *requests;
} Halo;

/* Keeps the nodes of the lists for which `renumbered` is not negative, under those numbers. */
PetscErrorCode halo_create(MPI_Comm comm, int neighbour_count, const SharedNodes *neighbours,
                           int32_t twin_count, const Twin *twins, const int32_t *renumbered,
                           Halo *halo);
void halo_destroy(Halo *halo);

/* Collective among neighbours. The shared nodes must not change between the two calls. Sums are
 * taken in the order of the ranks, so all sharers get the same bits. */
void halo_begin(const Halo *halo, HaloOperation operation, int count, double *const *arrays);
void halo_end(const Halo *halo, HaloOperation operation, int count, double *const *arrays);

/* Both calls, for any number of arrays. */
void halo_combine(const Halo *halo, HaloOperation operation, int count, double *const *arrays);

#endif
