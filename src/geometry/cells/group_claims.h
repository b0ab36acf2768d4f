/* Which of a file's groups an open side belongs to. */
#ifndef OCTAFLOW_GEOMETRY_CELLS_GROUP_CLAIMS_H
#define OCTAFLOW_GEOMETRY_CELLS_GROUP_CLAIMS_H

#include "geometry/cells/tree_faces.h"

/* Gives each open side the group that claims it, if any. */
PetscErrorCode group_claims_settle(TreeFaces *faces);

#endif
