/* The faces of the trees while a mesh is put together. A side is 6 * tree + face. */
#ifndef OCTAFLOW_GEOMETRY_CELLS_TREE_FACES_H
#define OCTAFLOW_GEOMETRY_CELLS_TREE_FACES_H

#include "formats/hex_mesh.h"
#include "geometry/coarse_geometry.h"
#include "geometry/coarse_mesh.h"

typedef struct {
  int32_t other_nodes[3]; /* ascending */
  int32_t side;
} FaceEntry;

typedef struct {
  CoarseMesh *mesh;
  const HexMesh *cells;
  bool has_tangles; /* among pieces of split cells, which can be mended once they are joined */
  int period_count;
  const CasePeriod *periods;
  int32_t (*corner_nodes)[8];
  int32_t *groups;      /* of each side */
  bool *never_periodic; /* likewise */
  /* The sides whose lowest node is n are the entries from first_entry[n] to first_entry[n + 1]. */
  int32_t *first_entry;
  FaceEntry *entries;
} TreeFaces;

/* All sides start in no group. The caller fills in corner_nodes. */
PetscErrorCode tree_faces_init(TreeFaces *faces, CoarseMesh *mesh, const HexMesh *cells);

void tree_faces_reset(TreeFaces *faces);

/* Makes the entries, and joins the sides that have the same nodes. */
PetscErrorCode tree_faces_join_by_nodes(TreeFaces *faces);

/* Corner c of the side meets corner other_corners[c] of the other one. */
PetscErrorCode tree_faces_join(TreeFaces *faces, int32_t side, int32_t other,
                               const int other_corners[4]);

/* A side with these nodes, or -1. */
int32_t tree_faces_find(const TreeFaces *faces, const int32_t nodes[4]);

PetscErrorCode tree_faces_refuse_overlap(const TreeFaces *faces, int32_t tree, int32_t other);

static inline bool tree_faces_is_open(const TreeFaces *faces, int32_t side) {
  return connectivity_is_open(&faces->mesh->connectivity, side);
}

static inline const char *tree_faces_name(const TreeFaces *faces, int32_t side) {
  const int32_t group = faces->groups[side];
  return group == NO_GROUP ? "unnamed" : ITEMS(Group, faces->cells->groups)[group].name;
}

static inline bool tree_faces_has_name(const TreeFaces *faces, int32_t side, const char *name) {
  return strcmp(tree_faces_name(faces, side), name) == 0;
}

static inline const TreeGeometry *tree_faces_tree(const TreeFaces *faces, int32_t side) {
  return &faces->mesh->geometry->trees[side / 6];
}

#endif
