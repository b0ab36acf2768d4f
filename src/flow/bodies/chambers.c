/* Each rank joins the nodes of its wet cells into sets, and gives each a label that no other has.
 * The highest label then spreads from rank to rank. An outflow has the highest of all. */
#include "flow/bodies/chambers.h"

#include "base/ranks.h"
#include "base/sets.h"
#include "fem/immersed/cut_cells.h"

static int32_t first_source(const Level *level, NodeRef node, int32_t *sets) {
  if (node >= 0)
    return node;
  NodeSources sources;
  level_node_sources(level, node, &sources);
  for (int i = 1; i < sources.count; i++)
    sets_join(sets, sources.entries[0], sources.entries[i]);
  return sources.entries[0];
}

static void join_leaf(const Space *space, int32_t leaf, const double *is_fluid, NodeRef *nodes,
                      int32_t *sets) {
  const Level *level = &space->levels[0];
  double least = 1, most = 0;
  for (int node = 0; node < space->leaf_nodes; node++) {
    least = PetscMin(least, is_fluid[node]);
    most = PetscMax(most, is_fluid[node]);
  }
  for (int node = 0; most > 0 && node < space->leaf_nodes; node++) {
    nodes[node] = level_node_ref(level, leaf, node);
    if (least > 0)
      sets_join(sets, first_source(level, nodes[0], sets), first_source(level, nodes[node], sets));
  }
  for (int cell = 0; least == 0 && most > 0 && cell < IN_BLOCK(space->block); cell++) {
    const int first = cell_first_node(space, cell);
    if (!cell_has_positive(space, is_fluid, first))
      continue;
    for (int corner = 1; corner < CORNERS; corner++)
      sets_join(sets, first_source(level, nodes[first], sets),
                first_source(level, nodes[first + cell_corner_offset(space, corner)], sets));
  }
}

static PetscErrorCode join_wet_cells(const Space *space, int32_t *sets) {
  double *is_fluid, *values;
  NodeRef *nodes;
  PetscCall(cut_cells_new_indicator(space, &is_fluid));
  PetscCall(PetscCalloc2(space->leaf_nodes, &values, space->leaf_nodes, &nodes));
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    space_read_leaf(space, is_fluid, leaf, values);
    join_leaf(space, leaf, values, nodes, sets);
  }
  for (int32_t i = 0; i < space->size; i++)
    sets[i] = sets[sets[i]];
  free(is_fluid);
  return PetscFree2(values, nodes);
}

static double own_label(const Space *space, int32_t set) {
  return ldexp(rank_of(space->comm), 31) + set + 1;
}

/* The labels are kept at each set's first node. */
static PetscErrorCode spread_labels(const Space *space, const int32_t *sets, double *labels) {
  const Level *level = &space->levels[0];
  const int32_t *shared = level->halo.shared, *sets_in_skeleton = sets + level->skeleton_start;
  double *skeleton;
  PetscCall(PetscCalloc1(level->skeleton_size, &skeleton));
  for (bool has_changed = true; has_changed;) {
    for (int32_t i = 0; i < level->halo.shared_count; i++)
      skeleton[shared[i]] = labels[sets_in_skeleton[shared[i]]];
    halo_combine(&level->halo, HALO_MAX, 1, &skeleton);
    has_changed = false;
    for (int32_t i = 0; i < level->halo.shared_count; i++) {
      double *label = &labels[sets_in_skeleton[shared[i]]];
      has_changed |= skeleton[shared[i]] > *label;
      *label = fmax(*label, skeleton[shared[i]]);
    }
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &has_changed, 1, MPI_C_BOOL, MPI_LOR, space->comm));
  }
  return PetscFree(skeleton);
}

/* The labels that have prevailed, rising. */
static PetscErrorCode gather_labels(const Space *space, const int32_t *sets, const double *labels,
                                    int32_t *count, double **all) {
  List own = LIST_OF(double);
  for (int32_t i = 0; i < space->size; i++)
    if (sets[i] == i && labels[i] > 0 && labels[i] == own_label(space, i))
      *(double *)list_push(&own) = labels[i];
  const Share share = share_of_count(space->comm, (int64_t)own.count);
  *count = (int32_t)share.total;
  PetscCall(PetscCalloc1(*count + 1, all));
  PetscCall(PetscArraycpy(*all + share.first, ITEMS(double, own), own.count));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, *all, *count, MPI_DOUBLE, MPI_SUM, space->comm));
  list_reset(&own);
  return 0;
}

