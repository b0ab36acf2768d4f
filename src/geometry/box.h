/* The coarse mesh of `mesh.box`. */
#ifndef OCTAFLOW_GEOMETRY_BOX_H
#define OCTAFLOW_GEOMETRY_BOX_H

#include "geometry/coarse_mesh.h"

PetscErrorCode box_create(const CaseMesh *settings, CoarseMesh **mesh);

double box_count_trees(const CaseMesh *given);

#endif
