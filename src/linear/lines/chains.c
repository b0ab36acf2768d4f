#include "linear/lines/chains.h"

/* Single precision is enough: rounded factors still make a symmetric positive matrix, in which a
 * smooth field's energy errs only by the square of the rounding. */
struct ChainRow {
  int32_t entries[LANES];
  FloatLanes inverse_pivot, onward;
};

/* A chain that is shorter than its bundle ends in rows that only pass their value on. */
struct Bundle {
  size_t first_row;
  int32_t length, junctions[2][LANES];
};

static bool is_tied(const Chain *chain) {
  return chain->junctions[0] != NO_JUNCTION || chain->junctions[1] != NO_JUNCTION;
}

/* Among equals the order of the field is kept, so that a bundle shares cache lines with the next.
 */
static int tied_and_long_first(const void *first, const void *second) {
  const Chain *a = first, *b = second;
  if (is_tied(a) != is_tied(b))
    return is_tied(b) - is_tied(a);
  if (a->length != b->length)
    return b->length - a->length;
  return a->first_link < b->first_link ? -1 : 1;
}

/* The pivots are sums of conductances, so nothing cancels at any stretch. */
static void factor_chain(const Chain *chain, Graph *graph, double *ground, const Bundle *bundle,
                         int lane, Chains *chains) {
  const Link *links = ITEMS(Link, graph->links) + chain->first_link;
  double backward = chain->backward, inherited = 0, first_ground = 0;
  for (int32_t i = 0; i < chain->length; i++) {
    const double own = ground[links[i].vertex] + inherited;
    const double inverse = 1 / (own + backward + links[i].onward);
    const double onward = links[i].onward * inverse;
    ChainRow *row = &chains->rows[bundle->first_row + i];
    row->entries[lane] = links[i].vertex;
    row->inverse_pivot[lane] = (float)inverse;
    row->onward[lane] = (float)onward;
    if (is_tied(chain))
      chains->backward[bundle->first_row + i][lane] = (float)(backward * inverse);
    first_ground += backward * inverse * own;
    inherited = onward * own;
    backward *= onward;
  }
  const int32_t *ends = chain->junctions;
  for (int end = 0; end < 2; end++)
    if (ends[end] != NO_JUNCTION)
      ground[ITEMS(int32_t, graph->junctions)[ends[end]]] += end ? inherited : first_ground;
  if (ends[0] != NO_JUNCTION && ends[1] != NO_JUNCTION && ends[0] != ends[1])
    *(Edge *)list_push(&graph->junction_edges) = (Edge){{ends[0], ends[1]}, backward};
}

static PetscErrorCode form_bundles(const Chain *sorted, size_t count, Chains *chains) {
  chains->bundle_count = (int32_t)((count + LANES - 1) / LANES);
  PetscCall(PetscCalloc1(chains->bundle_count, &chains->bundles));
  size_t rows = 0, longest = 0;
  for (int32_t index = 0; index < chains->bundle_count; index++) {
    Bundle *bundle = &chains->bundles[index];
    for (size_t lane = 0, i = (size_t)index * LANES; lane < LANES; lane++, i++) {
      for (int end = 0; end < 2; end++)
        bundle->junctions[end][lane] = i < count ? sorted[i].junctions[end] : NO_JUNCTION;
      if (i < count)
        bundle->length = PetscMax(bundle->length, sorted[i].length);
    }
    bundle->first_row = rows;
    rows += (size_t)bundle->length;
    longest = PetscMax(longest, (size_t)bundle->length);
    if (is_tied(&sorted[(size_t)index * LANES])) {
      chains->tied_count++;
      chains->tied_rows = rows;
    }
  }
  PetscCall(lanes_allocate(rows * sizeof(ChainRow), &chains->rows));
  for (size_t row = 0; row < rows; row++)
    for (int lane = 0; lane < LANES; lane++) {
      chains->rows[row].entries[lane] = chains->spare;
      chains->rows[row].onward[lane] = 1;
    }
  PetscCall(lanes_allocate(chains->tied_rows * sizeof(FloatLanes), &chains->backward));
  return lanes_allocate((chains->tied_rows + longest) * sizeof(Lanes), &chains->eliminated);
}

