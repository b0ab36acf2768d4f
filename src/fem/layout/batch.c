#include "fem/layout/batch.h"

typedef enum { LEAF_BOX, LEAF_GRADED, LEAF_CURVED, LEAF_SHAPES } LeafShape;

typedef struct {
  LeafShape shape;
  bool is_shared;
} LeafKind;

static LeafShape shape_of_tree(const CoarseMesh *mesh, int32_t tree) {
  Vector3 origin, size;
  if (coarse_mesh_tree_is_box(mesh, tree, origin, size))
    return LEAF_BOX;
  return coarse_mesh_tree_is_graded(mesh, tree) ? LEAF_GRADED : LEAF_CURVED;
}

static PetscErrorCode classify_leaves(const Forest *forest, const ForestNodes *nodes,
                                      LeafKind *kinds) {
  bool *is_shared;
  PetscCall(PetscCalloc1(nodes->node_count, &is_shared));
  for (int i = 0; i < nodes->neighbour_count; i++)
    for (int32_t j = 0; j < nodes->neighbours[i].count; j++)
      is_shared[nodes->neighbours[i].nodes[j]] = true;
  for (size_t i = 0; i < nodes->twins.count; i++) {
    const Twin twin = ITEMS(Twin, nodes->twins)[i];
    is_shared[twin.first] = is_shared[twin.second] = true;
  }
  const size_t block = (size_t)forest->block, side = block + 1;
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++) {
    kinds[leaf] = (LeafKind){shape_of_tree(forest->mesh, forest->leaves[leaf].tree), false};
    /* One node stands for each face, edge and corner. */
    const size_t samples[3] = {0, block / 2, block};
    const int32_t *numbers = nodes->leaf_nodes + leaf * IN_BLOCK(side);
    for (int i = 0; i < IN_BLOCK(3); i++)
      kinds[leaf].is_shared |=
          is_shared[numbers[samples[i % 3] + side * (samples[i / 3 % 3] + side * samples[i / 9])]];
  }
  return PetscFree(is_shared);
}

static void fill_batches(const Forest *forest, const LeafKind *kinds, LeafShape shape,
                         Batches *batches) {
  Batch *batch = NULL;
  int lane = LANES;
  for (int is_shared = 1; is_shared >= 0; is_shared--)
    for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++) {
      if (kinds[leaf].shape != shape || kinds[leaf].is_shared != is_shared)
        continue;
      if (lane == LANES) {
        batch = &batches->items[batches->count++];
        *batch = (Batch){.is_curved = shape != LEAF_BOX,
                         .is_graded = shape == LEAF_GRADED,
                         .is_shared = is_shared};
        for (int i = 0; i < LANES; i++)
          batch->leaves[i] = NO_LEAF;
        lane = 0;
      }
      batch->leaves[lane++] = leaf;
    }
}

static int shared_first(const void *first, const void *second) {
  const Batch *a = first, *b = second;
  return a->is_shared != b->is_shared ? b->is_shared - a->is_shared : a->leaves[0] - b->leaves[0];
}

PetscErrorCode batches_create(const Forest *forest, const ForestNodes *nodes, Batches *batches) {
  *batches = (Batches){0};
  LeafKind *kinds;
  PetscCall(PetscMalloc1(forest->leaf_count, &kinds));
  PetscCall(classify_leaves(forest, nodes, kinds));
  PetscCall(
      lanes_allocate((forest->leaf_count / LANES + LEAF_SHAPES) * sizeof(Batch), &batches->items));
  for (LeafShape shape = LEAF_BOX; shape < LEAF_SHAPES; shape++)
    fill_batches(forest, kinds, shape, batches);
  PetscCall(PetscFree(kinds));
  qsort(batches->items, (size_t)batches->count, sizeof(Batch), shared_first);

  PetscCall(PetscMalloc2(forest->leaf_count, &batches->slot_of_leaf, forest->leaf_count,
                         &batches->hanging));
  PetscCall(PetscArraycpy(batches->hanging, nodes->hanging, forest->leaf_count));
  for (int32_t i = 0; i < batches->count; i++) {
    batches->shared_count += batches->items[i].is_shared;
    for (int lane = 0; lane < LANES && batches->items[i].leaves[lane] != NO_LEAF; lane++)
      batches->slot_of_leaf[batches->items[i].leaves[lane]] = i * LANES + lane;
  }
  return 0;
}

void batches_destroy(Batches *batches) {
  for (int32_t i = 0; i < batches->count; i++) {
    free(batches->items[i].points);
    free(batches->items[i].prism);
    free(batches->items[i].spacing);
    for (int level = 0; level < MAX_LEVELS; level++) {
      free(batches->items[i].metric[level]);
      free(batches->items[i].stencil[level]);
      free(batches->items[i].bound[level]);
    }
  }
  free(batches->items);
  (void)PetscFree2(batches->slot_of_leaf, batches->hanging);
}
