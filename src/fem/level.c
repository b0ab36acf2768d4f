#include "fem/level.h"

#include "fem/sweep.h"

static size_t table_size(const Level *level) {
  return (size_t)level->batches->count * level->surface_size * LANES;
}

static PetscErrorCode lay_out_block(const Batches *batches, int depth, int block, Level *level) {
  const int side = block + 1, nodes = side * side * side;
  *level = (Level){.batches = batches, .depth = depth, .block = block, .side = side};
  PetscCall(PetscMalloc4(nodes, &level->surface_nodes, nodes, &level->surface_of_node, side + 1,
                         &level->plane_starts, nodes, &level->plane_positions));
  for (int node = 0; node < nodes; node++) {
    int at[3];
    level_node_indices(level, node, at);
    if (node % (side * side) == 0)
      level->plane_starts[at[2]] = level->surface_size;
    const bool is_inside = at[0] % block && at[1] % block && at[2] % block;
    level->surface_of_node[node] = is_inside ? -1 : level->surface_size;
    if (!is_inside) {
      level->plane_positions[level->surface_size] = node % (side * side);
      level->surface_nodes[level->surface_size++] = node;
    }
  }
  level->plane_starts[side] = level->surface_size;
  PetscCall(surface_layout_create(block, level->surface_of_node, &level->layout));
  level->skeleton_start = batches->count * (nodes - level->surface_size) * LANES;
  const size_t size = table_size(level);
  return PetscMalloc3(size, &level->numbers, size, &level->sources, size, &level->homes);
}

static PetscErrorCode renumber(Level *level, int32_t old_count, int32_t **renumbered) {
  PetscCall(surface_renumber(&level->layout, level->batches->count, level->numbers, old_count,
                             renumbered, &level->skeleton_size));
  level->size = level->skeleton_start + level->skeleton_size;
  return 0;
}

static bool hangs(Hanging hanging) {
  return hanging.faces || hanging.edges;
}

static bool is_covered(const Level *level, Hanging hanging, int node, int at[3]) {
  if (!hangs(hanging))
    return false;
  level_node_indices(level, node, at);
  return hanging_covers(hanging, level->block, at);
}

static void find_skeleton_sources(const Level *level, int32_t slot, Hanging hanging,
                                  const int at[3], int32_t sources[4]) {
  int parents[4];
  hanging_sources(hanging, level->block, at, parents);
  for (int i = 0; i < 4; i++)
    sources[i] = level->numbers[level_table_entry(level, slot, level->surface_of_node[parents[i]])];
}

static int32_t list_hanging_in_plane(Level *level, int32_t slot, Hanging hanging, int z,
                                     HangingNode *list) {
  int32_t count = 0;
  for (int i = level->plane_starts[z]; i < level->plane_starts[z + 1]; i++) {
    const int position = level->plane_positions[i];
    const int at[3] = {position % level->side, position / level->side, z};
    if (!hanging_covers(hanging, level->block, at))
      continue;
    HangingNode node = {.position = position * LANES + slot % LANES};
    find_skeleton_sources(level, slot, hanging, at, node.sources);
    const bool coincides = node.sources[0] == node.sources[3] && node.sources[1] == node.sources[2];
    const bool is_plain = coincides && node.sources[0] == node.sources[1];
    level->sources[level_table_entry(level, slot, i)] =
        is_plain ? node.sources[0] : level->skeleton_size - 1;
    if (!is_plain)
      list[count++] = node;
  }
  return count;
}

