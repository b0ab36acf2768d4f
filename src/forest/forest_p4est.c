#include "forest/forest_p4est.h"

#include "forest/p4est_library.h"
#include "forest/p4est_names.h"
#include "forest/quadrant.h"

enum { BOX_LEAF_COST = 5, GRADED_LEAF_COST = 6, CURVED_LEAF_COST = 8 };

/* How far cost may move a cut between ranks from the even one, as a part of a rank's share. */
static const double LARGEST_CUT_SHIFT = 0.035;

PetscErrorCode forest_allocate(MPI_Comm comm, const CoarseMesh *mesh, int degree, int cells,
                               bool is_adaptive, Forest **forest) {
  PetscCall(PetscNew(forest));
  **forest = (Forest){.comm = comm,
                      .mesh = mesh,
                      .degree = degree,
                      .block = degree * cells,
                      .base_level = mesh->depth - SC_LOG2_32(cells),
                      .is_adaptive = is_adaptive};
  p4est_library_start();
  PetscCall(PetscNew(&(*forest)->connectivity));
  *(*forest)->connectivity = forest_borrow_connectivity(mesh);
  return 0;
}

p4est_connectivity_t forest_borrow_connectivity(const CoarseMesh *mesh) {
  const Connectivity *links = DIM == 3 ? &mesh->connectivity : &mesh->in_plane;
  p4est_connectivity_t view = {.num_trees = links->tree_count,
                               .tree_to_tree = links->tree_to_tree,
                               .tree_to_face = links->tree_to_face,
                               .num_corners = links->corners.count,
                               .ctt_offset = links->corners.first_member};
  /* p4est wants no arrays for joints that there are none of. */
#if DIM == 3
  view.num_edges = links->edges.count;
  view.ett_offset = links->edges.first_member;
  if (view.num_edges > 0) {
    view.tree_to_edge = links->edges.of_tree;
    view.edge_to_tree = links->edges.member_trees;
    view.edge_to_edge = links->edges.member_codes;
  }
#endif
  if (view.num_corners > 0) {
    view.tree_to_corner = links->corners.of_tree;
    view.corner_to_tree = links->corners.member_trees;
    view.corner_to_corner = links->corners.member_codes;
  }
  return view;
}

static int leaf_cost(const CoarseMesh *mesh, p4est_topidx_t tree) {
  Vector3 origin, size;
  if (coarse_mesh_tree_is_graded(mesh, tree))
    return GRADED_LEAF_COST;
  return coarse_mesh_tree_is_box(mesh, tree, origin, size) ? BOX_LEAF_COST : CURVED_LEAF_COST;
}

static int weigh_leaf(p4est_t *p4est, p4est_topidx_t tree, p4est_quadrant_t *quadrant) {
  (void)quadrant;
  return leaf_cost(p4est->user_pointer, tree);
}

/* Adaptation, memory and output go by cells, so no rank may hold many more than another. */
static PetscErrorCode limit_imbalance(p4est_t *p4est) {
  const double share = (double)p4est->global_num_quadrants / p4est->mpisize;
  const double slack = floor(LARGEST_CUT_SHIFT * share);
  p4est_locidx_t *counts;
  PetscCall(PetscMalloc1(p4est->mpisize, &counts));
  p4est_gloidx_t begin = 0;
  for (int rank = 0; rank < p4est->mpisize; rank++) {
    const double even = round(share * (rank + 1));
    const double by_cost = (double)p4est->global_first_quadrant[rank + 1];
    const p4est_gloidx_t end = (p4est_gloidx_t)fmin(fmax(by_cost, even - slack), even + slack);
    counts[rank] = (p4est_locidx_t)(end - begin);
    begin = end;
  }
  p4est_partition_given(p4est, counts);
  return PetscFree(counts);
}

PetscErrorCode forest_settle(Forest *forest) {
  p4est_t *p4est = forest->p4est;
  p4est->user_pointer = (void *)forest->mesh;
  p4est_partition(p4est, 0, weigh_leaf);
  if (forest->is_adaptive && p4est->mpisize > 1)
    PetscCall(limit_imbalance(p4est));

  forest->leaf_count = p4est->local_num_quadrants;
  forest->first_leaf = p4est->global_first_quadrant[p4est->mpirank];
  forest->global_leaf_count = p4est->global_num_quadrants;
  PetscCall(PetscFree(forest->leaves));
  PetscCall(PetscMalloc1(forest->leaf_count, &forest->leaves));
  Leaf *leaf = forest->leaves;
  for (p4est_topidx_t tree = p4est->first_local_tree; tree <= p4est->last_local_tree; tree++) {
    sc_array_t *quadrants = &p4est_tree_array_index(p4est->trees, tree)->quadrants;
    for (size_t i = 0; i < quadrants->elem_count; i++)
      *leaf++ = forest_leaf_of_quadrant(tree, p4est_quadrant_array_index(quadrants, i));
  }
  return 0;
}