static PetscErrorCode number_chambers(const int32_t *sets, const double *labels,
                                      Chambers *chambers) {
  const Space *space = chambers->space;
  double *all;
  PetscCall(gather_labels(space, sets, labels, &chambers->count, &all));
  const int32_t count = chambers->count;
  if (count > 0)
    PetscCall(PetscCalloc3(space->size + 1, &chambers->of_node, count, &chambers->volumes,
                           count + 1, &chambers->sums));
  for (int32_t i = 0; count > 0 && i < space->size; i++) {
    PetscInt found = -1;
    if (sets[i] == i && labels[i] > 0 && isfinite(labels[i]))
      PetscCall(PetscFindReal(labels[i], count, all, 0.5, &found));
    chambers->of_node[i] = sets[i] < i ? chambers->of_node[sets[i]]
                           : found < 0 ? count
                                       : (int32_t)found;
  }
  if (count > 0)
    PetscCall(PetscArraycpy(chambers->volumes, chambers_sum(chambers, space->fluid_mass), count));
  return PetscFree(all);
}

PetscErrorCode chambers_create(const Solid *solid, const NodeList *outflow, Chambers *chambers) {
  const Space *space = solid->space;
  *chambers = (Chambers){.space = space};
  int32_t *sets;
  double *labels;
  PetscCall(sets_create(space->size, &sets));
  PetscCall(join_wet_cells(space, sets));
  PetscCall(space_new_field(space, &labels));
  for (int32_t i = 0; i < space->size; i++)
    if (space->distance[i] > 0 && labels[sets[i]] == 0)
      labels[sets[i]] = own_label(space, sets[i]);
  for (int32_t i = 0; i < outflow->count; i++)
    labels[sets[outflow->nodes[i]]] = INFINITY;
  PetscCall(spread_labels(space, sets, labels));
  PetscCall(number_chambers(sets, labels, chambers));
  free(labels);
  return PetscFree(sets);
}

void chambers_destroy(Chambers *chambers) {
  (void)PetscFree3(chambers->of_node, chambers->volumes, chambers->sums);
}

static double *sum_products(const Chambers *chambers, const double *weights, const double *field) {
  double *sums = chambers->sums, run = 0;
  memset(sums, 0, sizeof(double) * (chambers->count + 1));
  const int32_t *of_node = chambers->of_node;
  for (int32_t i = 0, size = chambers->space->size; i < size; i++) {
    run += weights ? weights[i] * field[i] : field[i];
    if (i + 1 == size || of_node[i + 1] != of_node[i]) {
      sums[of_node[i]] += run;
      run = 0;
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, sums, chambers->count, MPI_DOUBLE, MPI_SUM, chambers->space->comm);
  return sums;
}

const double *chambers_sum(const Chambers *chambers, const double *field) {
  return sum_products(chambers, NULL, field);
}

static const double *over_volumes(const Chambers *chambers, const double *totals) {
  for (int32_t i = 0; i < chambers->count; i++)
    chambers->sums[i] = chambers->volumes[i] > 0 ? totals[i] / chambers->volumes[i] : 0;
  chambers->sums[chambers->count] = 0;
  return chambers->sums;
}

void chambers_spread(const Chambers *chambers, const double *totals, double *field) {
  const double *densities = over_volumes(chambers, totals), *mass = chambers->space->fluid_mass;
  for (int32_t i = 0; i < chambers->space->size; i++)
    field[i] -= densities[chambers->of_node[i]] * mass[i];
}

void chambers_remove_means(const Chambers *chambers, double *field) {
  if (chambers->count == 0)
    return;
  const double *means =
      over_volumes(chambers, sum_products(chambers, chambers->space->fluid_mass, field));
  for (int32_t i = 0; i < chambers->space->size; i++)
    field[i] -= means[chambers->of_node[i]];
}
