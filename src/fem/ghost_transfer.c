#include "fem/ghost_transfer.h"

#include "fem/level_transfer.h"

typedef struct {
  int32_t fine, coarse; /* skeleton nodes */
  double value;
} Weight;

/* The coarse nodes that a fine one is interpolated from, along one axis. */
typedef struct {
  int first, count;
  double weights[MAX_LINE_NODES];
} Span;

static Span span_of(const GhostTransfer *transfer, int index) {
  const Level *fine = transfer->fine, *coarse = transfer->coarse;
  const int degree = coarse->basis->degree, within = index % (2 * degree);
  if (within == 0)
    return (Span){index / 2, 1, {1}};
  Span span = {.first = (index - within) / 2, .count = degree + 1};
  basis_values(coarse->basis, degree > 1 ? fine->basis->nodes[within] : 0.5, span.weights);
  return span;
}

/* Where the leaf hangs, its tables hold its parent's nodes, on both levels. */
static void add_source(GhostTransfer *transfer, int32_t leaf, bool is_of_parent, int node,
                       Weight weight) {
  const Level *coarse = transfer->coarse;
  if (is_of_parent) {
    weight.coarse = coarse->numbers[level_table_entry(coarse, coarse->batches->slot_of_leaf[leaf],
                                                      coarse->surface_of_node[node])];
    *(Weight *)list_push(&transfer->weights) = weight;
    return;
  }
  NodeSources sources;
  level_node_sources(coarse, level_node_ref(coarse, leaf, node), &sources);
  for (int i = 0; i < sources.count; i++)
    *(Weight *)list_push(&transfer->weights) =
        (Weight){weight.fine, sources.entries[i] - coarse->skeleton_start,
                 weight.value * sources.weights[i]};
}

static void add_ghost(GhostTransfer *transfer, int32_t leaf, int node, int32_t ghost) {
  const Level *fine = transfer->fine;
  const int side = transfer->coarse->side;
  int at[3];
  level_node_indices(fine, node, at);
  const bool is_of_parent = hanging_covers(fine->batches->hanging[leaf], fine->block, at);
  const Span x = span_of(transfer, at[0]), y = span_of(transfer, at[1]),
             z = span_of(transfer, at[2]);
  for (int k = 0; k < z.count; k++)
    for (int j = 0; j < y.count; j++)
      for (int i = 0; i < x.count; i++)
        add_source(transfer, leaf, is_of_parent,
                   x.first + i + side * (y.first + j + side * (z.first + k)),
                   (Weight){.fine = ghost, .value = x.weights[i] * y.weights[j] * z.weights[k]});
}

PetscErrorCode ghost_transfer_create(const Level *fine, const Level *coarse,
                                     GhostTransfer *transfer) {
  *transfer = (GhostTransfer){fine, coarse, LIST_OF(Weight)};
  if (fine->ghost_count == 0)
    return 0;
  bool *is_waiting;
  PetscCall(PetscCalloc1(fine->skeleton_size, &is_waiting));
  for (int32_t i = 0; i < fine->ghost_count; i++)
    is_waiting[fine->ghosts[i]] = true;
  for (int32_t slot = 0; slot < fine->batches->shared_count * LANES; slot++) {
    const int32_t leaf = fine->batches->items[slot / LANES].leaves[slot % LANES];
    for (int i = 0; leaf != NO_LEAF && i < fine->surface_size; i++) {
      const int32_t node = fine->numbers[level_table_entry(fine, slot, i)];
      if (is_waiting[node])
        add_ghost(transfer, leaf, fine->surface_nodes[i], node);
      is_waiting[node] = false;
    }
  }
  return PetscFree(is_waiting);
}

void ghost_transfer_destroy(GhostTransfer *transfer) {
  list_reset(&transfer->weights);
}

void ghost_transfer_prolong_add(const GhostTransfer *transfer, const double *values, double *sums) {
  level_prolong_add(transfer->coarse, values, transfer->fine, sums);
  values += transfer->coarse->skeleton_start;
  sums += transfer->fine->skeleton_start;
  for (size_t i = 0; i < transfer->weights.count; i++) {
    const Weight weight = ITEMS(Weight, transfer->weights)[i];
    sums[weight.fine] += weight.value * values[weight.coarse];
  }
}

/* The ghosts' shares join the sums of the coming sweep. */
void ghost_transfer_restrict(const GhostTransfer *transfer, const double *shares, bool to_shares,
                             double *sums) {
  const double *skeleton = shares + transfer->fine->skeleton_start;
  for (size_t i = 0; i < transfer->weights.count; i++) {
    const Weight weight = ITEMS(Weight, transfer->weights)[i];
    transfer->coarse->sums[weight.coarse] += weight.value * skeleton[weight.fine];
  }
  (to_shares ? level_restrict_to_shares : level_restrict)(transfer->fine, shares, transfer->coarse,
                                                          sums);
}
