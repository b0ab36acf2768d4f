#include "linear/lines/graph.h"

enum { NOBODY = -1 };

typedef struct {
  int32_t neighbours[2], junction;
  bool is_junction, is_traced;
  double conductances[2];
} Vertex;

static void meet(Vertex *vertex, int32_t neighbour, double conductance) {
  for (int slot = 0; slot < 2; slot++)
    if (vertex->neighbours[slot] == NOBODY || vertex->neighbours[slot] == neighbour) {
      vertex->neighbours[slot] = neighbour;
      vertex->conductances[slot] += conductance;
      return;
    }
  vertex->is_junction = true;
}

static bool has_edge(const Vertex *vertex) {
  return vertex->neighbours[0] != NOBODY;
}

static void mark_hanging(const Network *network, const double *is_free, Vertex *vertices) {
  const Level *level = network->level;
  for (int32_t vertex = level->size; vertex < network->vertex_count; vertex++) {
    if (!has_edge(&vertices[vertex]))
      continue;
    vertices[vertex].is_junction = true;
    NodeSources sources;
    level_node_sources(level, network_node(level, vertex), &sources);
    for (int i = 0; i < sources.count; i++)
      vertices[sources.entries[i]].is_junction |= is_free[sources.entries[i]] != 0;
  }
}

static PetscErrorCode mark_shared(const Level *level, Vertex *vertices) {
  const Halo *halo = &level->halo;
  Vertex *skeleton = vertices + level->skeleton_start;
  double *marks;
  PetscCall(PetscCalloc1(level->skeleton_size, &marks));
  const int32_t *shared = halo->shared;
  for (int32_t i = 0; i < halo->shared_count; i++)
    marks[shared[i]] = skeleton[shared[i]].is_junction || has_edge(&skeleton[shared[i]]);
  halo_combine(halo, HALO_MAX, 1, &marks);
  for (int32_t i = 0; i < halo->shared_count; i++)
    skeleton[shared[i]].is_junction = marks[shared[i]] > 0;
  return PetscFree(marks);
}

static int32_t junction_of(Vertex *vertices, int32_t vertex, Graph *graph) {
  if (vertex == NOBODY)
    return NO_JUNCTION;
  if (vertices[vertex].junction == NO_JUNCTION) {
    vertices[vertex].junction = (int32_t)graph->junctions.count;
    *(int32_t *)list_push(&graph->junctions) = vertex;
  }
  return vertices[vertex].junction;
}

static bool ends_chain(const Vertex *vertices, int32_t vertex) {
  return vertex == NOBODY || vertices[vertex].is_junction;
}

/* The slot by which a walk leaves a vertex that it entered from the given one. */
static int way_on(const Vertex *vertex, int32_t from) {
  return vertex->neighbours[0] == from;
}

/* Walks to one end of the chain through the vertex, and lists it from there. */
static void trace(Vertex *vertices, int32_t start, Graph *graph) {
  int32_t at = start, beyond = vertices[start].neighbours[1];
  while (!ends_chain(vertices, beyond)) {
    const int32_t from = at;
    at = beyond;
    beyond = vertices[at].neighbours[way_on(&vertices[at], from)];
    if (beyond == start)
      vertices[start].is_junction = true;
  }
  Chain chain = {.first_link = graph->links.count,
                 .junctions = {junction_of(vertices, beyond, graph)},
                 .backward = vertices[at].conductances[!way_on(&vertices[at], beyond)]};
  for (int32_t from = beyond; !ends_chain(vertices, at); chain.length++) {
    Vertex *vertex = &vertices[at];
    const int slot = way_on(vertex, from);
    vertex->is_traced = true;
    *(Link *)list_push(&graph->links) = (Link){at, vertex->conductances[slot]};
    from = at;
    at = vertex->neighbours[slot];
  }
  chain.junctions[1] = junction_of(vertices, at, graph);
  *(Chain *)list_push(&graph->chains) = chain;
}

PetscErrorCode graph_create(const Network *network, const double *is_free, Graph *graph) {
  *graph = (Graph){LIST_OF(Chain), LIST_OF(Link), LIST_OF(int32_t), LIST_OF(Edge)};
  const Edge *edges = ITEMS(Edge, network->edges);
  Vertex *vertices;
  PetscCall(PetscMalloc1(network->vertex_count, &vertices));
  for (int32_t i = 0; i < network->vertex_count; i++)
    vertices[i] = (Vertex){.neighbours = {NOBODY, NOBODY}, .junction = NO_JUNCTION};
  for (size_t i = 0; i < network->edges.count; i++)
    for (int end = 0; end < 2; end++)
      meet(&vertices[edges[i].ends[end]], edges[i].ends[!end], edges[i].conductance);
  mark_hanging(network, is_free, vertices);
  PetscCall(mark_shared(network->level, vertices));
  for (int32_t i = 0; i < network->vertex_count; i++)
    if (vertices[i].is_junction)
      junction_of(vertices, i, graph);
    else if (has_edge(&vertices[i]) && !vertices[i].is_traced)
      trace(vertices, i, graph);
  for (size_t i = 0; i < network->edges.count; i++) {
    const Vertex *a = &vertices[edges[i].ends[0]], *b = &vertices[edges[i].ends[1]];
    if (a->is_junction && b->is_junction)
      *(Edge *)list_push(&graph->junction_edges) =
          (Edge){{a->junction, b->junction}, edges[i].conductance};
  }
  return PetscFree(vertices);
}

void graph_destroy(Graph *graph) {
  list_reset(&graph->chains);
  list_reset(&graph->links);
  list_reset(&graph->junctions);
  list_reset(&graph->junction_edges);
}
