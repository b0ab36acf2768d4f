/* The pairs of boundaries that a case joins with `mesh.periodic`. */
#ifndef OCTAFLOW_GEOMETRY_CELLS_PERIODS_H
#define OCTAFLOW_GEOMETRY_CELLS_PERIODS_H

#include "geometry/cells/tree_faces.h"

/* One of the two is zero. */
typedef struct {
  Rotation rotation;
  Vector3 shift;
} PeriodMotion;

/* Finds the motion that takes one boundary onto the other, if any can. `face_count` is that of
 * each, and 0 if the file has joined them already. */
PetscErrorCode period_find_motion(const TreeFaces *faces, const CasePeriod *period,
                                  PeriodMotion *motion, int32_t *face_count);

/* Call after joining. Refuses a face that is left without a twin, or else reports the motion. */
PetscErrorCode period_check_joined(const TreeFaces *faces, const CasePeriod *period,
                                   const PeriodMotion *motion);

#endif
