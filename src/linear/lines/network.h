/* A stand-in for the matrix K + shift M that is cheap to solve: a network of conductances. Along
 * an element's strong axes they join neighbouring nodes. Along the others, a conductance to the
 * ground covers what the coupling can add. So the network is no smaller than the matrix.
 *
 * Its vertices are the entries of a field, followed by the hanging nodes. */
#ifndef OCTAFLOW_LINEAR_LINES_NETWORK_H
#define OCTAFLOW_LINEAR_LINES_NETWORK_H

#include "base/list.h"
#include "linear/lines/conductivity.h"

typedef struct {
  /* An element has two strong axes if the second is this much stronger than the third and than the
   * mass. */
  double plane_ratio;
  /* With a shift, the network is for the viscosity. It has no penalty, and is fitted to smooth
   * fields at the price of the bound. */
  double shift;
} NetworkRule;

typedef struct {
  int32_t ends[2];
  double conductance;
} Edge;

typedef struct {
  const Level *level;
  int32_t vertex_count;
  double *ground; /* of each vertex: this rank's part */
  List edges;     /* two leaves may list the same one; none ends at a fixed node */
} Network;

/* How many of the ranked axes are strong: 0, 1 or 2. */
int network_strong_axes(const RankedAxes *ranked, NetworkRule rule);

/* `is_free` is a field that is zero at the fixed nodes, ghosts included. */
PetscErrorCode network_create(const Conductivities *conductivities, NetworkRule rule,
                              const double *is_free, Network *network);
void network_destroy(Network *network);

static inline NodeRef network_node(const Level *level, int32_t vertex) {
  return vertex < level->size ? vertex : ~(vertex - level->size);
}

#endif
