/* What diffuses through the boundary. Where the value is given, that is what the scalar's equation
 * leaves over, as with the traction. */
#ifndef OCTAFLOW_FLOW_SCALARS_WALL_FLUX_H
#define OCTAFLOW_FLOW_SCALARS_WALL_FLUX_H

#include "flow/scalars/conditions.h"

/* Start from {0}. The arrays are over the skeleton, and are made on demand. */
typedef struct {
  double *densities; /* leaving, per unit area; on a rim, what its faces' guesses leave over */
  double *areas, *is_on_rim;
  int32_t rim_face_count;
  const Face **rim_faces;
} WallFlux;

/* Collective. `gains` is what the equation would add to each fixed node in unit time. A value that
 * changes in time is differentiated over the interval. */
PetscErrorCode wall_flux_update(WallFlux *flux, const ScalarConditions *conditions,
                                const double *gains, double interval);
void wall_flux_clear(WallFlux *flux);

/* Collective. The first half of the update: it leaves the densities as a function, which may be
 * averaged and interpolated. The second call completes the flux from a field of such values. */
PetscErrorCode wall_flux_find_densities(WallFlux *flux, const ScalarConditions *conditions,
                                        const double *gains, double interval);
PetscErrorCode wall_flux_adopt(WallFlux *flux, const ScalarConditions *conditions,
                               const double *field);

/* After the update: what leaves at each of a face's nodes, per unit area, under any condition. */
void wall_flux_on_face(const WallFlux *flux, const ScalarConditions *conditions,
                       const double *values, const Face *face, FaceValues leaving);

/* This rank's part of its integral. */
double wall_flux_of_patch(const WallFlux *flux, const ScalarConditions *conditions,
                          const double *values, int patch);

#endif
