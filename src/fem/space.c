#include "fem/space.h"

PetscErrorCode space_new_field(const Space *space, double **field) {
  return level_new_field(&space->levels[0], field);
}

void space_node_point(const Space *space, int32_t leaf, int node, double point[3]) {
  const int32_t slot = space->batches.slot_of_leaf[leaf], lane = slot % LANES;
  const Batch *batch = &space->batches.items[slot / LANES];
  int at[3];
  level_node_indices(&space->levels[0], node, at);
  point[2] = 0;
  for (int axis = 0; axis < DIM; axis++)
    point[axis] = batch->is_curved
                      ? batch->points[axis * space->leaf_nodes + node][lane]
                      : batch->origin[axis][lane] +
                            batch->size[axis][lane] * level_place(&space->levels[0], at[axis]);
}

void space_leaf_points(const Space *space, int32_t leaf, Vector3 *points) {
  const int side = space->block + 1;
  if (space->batches.items[space->batches.slot_of_leaf[leaf] / LANES].is_curved) {
    for (int node = 0; node < space->leaf_nodes; node++)
      space_node_point(space, leaf, node, points[node]);
    return;
  }
  Vector3 diagonal[MAX_BLOCK + 1];
  for (int i = 0; i < side; i++)
    space_node_point(space, leaf, i * (1 + side + (DIM == 3) * side * side), diagonal[i]);
  for (int z = 0; z < ALONG_Z(side); z++)
    for (int y = 0; y < side; y++)
      for (int x = 0; x < side; x++, points++) {
        (*points)[0] = diagonal[x][0];
        (*points)[1] = diagonal[y][1];
        (*points)[2] = diagonal[z][2];
      }
}

/* The first of a leaf's inner nodes in a field. They follow each other at a distance of LANES. */
static size_t inner_start(const Space *space, int32_t leaf) {
  const int32_t slot = space->batches.slot_of_leaf[leaf];
  return level_row_start(&space->levels[0], slot / LANES, 1, 1) * LANES + slot % LANES;
}

static void read_surface(const Space *space, const double *field, int32_t leaf, double *values) {
  const Level *level = &space->levels[0];
  const int32_t slot = space->batches.slot_of_leaf[leaf], batch = slot / LANES, lane = slot % LANES;
  const double *skeleton = field + level->skeleton_start;
  const int32_t *sources = level->sources + level_table_entry(level, slot, 0);
  for (int i = 0; i < level->surface_size; i++, sources += LANES)
    values[level->surface_nodes[i]] = skeleton[*sources];
  for (int z = 0; z < level_plane_count(level); z++) {
    const int32_t *range = level_hanging_starts(level, batch, z) + lane;
    for (int32_t i = range[0]; i < range[1]; i++)
      values[z * level->side * level->side + level->hanging.positions[i] / LANES] =
          level_hanging_value(level, i, skeleton);
  }
}

static void write_surface(const Space *space, double *field, int32_t leaf, const double *values) {
  const Level *level = &space->levels[0];
  const int32_t slot = space->batches.slot_of_leaf[leaf];
  double *skeleton = field + level->skeleton_start;
  const int32_t *homes = level->homes + level_table_entry(level, slot, 0);
  for (int i = 0; i < level->surface_size; i++, homes += LANES)
    skeleton[*homes] = values[level->surface_nodes[i]];
  skeleton[level->skeleton_size - 1] = 0;
}

void space_read_leaf(const Space *space, const double *field, int32_t leaf, double *values) {
  if (!field) {
    memset(values, 0, sizeof(double) * space->leaf_nodes);
    return;
  }
  const int block = space->block, side = block + 1;
  const double *inner = field + inner_start(space, leaf);
  for (int z = DIM == 3; z < ALONG_Z(block); z++)
    for (int y = 1; y < block; y++)
      for (int x = 1; x < block; x++, inner += LANES)
        values[x + side * (y + side * z)] = *inner;
  read_surface(space, field, leaf, values);
}

void space_write_leaf(const Space *space, double *field, int32_t leaf, const double *values) {
  const int block = space->block, side = block + 1;
  double *inner = field + inner_start(space, leaf);
  for (int z = DIM == 3; z < ALONG_Z(block); z++)
    for (int y = 1; y < block; y++)
      for (int x = 1; x < block; x++, inner += LANES)
        *inner = values[x + side * (y + side * z)];
  write_surface(space, field, leaf, values);
}

typedef struct {
  int32_t from, to;
} EntryPair;

