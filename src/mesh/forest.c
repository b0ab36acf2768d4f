#include "mesh/forest_p4est.h"

#include "mesh/p4est_setup.h"
#include <p8est_algorithms.h>
#include <p8est_bits.h>
#include <p8est_io.h>

enum { BOX_LEAF_COST = 5, CURVED_LEAF_COST = 8 };

/* How far cost may move a cut between ranks from the even one, as a part of a rank's share. */
static const double LARGEST_CUT_SHIFT = 0.035;

Leaf forest_leaf_of_quadrant(p4est_topidx_t tree, const p8est_quadrant_t *quadrant) {
  const int shift = P8EST_MAXLEVEL - quadrant->level;
  return (Leaf){
      tree, quadrant->level, {quadrant->x >> shift, quadrant->y >> shift, quadrant->z >> shift}};
}

p8est_quadrant_t forest_quadrant_of_leaf(const Leaf *leaf) {
  const int shift = P8EST_MAXLEVEL - leaf->level;
  p8est_quadrant_t quadrant;
  memset(&quadrant, 0, sizeof quadrant);
  quadrant.x = leaf->position[0] << shift;
  quadrant.y = leaf->position[1] << shift;
  quadrant.z = leaf->position[2] << shift;
  quadrant.level = (int8_t)leaf->level;
  return quadrant;
}

PetscErrorCode forest_allocate(MPI_Comm comm, const CoarseMesh *mesh, int block, bool is_adaptive,
                               Forest **forest) {
  PetscCall(PetscNew(forest));
  **forest = (Forest){.comm = comm,
                      .mesh = mesh,
                      .block = block,
                      .base_level = mesh->depth - SC_LOG2_32(block),
                      .is_adaptive = is_adaptive};
  p4est_setup();
  PetscCall(PetscNew(&(*forest)->connectivity));
  *(*forest)->connectivity = forest_borrow_connectivity(mesh);
  return 0;
}

p8est_connectivity_t forest_borrow_connectivity(const CoarseMesh *mesh) {
  const Connectivity *links = &mesh->connectivity;
  p8est_connectivity_t view = {.num_trees = links->tree_count,
                               .tree_to_tree = links->tree_to_tree,
                               .tree_to_face = links->tree_to_face,
                               .num_edges = links->edges.count,
                               .ett_offset = links->edges.first_member,
                               .num_corners = links->corners.count,
                               .ctt_offset = links->corners.first_member};
  /* p4est wants no arrays for joints that there are none of. */
  if (view.num_edges > 0) {
    view.tree_to_edge = links->edges.of_tree;
    view.edge_to_tree = links->edges.member_trees;
    view.edge_to_edge = links->edges.member_codes;
  }
  if (view.num_corners > 0) {
    view.tree_to_corner = links->corners.of_tree;
    view.corner_to_tree = links->corners.member_trees;
    view.corner_to_corner = links->corners.member_codes;
  }
  return view;
}

static int leaf_cost(const CoarseMesh *mesh, p4est_topidx_t tree) {
  Vector3 origin, size;
  return coarse_mesh_tree_is_box(mesh, tree, origin, size) ? BOX_LEAF_COST : CURVED_LEAF_COST;
}

static int weigh_leaf(p8est_t *p4est, p4est_topidx_t tree, p8est_quadrant_t *quadrant) {
  (void)quadrant;
  return leaf_cost(p4est->user_pointer, tree);
}

/* Adaptation, memory and output go by cells, so no rank may hold many more than another. */
static PetscErrorCode limit_imbalance(p8est_t *p4est) {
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
  p8est_partition_given(p4est, counts);
  return PetscFree(counts);
}

PetscErrorCode forest_settle(Forest *forest) {
  p8est_t *p4est = forest->p4est;
  p4est->user_pointer = (void *)forest->mesh;
  p8est_partition(p4est, 0, weigh_leaf);
  if (forest->is_adaptive && p4est->mpisize > 1)
    PetscCall(limit_imbalance(p4est));

  forest->leaf_count = p4est->local_num_quadrants;
  forest->first_leaf = p4est->global_first_quadrant[p4est->mpirank];
  forest->global_leaf_count = p4est->global_num_quadrants;
  PetscCall(PetscFree(forest->leaves));
  PetscCall(PetscMalloc1(forest->leaf_count, &forest->leaves));
  Leaf *leaf = forest->leaves;
  for (p4est_topidx_t tree = p4est->first_local_tree; tree <= p4est->last_local_tree; tree++) {
    sc_array_t *quadrants = &p8est_tree_array_index(p4est->trees, tree)->quadrants;
    for (size_t i = 0; i < quadrants->elem_count; i++)
      *leaf++ = forest_leaf_of_quadrant(tree, p8est_quadrant_array_index(quadrants, i));
  }
  return 0;
}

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
    if (leaf->position[axis] < 0 || leaf->position[axis] >= 1 << leaf->level)
      return false;
  return true;
}

