/* Where open faces meet other cells in space, though they share no nodes. */
#ifndef OCTAFLOW_MESH_CONTACT_H
#define OCTAFLOW_MESH_CONTACT_H

#include "mesh/faces.h"

/* Joins periodic faces, and unnamed faces that coincide. Refuses cells that overlap, and unnamed
 * faces that lie against other cells without a match. Skips the sides of the given group. */
PetscErrorCode contact_resolve(Faces *faces, int32_t skipped_group);

#endif
