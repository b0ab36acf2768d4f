#include "fem/migration.h"

#include "fem/resample.h"

#include "forest/forest_adapt.h"

enum { MIGRATION_TAG = 7302 };

/* An old leaf on its way to another rank. */
typedef struct {
  Leaf leaf;
  double values[]; /* by field */
} Parcel;

typedef struct {
  const Space *old, *space;
  int count, rank;
  double *const *old_fields, *const *fields;
  size_t parcel_size;
  MPI_Datatype parcel_type;
  double *blocks[2];              /* work space for an old and for a new leaf */
  bool keeps_shape;               /* of the blocks */
  LineMap to_part[2 * MAX_BLOCK]; /* n + i for the ith of n parts, where n is a power of two */
  LineMap to_parent[2];           /* from the lower and the upper half */

  /* The old leaves that overlap this rank's new ones, in order. */
  int32_t source_count;
  struct Source {
    Leaf leaf;
    int32_t index;        /* in the old forest, if it stays on this rank */
    const Parcel *parcel; /* otherwise */
  } * sources;
} Migration;

typedef struct {
  int count;
  char **buffers;
  MPI_Request *requests;
} Messages;

/* The ranks of `other` that overlap this rank's part of `forest`; an empty range if it has none. */
static void find_partners(const Forest *forest, const Forest *other, int *first, int *last) {
  int unused;
  *first = 0, *last = -1;
  if (forest->leaf_count == 0)
    return;
  forest_find_owners(other, &forest->leaves[0], first, &unused);
  forest_find_owners(other, &forest->leaves[forest->leaf_count - 1], &unused, last);
}

/* The old leaves of this rank that overlap the new part of `rank`. */
static void find_range(const Migration *migration, int rank, int32_t *begin, int32_t *end) {
  const Forest *old = migration->old->forest;
  int32_t *const bounds[2] = {begin, end};
  for (int side = 0; side < 2; side++) {
    int32_t low = 0, high = old->leaf_count;
    while (low < high) {
      const int32_t middle = low + (high - low) / 2;
      int first, last;
      forest_find_owners(migration->space->forest, &old->leaves[middle], &first, &last);
      if (side == 0 ? last < rank : first <= rank)
        low = middle + 1;
      else
        high = middle;
    }
    *bounds[side] = low;
  }
}

static PetscErrorCode send_parcels(const Migration *migration, Messages *sent) {
  const Space *old = migration->old;
  int first, last;
  find_partners(old->forest, migration->space->forest, &first, &last);
  PetscCall(PetscCalloc2(last - first + 1, &sent->buffers, last - first + 1, &sent->requests));
  for (int rank = first; rank <= last; rank++) {
    if (rank == migration->rank || forest_rank_is_empty(migration->space->forest, rank))
      continue;
    int32_t begin, end;
    find_range(migration, rank, &begin, &end);
    char **buffer = &sent->buffers[sent->count];
    PetscCall(PetscCalloc1((end - begin) * migration->parcel_size, buffer));
    for (int32_t leaf = begin; leaf < end; leaf++) {
      Parcel *parcel = (Parcel *)(*buffer + (leaf - begin) * migration->parcel_size);
      parcel->leaf = old->forest->leaves[leaf];
      for (ptrdiff_t i = 0; i < migration->count; i++)
        space_read_leaf(old, migration->old_fields[i], leaf, parcel->values + i * old->leaf_nodes);
    }
    PetscCallMPI(MPI_Isend(*buffer, end - begin, migration->parcel_type, rank, MIGRATION_TAG,
                           old->comm, &sent->requests[sent->count++]));
  }
  return 0;
}

static PetscErrorCode list_sources(Migration *migration, Messages *received) {
  const Forest *old = migration->old->forest, *forest = migration->space->forest;
  int first, last;
  find_partners(forest, old, &first, &last);
  PetscCall(PetscCalloc2(last - first + 1, &received->buffers, 0, &received->requests));
  PetscCall(PetscMalloc1(CORNERS * (size_t)forest->leaf_count, &migration->sources));
  for (int rank = first; rank <= last; rank++) {
    int32_t begin = 0, end = 0;
    if (rank == migration->rank)
      find_range(migration, rank, &begin, &end);
    for (int32_t leaf = begin; leaf < end; leaf++)
      migration->sources[migration->source_count++] =
          (struct Source){old->leaves[leaf], leaf, NULL};
    if (rank == migration->rank || forest_rank_is_empty(old, rank))
      continue;
    MPI_Status status;
    int count;
    PetscCallMPI(MPI_Probe(rank, MIGRATION_TAG, old->comm, &status));
    PetscCallMPI(MPI_Get_count(&status, migration->parcel_type, &count));
    char **buffer = &received->buffers[received->count++];
    PetscCall(PetscMalloc1(count * migration->parcel_size, buffer));
    PetscCallMPI(MPI_Recv(*buffer, count, migration->parcel_type, rank, MIGRATION_TAG, old->comm,
                          MPI_STATUS_IGNORE));
    for (int i = 0; i < count; i++) {
      const Parcel *parcel = (const Parcel *)(*buffer + i * migration->parcel_size);
      migration->sources[migration->source_count++] = (struct Source){parcel->leaf, -1, parcel};
    }
  }
  return 0;
}

static const double *read_source(const Migration *migration, const struct Source *source,
                                 ptrdiff_t field) {
  if (source->parcel)
    return source->parcel->values + field * migration->old->leaf_nodes;
  space_read_leaf(migration->old, migration->old_fields[field], source->index,
                  migration->blocks[0]);
  return migration->blocks[0];
}

