#include "fem/layout/level.h"

static size_t table_size(const Level *level) {
  return (size_t)level->batches->count * level->surface_size * LANES;
}

static PetscErrorCode lay_out_block(const Batches *batches, int depth, int degree, int block,
                                    Level *level) {
  const int side = block + 1, nodes = IN_BLOCK(side);
  *level = (Level){.batches = batches,
                   .basis = basis_of_degree(degree),
                   .depth = depth,
                   .block = block,
                   .side = side};
  PetscCall(PetscMalloc4(nodes, &level->surface_nodes, nodes, &level->surface_of_node, side + 1,
                         &level->plane_starts, nodes, &level->plane_positions));
  for (int node = 0; node < nodes; node++) {
    int at[3];
    level_node_indices(level, node, at);
    if (node % (side * side) == 0)
      level->plane_starts[at[2]] = level->surface_size;
    const bool is_inside = at[0] % block && at[1] % block && (DIM == 2 || at[2] % block);
    level->surface_of_node[node] = is_inside ? -1 : level->surface_size;
    if (!is_inside) {
      level->plane_positions[level->surface_size] = node % (side * side);
      level->surface_nodes[level->surface_size++] = node;
    }
  }
  level->plane_starts[ALONG_Z(side)] = level->surface_size;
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

typedef struct {
  int32_t nodes, sources;
} HangingCounts;

static void list_hanging_in_plane(Level *level, int32_t slot, Hanging hanging, int z,
                                  HangingCounts *counts) {
  HangingNodes *list = &level->hanging;
  for (int i = level->plane_starts[z]; i < level->plane_starts[z + 1]; i++) {
    const int position = level->plane_positions[i];
    const int at[3] = {position % level->side, position / level->side, z};
    if (!hanging_covers(hanging, level->block, at))
      continue;
    int parents[MAX_SOURCES];
    const HangingRule rule = hanging_rule(level->basis, hanging, level->block, at, parents);
    const int count = hanging_source_count(&rule);
    const int32_t *numbers = level->numbers + level_table_entry(level, slot, 0);
    level->sources[level_table_entry(level, slot, i)] =
        count == 1 ? numbers[(ptrdiff_t)level->surface_of_node[parents[0]] * LANES]
                   : level->skeleton_size - 1;
    if (count == 1)
      continue;
    list->positions[counts->nodes] = position * LANES + slot % LANES;
    list->rules[counts->nodes] = rule;
    list->source_starts[counts->nodes++] = counts->sources;
    for (int source = 0; source < count; source++)
      list->sources[counts->sources++] =
          numbers[(ptrdiff_t)level->surface_of_node[parents[source]] * LANES];
  }
}

static PetscErrorCode list_hanging(Level *level) {
  const Batches *batches = level->batches;
  HangingNodes *list = &level->hanging;
  PetscCall(PetscArraycpy(level->sources, level->numbers, table_size(level)));
  size_t capacity = 0;
  for (int32_t slot = 0; slot < batches->count * LANES; slot++) {
    const int32_t leaf = batches->items[slot / LANES].leaves[slot % LANES];
    if (leaf != NO_LEAF && hangs(batches->hanging[leaf]))
      capacity += (size_t)(__builtin_popcount(batches->hanging[leaf].faces) * ALONG_Z(level->side) +
                           3 * (DIM == 3)) *
                  level->side;
  }
  PetscCall(PetscMalloc5(
      (size_t)batches->count * level_plane_count(level) * LANES + 1, &list->starts, capacity,
      &list->positions, capacity, &list->rules, capacity, &list->source_starts,
      capacity * PetscMax(IN_FACE(level->basis->degree + 1), 4), &list->sources));
  HangingCounts counts = {0, 0};
  int32_t *start = list->starts;
  for (int32_t batch = 0; batch < batches->count; batch++)
    for (int z = 0; z < level_plane_count(level); z++)
      for (int lane = 0; lane < LANES; lane++) {
        *start++ = counts.nodes;
        const int32_t leaf = batches->items[batch].leaves[lane];
        if (leaf != NO_LEAF && hangs(batches->hanging[leaf]))
          list_hanging_in_plane(level, batch * LANES + lane, batches->hanging[leaf], z, &counts);
      }
  *start = counts.nodes;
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

/* The finest level of degree 1 has layers of two cells, for the damping. */
static PetscErrorCode allocate_layers(Level *level) {
  if (level->basis->degree == 1 && level->depth > 0)
    return 0;
  const size_t line = (size_t)PetscMax(level->basis->degree, 2) + 1,
               plane = (size_t)level->side * level->side;
  PetscCall(lanes_allocate(SWEEP_MAX_FIELDS * (2 * ALONG_Z(line) + 1) * plane * sizeof(Lanes),
                           &level->layers));
  const size_t scratch = PetscMax(SCRATCH_PLANES * plane, SCRATCH_ELEMENTS * IN_BLOCK(line));
  return lanes_allocate(scratch * sizeof(Lanes), &level->scratch);
}

static PetscErrorCode complete(Level *level) {
  PetscCall(list_hanging(level));
  PetscCall(list_ghosts(level));
  const int32_t batches = level->batches->count, size = level->skeleton_size;
  PetscCall(surface_map_create(&level->layout, batches, level->sources, size, &level->source_map));
  PetscCall(surface_map_create(&level->layout, batches, level->homes, size, &level->home_map));
  const size_t planes = SWEEP_MAX_FIELDS * PLANES_PER_FIELD + 3;
  PetscCall(lanes_allocate(planes * level_plane_stride(level) * sizeof(Lanes), &level->planes));
  PetscCall(allocate_layers(level));
  const size_t arrays = level->depth == 0 ? HALO_MAX_ARRAYS : 1;
  return lanes_allocate(arrays * level->skeleton_size * sizeof(double), &level->sums);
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
  for (int32_t i = 0; i < level->seam.count; i++)
    if (!seam_node_is_on_axis(&level->seam.nodes[i]))
      claims[level->seam.nodes[i].node] = -1;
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

PetscErrorCode level_create(const Forest *forest, const ForestNodes *nodes, Seam seam,
                            const Batches *batches, Level *level) {
  PetscCall(lay_out_block(batches, 0, forest->degree, forest->block, level));
  const size_t leaf_nodes = (size_t)IN_BLOCK(level->side);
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
  PetscCall(halo_create(forest->comm, nodes->neighbour_count, nodes->neighbours,
                        (int32_t)nodes->twins.count, ITEMS(Twin, nodes->twins), renumbered,
                        &level->halo));
  level->seam = seam;
  for (int32_t i = 0; i < seam.count; i++)
    seam.nodes[i].node = renumbered[seam.nodes[i].node];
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
  PetscCall(lay_out_block(fine->batches, fine->depth + 1, PetscMax(fine->basis->degree / 2, 1),
                          fine->block / 2, coarse));
  take_even_nodes(fine, fine->numbers, coarse, coarse->numbers);
  take_even_nodes(fine, fine->homes, coarse, coarse->homes);
  int32_t *renumbered;
  PetscCall(renumber(coarse, fine->skeleton_size, &renumbered));
  const size_t size = table_size(coarse);
  for (size_t i = 0; i < size; i++)
    coarse->homes[i] =
        coarse->homes[i] == SURFACE_UNSEEN ? coarse->skeleton_size - 1 : coarse->numbers[i];
  PetscCall(halo_create(fine->halo.comm, fine->halo.neighbour_count, fine->halo.neighbours,
                        fine->halo.twin_count, fine->halo.twins, renumbered, &coarse->halo));
  PetscCall(PetscFree(renumbered));
  return complete(coarse);
}

void level_destroy(Level *level) {
  seam_destroy(&level->seam);
  halo_destroy(&level->halo);
  surface_map_destroy(&level->source_map);
  surface_map_destroy(&level->home_map);
  surface_layout_destroy(&level->layout);
  (void)PetscFree4(level->surface_nodes, level->surface_of_node, level->plane_starts,
                   level->plane_positions);
  (void)PetscFree3(level->numbers, level->sources, level->homes);
  HangingNodes *hanging = &level->hanging;
  (void)PetscFree5(hanging->starts, hanging->positions, hanging->rules, hanging->source_starts,
                   hanging->sources);
  (void)PetscFree(level->ghosts);
  free(level->planes);
  free(level->layers);
  free(level->scratch);
  free(level->sums);
}

PetscErrorCode level_new_field(const Level *level, double **field) {
  return lanes_allocate((size_t)level->size * sizeof(double), field);
}

NodeRef level_node_ref(const Level *level, int32_t leaf, int node) {
  const int32_t slot = level->batches->slot_of_leaf[leaf], lane = slot % LANES;
  const int surface_node = level->surface_of_node[node];
  int at[3];
  if (surface_node < 0) {
    level_node_indices(level, node, at);
    return (int32_t)(level_row_start(level, slot / LANES, at[1], at[2]) + at[0] - 1) * LANES + lane;
  }
  const int32_t source = level->sources[level_table_entry(level, slot, surface_node)];
  if (source != level->skeleton_size - 1)
    return level->skeleton_start + source;
  int32_t index =
      level_hanging_starts(level, slot / LANES, node / (level->side * level->side))[lane];
  while (level->hanging.positions[index] != level->plane_positions[surface_node] * LANES + lane)
    index++;
  return ~index;
}

void level_node_sources(const Level *level, NodeRef ref, NodeSources *sources) {
  sources->count = 1;
  sources->entries[0] = ref;
  sources->weights[0] = 1;
  if (ref >= 0)
    return;
  const HangingRule *rule = &level->hanging.rules[~ref];
  const int32_t *from = level->hanging.sources + level->hanging.source_starts[~ref];
  sources->count = hanging_source_count(rule);
  const bool has_repeats = sources->count == 4 && from[0] == from[2] && from[1] == from[3];
  sources->count -= 2 * has_repeats;
  for (int i = 0; i < sources->count; i++) {
    sources->entries[i] = level->skeleton_start + from[i];
    sources->weights[i] = has_repeats ? rule->weights[0][i] : hanging_weight(rule, i);
  }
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

void level_sum_vector(const Level *level, double *const skeletons[]) {
  seam_turn_vector(&level->seam, SEAM_TO_HOME, skeletons);
  halo_combine(&level->halo, HALO_SUM, DIM, skeletons);
  seam_turn_vector(&level->seam, SEAM_FROM_HOME, skeletons);
}
