/* Gaussian elimination along the chains of a network, one chain in each lane. What remains of a
 * chain is an edge between the junctions at its ends. */
#ifndef OCTAFLOW_LINEAR_LINES_CHAINS_H
#define OCTAFLOW_LINEAR_LINES_CHAINS_H

#include "linear/lines/graph.h"

typedef struct ChainRow ChainRow;
typedef struct Bundle Bundle;

typedef struct {
  int32_t bundle_count, tied_count; /* those that end at a junction come first */
  Bundle *bundles;
  ChainRow *rows;
  FloatLanes *backward; /* for the tied rows: the factor of the first junction */
  Lanes *eliminated;    /* the right-hand sides of the tied rows, and room for a free bundle */
  size_t tied_rows;
  int32_t spare; /* the entry of a field that pads the bundles */
} Chains;

/* Adds the remains to the graph's junction_edges, and to the ground of the junctions' vertices. */
PetscErrorCode chains_create(const Level *level, Graph *graph, double *ground, Chains *chains);
void chains_destroy(Chains *chains);

/* In both halves of a solve, `junctions` may be indexed by NO_JUNCTION too. The first adds to their
 * right-hand sides. The second takes their solution, and adds factor times the chains' to x. */
void chains_eliminate(const Chains *chains, const double *b, double *junctions);
void chains_substitute(const Chains *chains, const double *b, const double *junctions,
                       double factor, double *x);

#endif