static PetscErrorCode list_hanging(Level *level) {
  const Batches *batches = level->batches;
  PetscCall(PetscArraycpy(level->sources, level->numbers, table_size(level)));
  size_t capacity = 0;
  for (int32_t slot = 0; slot < batches->count * LANES; slot++) {
    const int32_t leaf = batches->items[slot / LANES].leaves[slot % LANES];
    if (leaf != NO_LEAF && hangs(batches->hanging[leaf]))
      capacity += (size_t)(__builtin_popcount(batches->hanging[leaf].faces) * level->side + 3) *
                  level->side;
  }
  PetscCall(PetscMalloc2(capacity, &level->hanging,
                         (size_t)batches->count * level->side * LANES + 1, &level->hanging_starts));
  int32_t count = 0, *start = level->hanging_starts;
  for (int32_t batch = 0; batch < batches->count; batch++)
    for (int z = 0; z < level->side; z++) {
      for (int lane = 0; lane < LANES; lane++) {
        *start++ = count;
        const int32_t leaf = batches->items[batch].leaves[lane];
        if (leaf != NO_LEAF && hangs(batches->hanging[leaf]))
          count += list_hanging_in_plane(level, batch * LANES + lane, batches->hanging[leaf], z,
                                         level->hanging + count);
      }
    }
  *start = count;
  return 0;
}

static PetscErrorCode list_ghosts(Level *level) {
  bool *has_home;
  PetscCall(PetscCalloc1(level->skeleton_size, &has_home));
  const size_t size = table_size(level);
  for (size_t i = 0; i < size; i++)
    has_home[level->homes[i]] = true;
  PetscCall(PetscMalloc1(level->halo.shared_count, &level->ghosts));
  for (int32_t i = 0; i < level->halo.shared_count; i++)
    if (!has_home[level->halo.shared[i]])
      level->ghosts[level->ghost_count++] = level->halo.shared[i];
  return PetscFree(has_home);
}

static PetscErrorCode complete(Level *level) {
  PetscCall(list_hanging(level));
  PetscCall(list_ghosts(level));
  const int32_t batches = level->batches->count, size = level->skeleton_size;
  PetscCall(surface_map_create(&level->layout, batches, level->sources, size, &level->source_map));
  PetscCall(surface_map_create(&level->layout, batches, level->homes, size, &level->home_map));
  return sweep_allocate(level);
}

static PetscErrorCode choose_homes(const Forest *forest, Level *level) {
  int rank, ranks;
  MPI_Comm_rank(forest->comm, &rank);
  MPI_Comm_size(forest->comm, &ranks);
  const double own_claim = ranks - rank;
  const int32_t spare = level->skeleton_size - 1;
  double *claims;
  PetscCall(PetscCalloc1(level->skeleton_size, &claims));
  const size_t size = table_size(level);
  for (size_t i = 0; i < size; i++)
    level->homes[i] = spare;
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++) {
    const Hanging hanging = level->batches->hanging[leaf];
    size_t entry = level_table_entry(level, level->batches->slot_of_leaf[leaf], 0);
    for (int i = 0, at[3]; i < level->surface_size; i++, entry += LANES) {
      const int32_t node = level->numbers[entry];
      if (claims[node] == 0 && !is_covered(level, hanging, level->surface_nodes[i], at)) {
        claims[node] = own_claim;
        level->homes[entry] = node;
      }
    }
  }
  halo_combine(&level->halo, HALO_MAX, 1, &claims);
  for (size_t i = 0; i < size; i++)
    if (claims[level->homes[i]] != own_claim)
      level->homes[i] = spare;
  return PetscFree(claims);
}

PetscErrorCode level_create(const Forest *forest, const ForestNodes *nodes, const Batches *batches,
                            Level *level) {
  PetscCall(lay_out_block(batches, 0, forest->block, level));
  const size_t leaf_nodes = (size_t)level->side * level->side * level->side;
  for (int32_t slot = 0; slot < batches->count * LANES; slot++) {
    const int32_t leaf = batches->items[slot / LANES].leaves[slot % LANES];
    size_t entry = level_table_entry(level, slot, 0);
    for (int i = 0; i < level->surface_size; i++, entry += LANES)
      level->numbers[entry] = leaf == NO_LEAF
                                  ? SURFACE_UNSEEN
                                  : nodes->leaf_nodes[leaf * leaf_nodes + level->surface_nodes[i]];
  }
  int32_t *renumbered;
  PetscCall(renumber(level, nodes->node_count, &renumbered));
  PetscCall(halo_create(forest->comm, nodes->neighbour_count, nodes->neighbours, renumbered,
                        &level->halo));
  PetscCall(PetscFree(renumbered));
  PetscCall(choose_homes(forest, level));
  return complete(level);
}

