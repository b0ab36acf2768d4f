/* Advice on the degree and the refinement for the mesh at hand. */
#ifndef OCTAFLOW_SIMULATION_MESH_ADVICE_H
#define OCTAFLOW_SIMULATION_MESH_ADVICE_H

#include "fem/space.h"

/* Every run says this: whether its blocks are slow. */
void mesh_advice_on_blocks(const Case *settings, const Space *space);

/* And this: whether its degree does badly on split tetrahedra. */
void mesh_advice_on_tetrahedra(const Case *settings, const Space *space);

/* Collective. For `octaflow check`, on a mesh from a file. */
void mesh_advice_on_resolution(const Case *settings, const Space *space);

#endif
