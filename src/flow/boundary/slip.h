/* What a curved slip wall adds to the stiffness matrix K.
 *
 * K alone sets du/dn along the wall to zero, but the shear stress is that of grad u + (grad u)^T.
 * The second part depends only on the velocity along the wall, and vanishes where the wall is flat.
 * With it, a solid rotation is free of stress on any facets. */
#ifndef OCTAFLOW_FLOW_BOUNDARY_SLIP_H
#define OCTAFLOW_FLOW_BOUNDARY_SLIP_H

#include "base/list.h"
#include "flow/boundary/faces.h"

typedef struct {
  int32_t node;
  Vector3 keep[3]; /* projects onto the directions along the walls */
} SlipNode;

typedef struct {
  const Space *space;
  int32_t count, bent_count;
  SlipNode *nodes;
  /* For each axis the nodes whose walls stop just that component, and the places in `nodes` of
   * those with slanted walls. */
  List stopped[3], slanted;
  bool is_curved; /* on any rank */
  const Face **bent;
  double *sums[3]; /* work space over the skeleton */
} Slip;

/* Collective. Completes a Slip that has its nodes; the faces are borrowed. */
PetscErrorCode slip_complete(const Space *space, const Patches *patches, const Faces *faces,
                             Slip *slip);
void slip_destroy(Slip *slip);

/* Removes the flow through the walls. */
void slip_project(const Slip *slip, double *const vector[3]);

/* Collective. Adds factor times the term to the target at the slip nodes; times a field of weights
 * as well, unless that is NULL. */
void slip_add_curvature(const Slip *slip, double *const velocity[3], double factor,
                        const double *weights, double *const target[3]);

#endif
