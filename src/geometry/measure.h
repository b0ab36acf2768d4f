/* Sizes of the coarse mesh, with its curved geometry. */
#ifndef OCTAFLOW_GEOMETRY_MEASURE_H
#define OCTAFLOW_GEOMETRY_MEASURE_H

#include "formats/cell_kind.h"
#include "geometry/coarse_mesh.h"

/* The tree's axis across a 2D mesh or a slab, or -1. */
static inline int coarse_mesh_extruded_axis(const CoarseMesh *mesh, int32_t tree) {
  return mesh->dimensions == 2 ? 2 : coarse_mesh_slab_axis(mesh, tree);
}

double coarse_mesh_tree_volume(const CoarseMesh *mesh, int32_t tree);

double coarse_mesh_face_area(const CoarseMesh *mesh, int32_t tree, int face);

/* The tree's longest extent over its shortest, at its centre. A slab's thickness is left out. */
double coarse_mesh_tree_stretch(const CoarseMesh *mesh, int32_t tree);

/* The least values within a tree. */
typedef struct {
  /* The volume that its axes span, over the product of their lengths: 1 at right angles, 0 where
   * the tree is flat, and in 2D the sine of the angle. */
  double quality;
  double thickness; /* between opposite faces, but not those of a slab */
} TreeWorst;

TreeWorst coarse_mesh_tree_worst(const CoarseMesh *mesh, int32_t tree);

/* How many of the file's cells of this kind were split. */
int32_t coarse_mesh_split_count(const CoarseMesh *mesh, CellKind kind);

/* Whether the boundary bends without a sharp edge, though none of its cells there is curved. */
bool coarse_mesh_boundary_is_faceted(const CoarseMesh *mesh, int boundary);

#endif
