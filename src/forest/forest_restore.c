#include "forest/forest_restore.h"

#include "forest/forest_p4est.h"
#include "forest/p4est_names.h"
#include "forest/quadrant.h"

/* The leaves tile the trees if each starts where the one before it ends. Positions are counted in
 * leaves of the finest level, and each rank's run is checked against the run before it. */
typedef struct {
  int64_t tree, offset;
} CurvePoint;

static bool leaf_is_in_range(const CoarseMesh *mesh, const Leaf *leaf) {
  if (leaf->tree < 0 || leaf->tree >= mesh->tree_count || leaf->level < 0 ||
      leaf->level > MAX_LEAF_LEVEL)
    return false;
  for (int axis = 0; axis < 3; axis++)
    if (leaf->position[axis] < 0 || leaf->position[axis] >= (axis < DIM ? 1 << leaf->level : 1))
      return false;
  return true;
}

static bool follow_curve(const CoarseMesh *mesh, const Leaf *leaf, CurvePoint *point) {
  if (!leaf_is_in_range(mesh, leaf))
    return false;
  const p4est_quadrant_t quadrant = forest_quadrant_of_leaf(leaf);
  const int shift = DIM * (MAX_LEAF_LEVEL - leaf->level);
  const int64_t start = (int64_t)p4est_quadrant_linear_id(&quadrant, leaf->level) << shift;
  const bool continues = point->tree == leaf->tree && point->offset == start;
  *point = (CurvePoint){leaf->tree, start + ((int64_t)1 << shift)};
  if (point->offset == (int64_t)1 << (DIM * MAX_LEAF_LEVEL))
    *point = (CurvePoint){leaf->tree + 1, 0};
  return continues;
}

static PetscErrorCode check_tiling(MPI_Comm comm, const CoarseMesh *mesh, int32_t count,
                                   const Leaf *leaves) {
  int rank, size;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &size);
  CurvePoint end = {-1, 0}, *ends;
  if (count > 0)
    follow_curve(mesh, &leaves[count - 1], &end);
  PetscCall(PetscMalloc1(size, &ends));
  PetscCallMPI(MPI_Allgather(&end, 2, MPI_INT64_T, ends, 2, MPI_INT64_T, comm));
  CurvePoint point = {0, 0};
  for (int before = 0; before < rank; before++)
    if (ends[before].tree >= 0)
      point = ends[before];
  PetscCall(PetscFree(ends));
  bool tiles = true;
  for (int32_t i = 0; i < count && tiles; i++)
    tiles = follow_curve(mesh, &leaves[i], &point);
  if (rank == size - 1 && point.tree != mesh->tree_count)
    tiles = false;
  return error_agree(comm, tiles ? 0 : error_raise(ERROR_INPUT, "the leaves do not fill the mesh"));
}

static PetscErrorCode inflate(Forest *forest, int32_t count, const Leaf *leaves) {
  MPI_Comm comm = forest->comm;
  const CoarseMesh *mesh = forest->mesh;
  int size;
  MPI_Comm_size(comm, &size);
  p4est_gloidx_t *rank_starts, *tree_starts, own_count = count;
  PetscCall(PetscCalloc2(size + 1, &rank_starts, mesh->tree_count + 1, &tree_starts));
  sc_array_t *packed = sc_array_new_count(sizeof(p4est_qcoord_t), (DIM + 1) * (size_t)count);
  for (int32_t i = 0; i < count; i++) {
    p4est_qcoord_t *entry = sc_array_index(packed, (DIM + 1) * (size_t)i);
    for (int axis = 0; axis < DIM; axis++)
      entry[axis] = leaves[i].position[axis] << (P4EST_MAXLEVEL - leaves[i].level);
    entry[DIM] = leaves[i].level;
    tree_starts[leaves[i].tree + 1]++;
  }
  PetscCallMPI(MPI_Allgather(&own_count, 1, MPI_INT64_T, rank_starts + 1, 1, MPI_INT64_T, comm));
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, tree_starts, mesh->tree_count + 1, MPI_INT64_T, MPI_SUM, comm));
  for (int rank = 0; rank < size; rank++)
    rank_starts[rank + 1] += rank_starts[rank];
  for (int32_t tree = 0; tree < mesh->tree_count; tree++)
    tree_starts[tree + 1] += tree_starts[tree];
  forest->p4est =
      p4est_inflate(comm, forest->connectivity, rank_starts, tree_starts, packed, NULL, NULL);
  sc_array_destroy(packed);
  return PetscFree2(rank_starts, tree_starts);
}

PetscErrorCode forest_from_leaves(MPI_Comm comm, const CoarseMesh *mesh, const Case *settings,
                                  int degree, int block, int32_t count, const Leaf *leaves,
                                  Forest **forest) {
  *forest = NULL;
  if (block < 1 || block > MAX_BLOCK / degree || (block & (block - 1)) ||
      SC_LOG2_32(block) > mesh->depth)
    return error_raise(ERROR_INPUT, "a block of %d cells does not fit the mesh", block);
  PetscCall(check_tiling(comm, mesh, count, leaves));
  PetscCall(forest_allocate(comm, mesh, degree, block, settings->adapt.every > 0, forest));
  PetscCall(inflate(*forest, count, leaves));
  p4est_t *p4est = (*forest)->p4est;
  const p4est_gloidx_t given = p4est->global_num_quadrants;
  p4est_balance(p4est, P4EST_CONNECT_FULL, NULL);
  if (p4est->global_num_quadrants != given) {
    forest_destroy(forest);
    return error_raise(ERROR_INPUT, "neighbouring leaves differ by more than one level");
  }
  return forest_settle(*forest);
}
