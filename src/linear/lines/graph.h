/* Cuts a network into chains and junctions. A chain is a row of this rank's own vertices with at
 * most two neighbours each. A junction is any other vertex with an edge: one that hangs or is the
 * source of such a one, that is shared with another rank, or that has more neighbours. Each ring
 * gets one too. */
#ifndef OCTAFLOW_LINEAR_LINES_GRAPH_H
#define OCTAFLOW_LINEAR_LINES_GRAPH_H

#include "linear/lines/network.h"

enum { NO_JUNCTION = -1 };

typedef struct {
  int32_t vertex;
  double onward; /* the conductance to the next link, or to the junction after the last */
} Link;

typedef struct {
  size_t first_link;
  int32_t length;
  int32_t junctions[2]; /* before the first link and after the last */
  double backward;      /* the conductance to the first of those */
} Chain;

typedef struct {
  List chains, links;
  List junctions;      /* their vertices */
  List junction_edges; /* between their places in that list */
} Graph;

/* Collective. */
PetscErrorCode graph_create(const Network *network, const double *is_free, Graph *graph);
void graph_destroy(Graph *graph);

#endif
