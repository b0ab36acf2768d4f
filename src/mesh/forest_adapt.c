/* Splits and merges marked leaves. */
#include "mesh/forest_p4est.h"

static int8_t *mark_of(const p8est_quadrant_t *quadrant) {
  return quadrant->p.user_data;
}

static void clear_mark(p8est_t *p4est, p4est_topidx_t tree, p8est_quadrant_t *quadrant) {
  (void)p4est, (void)tree;
  *mark_of(quadrant) = 0;
}

static int is_marked_to_split(p8est_t *p4est, p4est_topidx_t tree, p8est_quadrant_t *quadrant) {
  (void)p4est, (void)tree;
  return *mark_of(quadrant) > 0;
}

static int is_marked_to_merge(p8est_t *p4est, p4est_topidx_t tree, p8est_quadrant_t *family[]) {
  (void)p4est, (void)tree;
  for (int child = 0; child < P8EST_CHILDREN; child++)
    if (*mark_of(family[child]) >= 0)
      return 0;
  return 1;
}

static void apply_marks(p8est_t *p4est, const int8_t *marks) {
  p8est_reset_data(p4est, sizeof(int8_t), NULL, NULL);
  for (p4est_topidx_t tree = p4est->first_local_tree; tree <= p4est->last_local_tree; tree++) {
    sc_array_t *quadrants = &p8est_tree_array_index(p4est->trees, tree)->quadrants;
    for (size_t i = 0; i < quadrants->elem_count; i++)
      *mark_of(p8est_quadrant_array_index(quadrants, i)) = *marks++;
  }
  /* A family can merge only on one rank, and the result must not depend on the partition. */
  p8est_partition(p4est, 1, NULL);
  p8est_coarsen(p4est, 0, is_marked_to_merge, clear_mark);
  p8est_refine(p4est, 0, is_marked_to_split, clear_mark);
  p8est_reset_data(p4est, 0, NULL, NULL);
  p8est_balance(p4est, P8EST_CONNECT_FULL, NULL);
}

PetscErrorCode forest_refine(Forest *forest, const int8_t *marks) {
  apply_marks(forest->p4est, marks);
  return forest_settle(forest);
}

PetscErrorCode forest_adapt(const Forest *forest, const int8_t *marks, Forest **adapted) {
  PetscCall(forest_wrap(forest->comm, forest->mesh, forest->block, p8est_copy(forest->p4est, 0),
                        adapted));
  return forest_refine(*adapted, marks);
}
