/* The means of the scalars, and of what diffuses through the boundary. */
#ifndef OCTAFLOW_FLOW_STATISTICS_SCALAR_MEANS_H
#define OCTAFLOW_FLOW_STATISTICS_SCALAR_MEANS_H

#include "flow/scalars/scalars.h"

/* Collective. `step` is about the size of the steps. */
PetscErrorCode scalar_means_sample(Scalar *scalar, double weight, double step);

/* Collective. Makes the scalar's wall flux that of the mean, until it is next updated. */
PetscErrorCode scalar_means_adopt_flux(Scalar *scalar);

/* After that: the mean of wall_flux_on_face. */
void scalar_means_flux_on_face(const Scalar *scalar, const Face *face, FaceValues leaving);

#endif
