/* The 2:1 balanced forest of leaves, each of which carries block^3 cells. */
#ifndef OCTAFLOW_MESH_FOREST_H
#define OCTAFLOW_MESH_FOREST_H

#include "mesh/coarse_mesh.h"

enum { MAX_BLOCK = 16, MAX_LEAF_LEVEL = 18 };

typedef struct {
  int32_t tree, level;
  int32_t position[3]; /* within the tree, in units of the leaf's own edge */
} Leaf;

typedef struct {
  MPI_Comm comm;
  const CoarseMesh *mesh; /* borrowed */
  int block;
  int base_level; /* of the leaves that no region or adaptation has refined */
  bool is_adaptive;
  int32_t leaf_count;
  Leaf *leaves; /* this rank's, in the order of the space-filling curve */
  int64_t first_leaf, global_leaf_count;
  struct p8est *p4est;
  struct p8est_connectivity *connectivity; /* its arrays are the mesh's */
} Forest;

/* The case's block size, or the automatic one. It does not depend on the number of ranks. */
PetscErrorCode forest_choose_block(const CoarseMesh *mesh, const Case *settings, int *block);

/* Collective. The uniform forest with the case's regions refined, balanced and partitioned. */
PetscErrorCode forest_create(MPI_Comm comm, const CoarseMesh *mesh, const Case *settings,
                             Forest **forest);

/* Collective. Rebuilds a stored forest. The ranks pass consecutive runs of its leaves, which are
 * then partitioned as the stored one would be: see first_leaf and leaf_count for the result. */
PetscErrorCode forest_from_leaves(MPI_Comm comm, const CoarseMesh *mesh, const Case *settings,
                                  int block, int32_t count, const Leaf *leaves, Forest **forest);

void forest_destroy(Forest **forest);

int64_t forest_cell_count(const Forest *forest);

/* The mesh boundary on which a face of the leaf lies, or NO_BOUNDARY. */
int forest_leaf_boundary(const Forest *forest, const Leaf *leaf, int face);

/* Takes points of the leaf's unit cube into space, in place. */
void forest_map_leaf(const Forest *forest, const Leaf *leaf, size_t count, Vector3 *points);

/* The block^3 centres of the leaf's cells, x running fastest. */
void forest_cell_centres(const Forest *forest, const Leaf *leaf, Vector3 *centres);

/* Orders leaves along the curve, with a parent before its children. */
int forest_compare_leaves(const Leaf *a, const Leaf *b);

/* The leaf's index on this rank, or -1. */
int32_t forest_find_leaf(const Forest *forest, const Leaf *leaf);

/* Collective. Splits, in place, each leaf with a positive mark. Then balances and partitions. */
PetscErrorCode forest_refine(Forest *forest, const int8_t *marks);

/* Collective. A new forest in which leaves with a positive mark are split, and families whose marks
 * are all negative are merged unless the balance forbids it. */
PetscErrorCode forest_adapt(const Forest *forest, const int8_t *marks, Forest **adapted);

/* Collective. Whether two forests on one mesh have the same leaves. */
bool forest_equals(const Forest *forest, const Forest *other);

/* The first and the last rank whose leaves overlap the given one, which may be another forest's. */
void forest_find_owners(const Forest *forest, const Leaf *leaf, int *first, int *last);

bool forest_rank_is_empty(const Forest *forest, int rank);

static inline Leaf leaf_parent(const Leaf *leaf) {
  return (Leaf){leaf->tree,
                leaf->level - 1,
                {leaf->position[0] / 2, leaf->position[1] / 2, leaf->position[2] / 2}};
}

/* Whether a region wants the leaf finer: it holds one of its cells' centres, or a face of it. */
PetscErrorCode forest_regions_split(const Forest *forest, const CaseMesh *settings,
                                    const Leaf *leaf, bool *splits);

#endif
