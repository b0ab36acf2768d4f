#include "linear/lines/network.h"

#include "fem/spectral/line.h"

/* Not round, so that rounding does not decide between the equal elements of a plain mesh. */
static const double LINE_RATIO = 1.4321, NEGLIGIBLE_BESIDE_MASS = 0.00321;

int network_strong_axes(const RankedAxes *ranked, NetworkRule rule) {
  const double *couplings = ranked->couplings, mass = rule.shift * ranked->mass;
  if (!ranked->ends_across_slab && couplings[1] > rule.plane_ratio * fmax(couplings[2], mass))
    return 2;
  return couplings[0] > fmax(LINE_RATIO * couplings[1], NEGLIGIBLE_BESIDE_MASS * mass);
}

/* By how much an element's stiffness along a line can exceed that of straight pieces between its
 * nodes: the power method, on the differences of the values. */
static double excess_over_pieces(const LineOperators *line, int kind) {
  const Basis *basis = line->basis;
  const int degree = basis->degree;
  double differences[MAX_DEGREE] = {1}, size = 1;
  for (int round = 0; round < 100; round++) {
    Line values = {0}, product;
    for (int i = 0; i < degree; i++)
      values[i + 1] = values[i] + differences[i] / size;
    FOR_DEGREE(degree, line_multiply, &line->stiffness[kind], 1, values, product);
    double flux = 0;
    size = 0;
    for (int i = 0; i < degree; i++) {
      flux -= product[i][0];
      differences[i] = flux * (basis->nodes[i + 1] - basis->nodes[i]);
      size = fmax(size, fabs(differences[i]));
    }
  }
  return size;
}

/* The factors along one axis, for each interval of an element and, in pairs, for its two ends. */
typedef struct {
  double edges[MAX_DEGREE], grounds[MAX_DEGREE][2], weights[MAX_DEGREE][2];
} Intervals;

static Intervals describe_intervals(const Level *level, NetworkRule rule) {
  const Basis *basis = level->basis;
  const int degree = basis->degree, kind = level->depth == 0 && rule.shift == 0 ? PENALISED : PLAIN;
  const LineOperators *line = degree > 1 ? line_operators(degree) : NULL;
  const double length = ALONG_Z((double)degree / level->block); /* a conductance goes with this */
  const double excess = line && rule.shift == 0 ? excess_over_pieces(line, kind) : 1;
  Intervals intervals;
  for (int i = 0; i < degree; i++) {
    intervals.edges[i] = length * excess / (basis->nodes[i + 1] - basis->nodes[i]);
    for (int end = 0; end < 2; end++) {
      const double share = (i + end) % degree == 0 ? 1 : 0.5;
      intervals.grounds[i][end] = length * share * (line ? line->bound[kind][i + end] : 2);
      intervals.weights[i][end] = share * basis->weights[i + end];
    }
  }
  return intervals;
}

/* What one leaf gives a node, and the edges to its next ones. */
typedef struct {
  double ground, onward[3];
  int32_t vertex;
} LeafNode;

typedef struct {
  const Conductivities *conductivities;
  NetworkRule rule;
  Intervals intervals;
  LeafNode *nodes;
} Builder;

static void add_subcell(const Builder *builder, int32_t leaf, const int at[3], int axis,
                        bool is_strong) {
  const Level *level = builder->conductivities->level;
  const Intervals *intervals = &builder->intervals;
  const int within = level->basis->degree - 1, a = (axis + 1) % DIM, b = (axis + 2) % 3;
  const int strides[3] = {1, level->side, level->side * level->side}, along = at[axis] & within;
  const double conductivity =
      conductivity_at(builder->conductivities, leaf, at[0], at[1], at[2])->along[axis];
  LeafNode *first = &builder->nodes[at[0] + at[1] * strides[1] + at[2] * strides[2]];
  for (int i = 0; i < CORNERS / 2; i++) {
    LeafNode *node = &first[i % 2 * strides[a] + i / 2 * strides[b]];
    const double part = conductivity * intervals->weights[at[a] & within][i % 2] *
                        ALONG_Z(intervals->weights[at[b] & within][i / 2]);
    if (is_strong) {
      node->onward[axis] += part * intervals->edges[along];
    } else {
      node->ground += part * intervals->grounds[along][0];
      node[strides[axis]].ground += part * intervals->grounds[along][1];
    }
  }
}

