/* The distance to the bodies' walls at the nodes of a space. */
#ifndef OCTAFLOW_FEM_IMMERSED_DISTANCE_H
#define OCTAFLOW_FEM_IMMERSED_DISTANCE_H

#include "fem/space.h"

/* Collective. Fills in the space's distance and labels. Leaves that this rank had in `old`, which
 * may be NULL, keep theirs. An expression that is not finite is an ERROR_INPUT. */
PetscErrorCode distance_build(const Space *old, Space *space);

/* As in BodySample. */
typedef struct {
  int body, vessel, image;
} BodyLabel;

static inline BodyLabel distance_label(const Space *space, int32_t entry) {
  const int label = (int)space->body_labels[entry];
  return (BodyLabel){label % CASE_MAX_BODIES, label / CASE_MAX_BODIES % CASE_MAX_BODIES,
                     label / CASE_MAX_BODIES / CASE_MAX_BODIES};
}

/* Unused entries are neither solid nor fluid. */
static inline bool distance_is_solid(const Space *space, int32_t entry) {
  return space->distance && space->distance[entry] <= 0 && space->inverse_mass[entry] > 0;
}

/* 1 at a node in the fluid and 0 in the solid. A hanging node may be between. */
double distance_fluid_share(const Space *space, NodeRef node);

/* Collective. New fields with each node's position as its nearest body sees it: beside that body,
 * and not beside a periodic image of it. */
PetscErrorCode distance_find_points(const Space *space, double *points[3]);

#endif
