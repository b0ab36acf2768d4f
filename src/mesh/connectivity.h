/* p4est's connectivity from the joined faces. */
#ifndef OCTAFLOW_MESH_CONNECTIVITY_H
#define OCTAFLOW_MESH_CONNECTIVITY_H

#include "mesh/faces.h"

/* Trees share an edge or a corner if a chain of joined faces leads around it from one to the other.
 * Node numbers cannot tell that when a periodic mesh is one or two cells across, which is why
 * p8est_connectivity_complete is of no use here. Every shared edge and corner is listed. */
PetscErrorCode connectivity_create(const Faces *faces, struct p8est_connectivity **connectivity);

#endif
