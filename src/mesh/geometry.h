/* The shapes of the trees. Private to this folder. */
#ifndef OCTAFLOW_MESH_GEOMETRY_H
#define OCTAFLOW_MESH_GEOMETRY_H

#include "mesh/coarse_mesh.h"

typedef struct {
  Vector3 corners[8];
  int64_t label;
  bool is_box;
} TreeGeometry;

struct CoarseGeometry {
  TreeGeometry *trees;
};

/* A mesh with zeroed trees, and neither boundaries nor a connectivity. */
PetscErrorCode coarse_mesh_allocate(int32_t tree_count, CoarseMesh **mesh);

#endif