static bool follow_curve(const CoarseMesh *mesh, const Leaf *leaf, CurvePoint *point) {
  if (!leaf_is_in_range(mesh, leaf))
    return false;
  const p8est_quadrant_t quadrant = forest_quadrant_of_leaf(leaf);
  const int shift = 3 * (MAX_LEAF_LEVEL - leaf->level);
  const int64_t start = (int64_t)p8est_quadrant_linear_id(&quadrant, leaf->level) << shift;
  const bool continues = point->tree == leaf->tree && point->offset == start;
  *point = (CurvePoint){leaf->tree, start + ((int64_t)1 << shift)};
  if (point->offset == (int64_t)1 << (3 * MAX_LEAF_LEVEL))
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
  sc_array_t *packed = sc_array_new_count(sizeof(p4est_qcoord_t), 4 * (size_t)count);
  for (int32_t i = 0; i < count; i++) {
    const p8est_quadrant_t quadrant = forest_quadrant_of_leaf(&leaves[i]);
    const p4est_qcoord_t entry[4] = {quadrant.x, quadrant.y, quadrant.z, quadrant.level};
    memcpy(sc_array_index(packed, 4 * (size_t)i), entry, sizeof entry);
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
      p8est_inflate(comm, forest->connectivity, rank_starts, tree_starts, packed, NULL, NULL);
  sc_array_destroy(packed);
  return PetscFree2(rank_starts, tree_starts);
}

PetscErrorCode forest_from_leaves(MPI_Comm comm, const CoarseMesh *mesh, const Case *settings,
                                  int block, int32_t count, const Leaf *leaves, Forest **forest) {
  *forest = NULL;
  if (block < 1 || block > MAX_BLOCK || (block & (block - 1)) || SC_LOG2_32(block) > mesh->depth)
    return error_raise(ERROR_INPUT, "a block of %d cells does not fit the mesh", block);
  PetscCall(check_tiling(comm, mesh, count, leaves));
  PetscCall(forest_allocate(comm, mesh, block, settings->adapt.every > 0, forest));
  PetscCall(inflate(*forest, count, leaves));
  p8est_t *p4est = (*forest)->p4est;
  const p4est_gloidx_t given = p4est->global_num_quadrants;
  p8est_balance(p4est, P8EST_CONNECT_FULL, NULL);
  if (p4est->global_num_quadrants != given) {
    forest_destroy(forest);
    return error_raise(ERROR_INPUT, "neighbouring leaves differ by more than one level");
  }
  return forest_settle(*forest);
}

void forest_destroy(Forest **forest) {
  if (!*forest)
    return;
  p8est_destroy((*forest)->p4est);
  (void)PetscFree((*forest)->connectivity);
  (void)PetscFree((*forest)->leaves);
  (void)PetscFree(*forest);
}

int64_t forest_cell_count(const Forest *forest) {
  return forest->global_leaf_count * forest->block * forest->block * forest->block;
}

int forest_leaf_boundary(const Forest *forest, const Leaf *leaf, int face) {
  const int32_t outermost = face % 2 ? (1 << leaf->level) - 1 : 0;
  return leaf->position[face / 2] == outermost ? forest->mesh->face_boundary[leaf->tree][face]
                                               : NO_BOUNDARY;
}

void forest_map_leaf(const Forest *forest, const Leaf *leaf, size_t count, Vector3 *points) {
  enum { CHUNK = 128 };
  const double edge = ldexp(1, -leaf->level);
  Vector3 reference[CHUNK];
  for (size_t first = 0; first < count; first += CHUNK) {
    const size_t length = PetscMin(count - first, (size_t)CHUNK);
    for (size_t i = 0; i < length; i++)
      for (int axis = 0; axis < 3; axis++)
        reference[i][axis] = (leaf->position[axis] + points[first + i][axis]) * edge;
    coarse_mesh_map(forest->mesh, leaf->tree, length, reference, points + first);
  }
}

void forest_cell_centres(const Forest *forest, const Leaf *leaf, Vector3 *centres) {
  const int block = forest->block, count = block * block * block;
  for (int cell = 0; cell < count; cell++)
    for (int axis = 0, rest = cell; axis < 3; axis++, rest /= block)
      centres[cell][axis] = (rest % block + 0.5) / block;
  forest_map_leaf(forest, leaf, (size_t)count, centres);
}

int forest_compare_leaves(const Leaf *a, const Leaf *b) {
  if (a->tree != b->tree)
    return a->tree < b->tree ? -1 : 1;
  const p8est_quadrant_t first = forest_quadrant_of_leaf(a), second = forest_quadrant_of_leaf(b);
  return p8est_quadrant_compare(&first, &second);
}

int32_t forest_find_leaf(const Forest *forest, const Leaf *leaf) {
  int32_t low = 0, high = forest->leaf_count;
  while (low < high) {
    const int32_t middle = low + (high - low) / 2;
    const int order = forest_compare_leaves(&forest->leaves[middle], leaf);
    if (order == 0)
      return middle;
    if (order < 0)
      low = middle + 1;
    else
      high = middle;
  }
  return -1;
}