PetscErrorCode chains_create(const Level *level, Graph *graph, double *ground, Chains *chains) {
  *chains = (Chains){.spare = level->size - 1};
  Chain *sorted = ITEMS(Chain, graph->chains);
  if (sorted)
    qsort(sorted, graph->chains.count, sizeof *sorted, tied_and_long_first);
  PetscCall(form_bundles(sorted, graph->chains.count, chains));
  for (size_t i = 0; i < graph->chains.count; i++)
    factor_chain(&sorted[i], graph, ground, &chains->bundles[i / LANES], (int)(i % LANES), chains);
  return 0;
}

void chains_destroy(Chains *chains) {
  (void)PetscFree(chains->bundles);
  free(chains->rows);
  free(chains->backward);
  free(chains->eliminated);
}

KERNEL_INLINE Lanes gather(const double *values, const int32_t *entries) {
  Lanes gathered;
  UNROLLED for (int lane = 0; lane < LANES; lane++) gathered[lane] = values[entries[lane]];
  return gathered;
}

KERNEL_INLINE void scatter_add(Lanes addends, const int32_t *entries, double *values) {
  UNROLLED for (int lane = 0; lane < LANES; lane++) values[entries[lane]] += addends[lane];
}

/* Inlined twice, as is the next: a free bundle has no junctions. */
KERNEL_INLINE void go_down(const Chains *chains, const Bundle *bundle, const double *b,
                           double *junctions, Lanes *eliminated) {
  const ChainRow *rows = chains->rows + bundle->first_row;
  Lanes carried = lanes_of(0), first = lanes_of(0);
  for (int32_t i = 0, length = bundle->length; i < length; i++) {
    const Lanes value = gather(b, rows[i].entries) + carried;
    carried = lanes_widen(rows[i].onward) * value;
    eliminated[i] = lanes_widen(rows[i].inverse_pivot) * value;
    if (junctions)
      first += lanes_widen(chains->backward[bundle->first_row + i]) * value;
  }
  if (junctions) {
    scatter_add(first, bundle->junctions[0], junctions);
    scatter_add(carried, bundle->junctions[1], junctions);
  }
}

KERNEL_INLINE void go_up(const Chains *chains, const Bundle *bundle, const Lanes *eliminated,
                         const double *junctions, double factor, double *x) {
  const ChainRow *rows = chains->rows + bundle->first_row;
  const Lanes first = junctions ? gather(junctions, bundle->junctions[0]) : lanes_of(0);
  Lanes value = junctions ? gather(junctions, bundle->junctions[1]) : lanes_of(0);
  for (int32_t i = bundle->length - 1; i >= 0; i--) {
    Lanes own = eliminated[i];
    if (junctions)
      own += lanes_widen(chains->backward[bundle->first_row + i]) * first;
    value = own + lanes_widen(rows[i].onward) * value;
    scatter_add(factor * value, rows[i].entries, x);
  }
}

__attribute__((nonnull)) void chains_eliminate(const Chains *chains, const double *b,
                                               double *junctions) {
  for (int32_t i = 0; i < chains->tied_count; i++) {
    const Bundle *bundle = &chains->bundles[i];
    go_down(chains, bundle, b, junctions, chains->eliminated + bundle->first_row);
  }
  junctions[NO_JUNCTION] = 0;
}

__attribute__((nonnull)) void chains_substitute(const Chains *chains, const double *b,
                                                const double *junctions, double factor, double *x) {
  for (int32_t i = 0; i < chains->tied_count; i++) {
    const Bundle *bundle = &chains->bundles[i];
    go_up(chains, bundle, chains->eliminated + bundle->first_row, junctions, factor, x);
  }
  Lanes *eliminated = chains->eliminated + chains->tied_rows;
  for (int32_t i = chains->tied_count; i < chains->bundle_count; i++) {
    go_down(chains, &chains->bundles[i], b, NULL, eliminated);
    go_up(chains, &chains->bundles[i], eliminated, NULL, factor, x);
  }
  x[chains->spare] = 0;
}