/* A trilinear cell integrates exactly, and so its strongest weak axis covers the others. */
static void add_element(const Builder *builder, int32_t leaf, const int first[3]) {
  const int degree = builder->conductivities->level->basis->degree;
  const RankedAxes ranked = conductivities_rank(builder->conductivities, leaf, first);
  const int strong = network_strong_axes(&ranked, builder->rule);
  for (int place = 0; place < (degree == 1 ? strong + 1 : DIM); place++)
    for (int z = first[2]; z < first[2] + ALONG_Z(degree); z++)
      for (int y = first[1]; y < first[1] + degree; y++)
        for (int x = first[0]; x < first[0] + degree; x++)
          add_subcell(builder, leaf, (int[]){x, y, z}, ranked.axes[place], place < strong);
}

static void add_edge(Network *network, const double *is_free, Edge edge) {
  bool is_fixed[2];
  for (int end = 0; end < 2; end++)
    is_fixed[end] = edge.ends[end] < network->level->size && is_free[edge.ends[end]] == 0;
  if (is_fixed[0] || is_fixed[1])
    network->ground[edge.ends[is_fixed[0]]] += edge.conductance;
  else if (edge.ends[0] != edge.ends[1])
    *(Edge *)list_push(&network->edges) = edge;
}

static void add_leaf(const Builder *builder, int32_t leaf, const double *is_free,
                     Network *network) {
  const Level *level = network->level;
  const int degree = level->basis->degree, side = level->side, count = IN_BLOCK(side);
  LeafNode *nodes = builder->nodes;
  for (int node = 0; node < count; node++) {
    const NodeRef ref = level_node_ref(level, leaf, node);
    nodes[node] = (LeafNode){.vertex = ref >= 0 ? ref : level->size + ~ref};
  }
  for (int z = 0; z < ALONG_Z(level->block); z += degree)
    for (int y = 0; y < level->block; y += degree)
      for (int x = 0; x < level->block; x += degree)
        add_element(builder, leaf, (int[]){x, y, z});
  for (const LeafNode *node = nodes; node < nodes + count; node++) {
    network->ground[node->vertex] += node->ground;
    for (int axis = 0, stride = 1; axis < DIM; axis++, stride *= side)
      if (node->onward[axis] > 0)
        add_edge(network, is_free, (Edge){{node->vertex, node[stride].vertex}, node->onward[axis]});
  }
}

/* A hanging node without edges hands its ground to its sources, and so does not couple them. */
static PetscErrorCode lump_hanging_grounds(Network *network) {
  const Level *level = network->level;
  bool *has_edge;
  PetscCall(PetscCalloc1(network->vertex_count, &has_edge));
  for (size_t i = 0; i < network->edges.count; i++)
    for (int end = 0; end < 2; end++)
      has_edge[ITEMS(Edge, network->edges)[i].ends[end]] = true;
  for (int32_t vertex = level->size; vertex < network->vertex_count; vertex++) {
    if (has_edge[vertex])
      continue;
    NodeSources sources;
    level_node_sources(level, network_node(level, vertex), &sources);
    for (int i = 0; i < sources.count; i++)
      network->ground[sources.entries[i]] += fabs(sources.weights[i]) * network->ground[vertex];
    network->ground[vertex] = 0;
  }
  return PetscFree(has_edge);
}

PetscErrorCode network_create(const Conductivities *conductivities, NetworkRule rule,
                              const double *is_free, Network *network) {
  const Level *level = conductivities->level;
  const Space *space = conductivities->space;
  const int32_t hanging_count = *level_hanging_starts(level, level->batches->count, 0);
  *network = (Network){level, level->size + hanging_count, .edges = LIST_OF(Edge)};
  PetscCall(PetscCalloc1(network->vertex_count, &network->ground));
  for (int32_t i = 0; rule.shift > 0 && i < space->size; i++)
    network->ground[i] = rule.shift * space->owned_mass[i];
  Builder builder = {conductivities, rule, describe_intervals(level, rule), NULL};
  PetscCall(PetscMalloc1((size_t)IN_BLOCK(level->side), &builder.nodes));
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++)
    add_leaf(&builder, leaf, is_free, network);
  PetscCall(PetscFree(builder.nodes));
  return lump_hanging_grounds(network);
}

void network_destroy(Network *network) {
  (void)PetscFree(network->ground);
  list_reset(&network->edges);
}
