#include "forest/forest_adapt.h"

#include "forest/forest_p4est.h"

#include "forest/p4est_names.h"
#include "forest/quadrant.h"

static int8_t *mark_of(const p4est_quadrant_t *quadrant) {
  return quadrant->p.user_data;
}

static void clear_mark(p4est_t *p4est, p4est_topidx_t tree, p4est_quadrant_t *quadrant) {
  (void)p4est, (void)tree;
  *mark_of(quadrant) = 0;
}

static int is_marked_to_split(p4est_t *p4est, p4est_topidx_t tree, p4est_quadrant_t *quadrant) {
  (void)p4est, (void)tree;
  return *mark_of(quadrant) > 0;
}

static int is_marked_to_merge(p4est_t *p4est, p4est_topidx_t tree, p4est_quadrant_t *family[]) {
  (void)p4est, (void)tree;
  for (int child = 0; child < P4EST_CHILDREN; child++)
    if (*mark_of(family[child]) >= 0)
      return 0;
  return 1;
}

static void apply_marks(p4est_t *p4est, const int8_t *marks) {
  p4est_reset_data(p4est, sizeof(int8_t), NULL, NULL);
  for (p4est_topidx_t tree = p4est->first_local_tree; tree <= p4est->last_local_tree; tree++) {
    sc_array_t *quadrants = &p4est_tree_array_index(p4est->trees, tree)->quadrants;
    for (size_t i = 0; i < quadrants->elem_count; i++)
      *mark_of(p4est_quadrant_array_index(quadrants, i)) = *marks++;
  }
  /* A family can merge only on one rank, and the result must not depend on the partition. */
  p4est_partition(p4est, 1, NULL);
  p4est_coarsen(p4est, 0, is_marked_to_merge, clear_mark);
  p4est_refine(p4est, 0, is_marked_to_split, clear_mark);
  p4est_reset_data(p4est, 0, NULL, NULL);
  p4est_balance(p4est, P4EST_CONNECT_FULL, NULL);
}

PetscErrorCode forest_refine(Forest *forest, const int8_t *marks) {
  apply_marks(forest->p4est, marks);
  return forest_settle(forest);
}

static PetscErrorCode copy_leaves(const Forest *forest, int degree, int cells, Forest **copy) {
  PetscCall(forest_allocate(forest->comm, forest->mesh, degree, cells, forest->is_adaptive, copy));
  (*copy)->p4est = p4est_copy(forest->p4est, 0);
  (*copy)->p4est->connectivity = (*copy)->connectivity; /* the copy outlives the original */
  return 0;
}

PetscErrorCode forest_adapt(const Forest *forest, const int8_t *marks, Forest **adapted) {
  PetscCall(copy_leaves(forest, forest->degree, forest_leaf_cells(forest), adapted));
  return forest_refine(*adapted, marks);
}

int forest_leaf_cells_for(int cells, const CaseMesh *settings) {
  return PetscMin(cells, settings->block > 0 ? settings->block : MAX_BLOCK / settings->degree);
}

static int always(p4est_t *p4est, p4est_topidx_t tree, p4est_quadrant_t *quadrant) {
  (void)p4est, (void)tree, (void)quadrant;
  return 1;
}

PetscErrorCode forest_at_degree(const Forest *forest, const CaseMesh *settings, Forest **changed) {
  const int cells = forest_leaf_cells_for(forest_leaf_cells(forest), settings);
  const int splits = SC_LOG2_32(forest_leaf_cells(forest) / cells);
  int deepest = 0;
  for (int32_t i = 0; i < forest->leaf_count; i++)
    deepest = PetscMax(deepest, forest->leaves[i].level + splits);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &deepest, 1, MPI_INT, MPI_MAX, forest->comm));
  if (deepest > MAX_LEAF_LEVEL)
    return error_raise(ERROR_INPUT, "%s: degree %d would need %d levels of leaves; the limit is %d",
                       settings->place, settings->degree, deepest, MAX_LEAF_LEVEL);
  PetscCall(copy_leaves(forest, settings->degree, cells, changed));
  for (int i = 0; i < splits; i++)
    p4est_refine((*changed)->p4est, 0, always, NULL);
  return forest_settle(*changed);
}

/* Equal forests have equal partitions, since the partition depends on the leaves alone. */
bool forest_equals(const Forest *forest, const Forest *other) {
  int is_equal = forest->leaf_count == other->leaf_count;
  for (int32_t i = 0; is_equal && i < forest->leaf_count; i++)
    is_equal = memcmp(&forest->leaves[i], &other->leaves[i], sizeof(Leaf)) == 0;
  MPI_Allreduce(MPI_IN_PLACE, &is_equal, 1, MPI_INT, MPI_LAND, forest->comm);
  return is_equal;
}

void forest_find_owners(const Forest *forest, const Leaf *leaf, int *first, int *last) {
  const p4est_quadrant_t quadrant = forest_quadrant_of_leaf(leaf);
  p4est_quadrant_t corner = quadrant;
  p4est_quadrant_first_descendant(&quadrant, &corner, P4EST_QMAXLEVEL);
  *first = p4est_comm_find_owner(forest->p4est, leaf->tree, &corner, forest->p4est->mpirank);
  p4est_quadrant_last_descendant(&quadrant, &corner, P4EST_QMAXLEVEL);
  *last = p4est_comm_find_owner(forest->p4est, leaf->tree, &corner, *first);
}

bool forest_rank_is_empty(const Forest *forest, int rank) {
  const p4est_gloidx_t *starts = forest->p4est->global_first_quadrant;
  return starts[rank] == starts[rank + 1];
}
