/* Sizes of the coarse mesh, with its curved geometry. */
#ifndef OCTAFLOW_GEOMETRY_MEASURE_H
#define OCTAFLOW_GEOMETRY_MEASURE_H

#include "geometry/coarse_mesh.h"

double coarse_mesh_tree_volume(const CoarseMesh *mesh, int32_t tree);

double coarse_mesh_face_area(const CoarseMesh *mesh, int32_t tree, int face);

/* The tree's longest extent over its shortest, at its centre. A slab's thickness is left out. */
double coarse_mesh_tree_stretch(const CoarseMesh *mesh, int32_t tree);

#endif
