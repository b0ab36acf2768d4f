/* What a case must keep to on a sector: a mesh that is periodic by rotation. */
#ifndef OCTAFLOW_FLOW_SYMMETRY_H
#define OCTAFLOW_FLOW_SYMMETRY_H

#include "flow/boundary/patches.h"

/* An ERROR_INPUT if the force or a boundary's velocity does not turn with the mesh, or if the
 * scheme cannot. It looks at the coarse mesh alone, so all ranks agree. */
PetscErrorCode symmetry_check(const CoarseMesh *mesh, const Patches *patches);

#endif
