/* A rim is where two patches meet. What passes through the boundary may jump there. */
#ifndef OCTAFLOW_FLOW_BOUNDARY_RIM_H
#define OCTAFLOW_FLOW_BOUNDARY_RIM_H

#include "flow/boundary/face.h"

/* What the face's other nodes suggest for each that is on a rim. */
void rim_guess(const Face *face, const FaceValues on_rim, const FaceValues values,
               FaceValues guesses);

#endif
