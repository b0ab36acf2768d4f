/* A node on a face or an edge that lies on a coarser leaf takes that leaf's polynomial. */
#ifndef OCTAFLOW_FEM_LAYOUT_HANGING_H
#define OCTAFLOW_FEM_LAYOUT_HANGING_H

#include "fem/basis.h"
#include "forest/forest_nodes.h"

enum { MAX_SOURCES = IN_FACE(MAX_LINE_NODES) };

/* The node is the sum of weights[0][i] * weights[1][j] * source (i + counts[0] * j). At degree 1 a
 * node that is no copy of another has four sources, two by two the same if it lies on an edge. */
typedef struct {
  const double *weights[2];
  int counts[2];
} HangingRule;

static inline int hanging_source_count(const HangingRule *rule) {
  return rule->counts[0] * rule->counts[1];
}

static inline double hanging_weight(const HangingRule *rule, int source) {
  return rule->weights[0][source % rule->counts[0]] * rule->weights[1][source / rule->counts[0]];
}

/* For a node that hanging_covers. The sources are nodes of the parent's block. */
HangingRule hanging_rule(const Basis *basis, Hanging hanging, int block, const int node[3],
                         int sources[MAX_SOURCES]);

/* Where a node of the parent's block lies, in the coordinates of the leaf's unit cube. */
void hanging_parent_place(const Basis *basis, Hanging hanging, int block, int node,
                          double place[3]);

#endif
