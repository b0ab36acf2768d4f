/* The coarse mesh of `mesh.box`. */
#ifndef OCTAFLOW_MESH_BOX_H
#define OCTAFLOW_MESH_BOX_H

#include "mesh/coarse_mesh.h"

PetscErrorCode box_create(const CaseMesh *settings, CoarseMesh **mesh);

#endif