static void resample_by_parts(const LineMap *by_part, int parts, const Leaf *part,
                              const double *source, double *target) {
  const LineMap *const maps[3] = {&by_part[part->position[0] % parts],
                                  &by_part[part->position[1] % parts],
                                  &by_part[part->position[2] % parts]};
  resample_block(maps, source, target);
}

/* Finds the first source of each new leaf. */
static PetscErrorCode match_leaves(const Migration *migration, int32_t *first_sources) {
  const Forest *forest = migration->space->forest;
  int32_t next = 0;
  for (int32_t i = 0; i < forest->leaf_count; i++) {
    const Leaf *leaf = &forest->leaves[i];
    const int finer =
        next < migration->source_count ? leaf->level - migration->sources[next].leaf.level : -2;
    PetscCheck(finer >= -1 && finer < MAX_LEVELS, PETSC_COMM_SELF, PETSC_ERR_PLIB,
               "a leaf changed by too many levels");
    first_sources[i] = next;
    const int32_t all_axes = leaf->position[0] & leaf->position[1] & leaf->position[DIM - 1];
    next +=
        finer < 0 ? CORNERS : (all_axes + 1) % (1 << finer) == 0; /* after the last descendant */
  }
  return 0;
}

static void fill_leaf(const Migration *migration, int32_t index, const struct Source *source,
                      int field) {
  const Space *space = migration->space;
  const Leaf *leaf = &space->forest->leaves[index];
  const double *values = migration->blocks[1];
  const int finer = leaf->level - source->leaf.level;
  if (finer == 0 && migration->keeps_shape)
    values = read_source(migration, source, field);
  else if (finer >= 0)
    resample_by_parts(migration->to_part + (1 << finer), 1 << finer, leaf,
                      read_source(migration, source, field), migration->blocks[1]);
  else
    for (int child = 0; child < CORNERS; child++)
      resample_by_parts(migration->to_parent, 2, &source[child].leaf,
                        read_source(migration, source + child, field), migration->blocks[1]);
  space_write_leaf(space, migration->fields[field], index, values);
}

static PetscErrorCode fill_leaves(const Migration *migration, const int32_t *first_sources) {
  const Space *old = migration->old, *space = migration->space;
  const Forest *forest = space->forest;
  int32_t *old_leaves; /* of those that stay as they are, on this rank */
  PetscCall(PetscMalloc1(forest->leaf_count, &old_leaves));
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++) {
    const struct Source *source = &migration->sources[first_sources[leaf]];
    const bool stays = forest->leaves[leaf].level == source->leaf.level && !source->parcel;
    old_leaves[leaf] = stays && migration->keeps_shape ? source->index : NO_LEAF;
  }
  if (migration->keeps_shape)
    space_copy_leaves(old, old_leaves, space, migration->count, migration->old_fields,
                      migration->fields);
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++)
    for (int field = 0; field < migration->count && old_leaves[leaf] == NO_LEAF; field++)
      fill_leaf(migration, leaf, &migration->sources[first_sources[leaf]], field);
  return PetscFree(old_leaves);
}

static PetscErrorCode release(Messages *messages) {
  for (int i = 0; i < messages->count; i++)
    PetscCall(PetscFree(messages->buffers[i]));
  return PetscFree2(messages->buffers, messages->requests);
}

static void prepare_maps(Migration *migration) {
  const BlockShape from = {migration->old->levels[0].basis, migration->old->block},
                   to = {migration->space->levels[0].basis, migration->space->block};
  migration->keeps_shape = from.basis == to.basis && from.block == to.block;
  for (int parts = 1; parts <= MAX_BLOCK; parts *= 2)
    for (int i = 0; i < parts; i++)
      migration->to_part[parts + i] = resample_line(from, to, (double)i / parts, 1.0 / parts);
  for (int half = 0; half < 2; half++)
    migration->to_parent[half] = resample_line(from, to, -half, 2);
}

PetscErrorCode migrate_fields(const Space *old, const Space *space, int count,
                              double *const *old_fields, double *const *fields) {
  Migration migration = {.old = old,
                         .space = space,
                         .count = count,
                         .old_fields = old_fields,
                         .fields = fields,
                         .parcel_size = sizeof(Parcel) + sizeof(double) * count * old->leaf_nodes};
  prepare_maps(&migration);
  MPI_Comm_rank(space->comm, &migration.rank);
  PetscCallMPI(MPI_Type_contiguous((int)migration.parcel_size, MPI_BYTE, &migration.parcel_type));
  PetscCallMPI(MPI_Type_commit(&migration.parcel_type));
  Messages sent = {0}, received = {0};
  int32_t *first_sources;
  PetscCall(PetscMalloc3(old->leaf_nodes, &migration.blocks[0], space->leaf_nodes,
                         &migration.blocks[1], space->forest->leaf_count, &first_sources));
  PetscCall(send_parcels(&migration, &sent));
  PetscCall(list_sources(&migration, &received));
  PetscCallMPI(MPI_Waitall(sent.count, sent.requests, MPI_STATUSES_IGNORE));
  PetscCall(match_leaves(&migration, first_sources));
  PetscCall(fill_leaves(&migration, first_sources));
  space_share(space, count, fields);
  PetscCall(release(&sent));
  PetscCall(release(&received));
  PetscCall(PetscFree(migration.sources));
  PetscCallMPI(MPI_Type_free(&migration.parcel_type));
  return PetscFree3(migration.blocks[0], migration.blocks[1], first_sources);
}
