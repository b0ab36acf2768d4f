/* A chamber is a connected set of wet cells with no outflow. Nothing fixes its pressure's level,
 * and no net flux can enter it. All calls are collective. */
#ifndef OCTAFLOW_FLOW_BODIES_CHAMBERS_H
#define OCTAFLOW_FLOW_BODIES_CHAMBERS_H

#include "flow/bodies/solid.h"

typedef struct {
  const Space *space;
  int32_t count;    /* on all ranks */
  int32_t *of_node; /* `count` for a node that is in none; NULL if there are none */
  double *volumes;  /* of the fluid */
  double *sums;     /* work space for count + 1 */
} Chambers;

PetscErrorCode chambers_create(const Solid *solid, const NodeList *outflow, Chambers *chambers);
void chambers_destroy(Chambers *chambers);

/* Gives the sum over each chamber of a field in owned form, valid until the next call. */
const double *chambers_sum(const Chambers *chambers, const double *field);

/* Takes those totals from a field in owned form, spread evenly over each chamber's fluid. */
void chambers_spread(const Chambers *chambers, const double *totals, double *field);

/* Shifts a field to a mean of zero over each chamber's fluid. */
void chambers_remove_means(const Chambers *chambers, double *field);

#endif