/* Lists the leaf's homes with the old entries that they take. Gives -1 if one of those hung. */
static int pair_homes(const Space *old, int32_t old_leaf, const Space *space, int32_t leaf,
                      EntryPair *pairs) {
  const Level *before = &old->levels[0], *level = &space->levels[0];
  const int32_t old_slot = old->batches.slot_of_leaf[old_leaf];
  const int32_t slot = space->batches.slot_of_leaf[leaf];
  const int32_t *sources = before->sources + level_table_entry(before, old_slot, 0);
  const int32_t *homes = level->homes + level_table_entry(level, slot, 0);
  int count = 0;
  for (int i = 0; i < level->surface_size; i++, sources += LANES, homes += LANES) {
    if (*homes == level->skeleton_size - 1)
      continue;
    if (*sources == before->skeleton_size - 1)
      return -1;
    pairs[count++] = (EntryPair){before->skeleton_start + *sources, level->skeleton_start + *homes};
  }
  return count;
}

static void copy_inner(const Space *old, const int32_t *old_leaves, const Space *space,
                       const double *old_field, double *field) {
  const ptrdiff_t inner = space->leaf_nodes - space->levels[0].surface_size;
  for (int32_t batch = 0; batch < space->batches.count && old->batches.count > 0; batch++) {
    int32_t starts[LANES] = {0};
    Lanes has_source = lanes_of(0);
    for (int lane = 0; lane < LANES; lane++) {
      const int32_t leaf = space->batches.items[batch].leaves[lane];
      if (leaf == NO_LEAF || old_leaves[leaf] == NO_LEAF)
        continue;
      starts[lane] = (int32_t)inner_start(old, old_leaves[leaf]);
      has_source[lane] = 1;
    }
    for (ptrdiff_t i = 0; i < inner; i++)
      ((Lanes *)field)[batch * inner + i] =
          lanes_where_positive(has_source, surface_gather(old_field + i * LANES, starts));
  }
}

void space_copy_leaves(const Space *old, int32_t *old_leaves, const Space *space, int count,
                       double *const *old_fields, double *const *fields) {
  for (int field = 0; field < count; field++)
    copy_inner(old, old_leaves, space, old_fields[field], fields[field]);
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    EntryPair pairs[6 * MAX_BLOCK * MAX_BLOCK + 2];
    const int pair_count =
        old_leaves[leaf] == NO_LEAF ? -1 : pair_homes(old, old_leaves[leaf], space, leaf, pairs);
    if (pair_count < 0)
      old_leaves[leaf] = NO_LEAF;
    for (int field = 0; field < count; field++)
      for (int i = 0; i < pair_count; i++)
        fields[field][pairs[i].to] = old_fields[field][pairs[i].from];
  }
}

void space_share(const Space *space, int count, double *const *fields) {
  level_fill_ghosts(&space->levels[0], count, fields);
}

void space_share_vector(const Space *space, double *const vector[3]) {
  const Level *level = &space->levels[0];
  double *skeletons[DIM];
  for (int l = 0; l < DIM; l++)
    skeletons[l] = vector[l] + level->skeleton_start;
  level_fill_ghosts(level, DIM, vector);
  seam_turn_vector(&level->seam, SEAM_FROM_HOME, skeletons);
}

void space_share_tensor(const Space *space, double *tensor[3][3]) {
  const Level *level = &space->levels[0];
  double *skeletons[3][3];
  for (int l = 0; l < DIM; l++) {
    for (int j = 0; j < DIM; j++)
      skeletons[l][j] = tensor[l][j] + level->skeleton_start;
    level_fill_ghosts(level, DIM, tensor[l]);
  }
  seam_turn_tensor(&level->seam, SEAM_FROM_HOME, skeletons);
}

PetscErrorCode space_interpolate(const Space *space, const Expression *expression, double time,
                                 double *field) {
  Vector3 *points;
  double *values;
  PetscCall(PetscMalloc2(space->leaf_nodes, &points, space->leaf_nodes, &values));
  PetscErrorCode code = 0;
  for (int32_t leaf = 0; leaf < space->forest->leaf_count && !code; leaf++) {
    if (leaf == 0 || expression_depends_on_space(expression)) {
      space_leaf_points(space, leaf, points);
      code = expression_evaluate(expression, time, (size_t)space->leaf_nodes, points, values);
    }
    space_write_leaf(space, field, leaf, values);
  }
  PetscCall(PetscFree2(points, values));
  space_share(space, 1, &field);
  return error_agree(space->comm, code);
}

PetscErrorCode space_interpolate_vector(const Space *space, Expression *const expressions[3],
                                        double time, double *const vector[3]) {
  for (int l = 0; l < DIM; l++)
    PetscCall(space_interpolate(space, expressions[l], time, vector[l]));
  if (space_is_sector(space))
    space_share_vector(space, vector);
  return 0;
}