static void take_even_nodes(const Level *fine, const int32_t *table, const Level *coarse,
                            int32_t *taken) {
  const int32_t spare = fine->skeleton_size - 1;
  for (int32_t batch = 0; batch < fine->batches->count; batch++)
    for (int i = 0; i < coarse->surface_size; i++) {
      int at[3];
      level_node_indices(coarse, coarse->surface_nodes[i], at);
      const int node = 2 * (at[0] + fine->side * (at[1] + fine->side * at[2]));
      const int32_t *entries =
          table + level_table_entry(fine, batch * LANES, fine->surface_of_node[node]);
      for (int lane = 0; lane < LANES; lane++)
        *taken++ = entries[lane] == spare ? SURFACE_UNSEEN : entries[lane];
    }
}

PetscErrorCode level_coarsen(const Level *fine, Level *coarse) {
  PetscCall(lay_out_block(fine->batches, fine->depth + 1, fine->block / 2, coarse));
  take_even_nodes(fine, fine->numbers, coarse, coarse->numbers);
  take_even_nodes(fine, fine->homes, coarse, coarse->homes);
  int32_t *renumbered;
  PetscCall(renumber(coarse, fine->skeleton_size, &renumbered));
  const size_t size = table_size(coarse);
  for (size_t i = 0; i < size; i++)
    coarse->homes[i] =
        coarse->homes[i] == SURFACE_UNSEEN ? coarse->skeleton_size - 1 : coarse->numbers[i];
  PetscCall(halo_create(fine->halo.comm, fine->halo.neighbour_count, fine->halo.neighbours,
                        renumbered, &coarse->halo));
  PetscCall(PetscFree(renumbered));
  return complete(coarse);
}

void level_destroy(Level *level) {
  halo_destroy(&level->halo);
  surface_map_destroy(&level->source_map);
  surface_map_destroy(&level->home_map);
  surface_layout_destroy(&level->layout);
  (void)PetscFree4(level->surface_nodes, level->surface_of_node, level->plane_starts,
                   level->plane_positions);
  (void)PetscFree3(level->numbers, level->sources, level->homes);
  (void)PetscFree2(level->hanging, level->hanging_starts);
  (void)PetscFree(level->ghosts);
  free(level->planes);
  free(level->sums);
}

PetscErrorCode level_new_field(const Level *level, double **field) {
  return lanes_allocate((size_t)level->size * sizeof(double), field);
}

void level_node_sources(const Level *level, int32_t leaf, int node, int32_t sources[4]) {
  const int32_t slot = level->batches->slot_of_leaf[leaf];
  const int surface_node = level->surface_of_node[node];
  int at[3];
  int32_t entry;
  if (surface_node < 0) {
    level_node_indices(level, node, at);
    entry = (int32_t)(level_row_start(level, slot / LANES, at[1], at[2]) + at[0] - 1) * LANES +
            slot % LANES;
  } else {
    const int32_t source = level->sources[level_table_entry(level, slot, surface_node)];
    entry = level->skeleton_start + source;
    if (source == level->skeleton_size - 1) {
      level_node_indices(level, node, at);
      find_skeleton_sources(level, slot, level->batches->hanging[leaf], at, sources);
      for (int i = 0; i < 4; i++)
        sources[i] += level->skeleton_start;
      return;
    }
  }
  sources[0] = sources[1] = sources[2] = sources[3] = entry;
}

void level_clear_ghosts(const Level *level, double *field) {
  double *skeleton = field + level->skeleton_start;
  for (int32_t i = 0; i < level->ghost_count; i++)
    skeleton[level->ghosts[i]] = 0;
}

void level_fill_ghosts(const Level *level, int count, double *const *fields) {
  for (int first = 0; first < count; first += HALO_MAX_ARRAYS) {
    const int now = PetscMin(count - first, HALO_MAX_ARRAYS);
    double *skeletons[HALO_MAX_ARRAYS];
    for (int i = 0; i < now; i++) {
      level_clear_ghosts(level, fields[first + i]);
      skeletons[i] = fields[first + i] + level->skeleton_start;
    }
    halo_combine(&level->halo, HALO_SUM, now, skeletons);
  }
}
