#include "forest/forest_nodes.h"

#include "forest/p4est_names.h"

PetscErrorCode forest_nodes_create(const Forest *forest, ForestNodes *nodes) {
  p4est_ghost_t *ghost = p4est_ghost_new(forest->p4est, P4EST_CONNECT_FULL);
  p4est_lnodes_t *lnodes = p4est_lnodes_new(forest->p4est, ghost, forest->block);
  p4est_ghost_destroy(ghost);
  *nodes = (ForestNodes){.node_count = lnodes->num_local_nodes,
                         .leaf_nodes = lnodes->element_nodes,
                         .twins = LIST_OF(Twin),
                         .lnodes = lnodes};
  for (int rank = 0; rank < forest->p4est->mpisize; rank++)
    nodes->global_node_count += lnodes->global_owned_count[rank];

  PetscCall(PetscMalloc1(forest->leaf_count, &nodes->hanging));
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++) {
    const int code = lnodes->face_code[leaf];
    nodes->hanging[leaf] = (Hanging){code % CORNERS, (code >> DIM) % CORNERS, code >> 2 * DIM};
  }

  PetscCall(PetscMalloc1(lnodes->sharers->elem_count, &nodes->neighbours));
  for (size_t i = 0; i < lnodes->sharers->elem_count; i++) {
    const p4est_lnodes_rank_t *sharer = p4est_lnodes_rank_array_index(lnodes->sharers, i);
    if (sharer->rank != forest->p4est->mpirank && sharer->shared_nodes.elem_count > 0)
      nodes->neighbours[nodes->neighbour_count++] =
          (SharedNodes){sharer->rank, (int32_t)sharer->shared_nodes.elem_count,
                        (int32_t *)sharer->shared_nodes.array};
  }
  return 0;
}

void forest_nodes_destroy(ForestNodes *nodes) {
  p4est_lnodes_destroy(nodes->lnodes);
  list_reset(&nodes->twins);
  (void)PetscFree(nodes->hanging);
  (void)PetscFree(nodes->neighbours);
}
