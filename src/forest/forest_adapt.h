/* Splits and merges marked leaves, and relates the new forest to the old. */
#ifndef OCTAFLOW_FOREST_FOREST_ADAPT_H
#define OCTAFLOW_FOREST_FOREST_ADAPT_H

#include "forest/forest.h"

/* Collective. Splits, in place, each leaf with a positive mark. Then balances and partitions. */
PetscErrorCode forest_refine(Forest *forest, const int8_t *marks);

/* Collective. A new forest in which leaves with a positive mark are split, and families whose marks
 * are all negative are merged unless the balance forbids it. */
PetscErrorCode forest_adapt(const Forest *forest, const int8_t *marks, Forest **adapted);

/* The cells along a leaf's edge that a forest which has so many now gets at the case's degree. */
int forest_leaf_cells_for(int cells, const CaseMesh *settings);

/* Collective. A new forest with the same cells, of the case's degree. Its leaves are split as often
 * as that degree or the case's block requires. */
PetscErrorCode forest_at_degree(const Forest *forest, const CaseMesh *settings, Forest **changed);

/* Collective. Whether two forests on one mesh have the same leaves. */
bool forest_equals(const Forest *forest, const Forest *other);

/* The first and the last rank whose leaves overlap the given one, which may be another forest's. */
void forest_find_owners(const Forest *forest, const Leaf *leaf, int *first, int *last);

bool forest_rank_is_empty(const Forest *forest, int rank);

#endif
