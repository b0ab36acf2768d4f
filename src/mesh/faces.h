/* The faces of the trees while a mesh is put together. A side is 6 * tree + face. */
#ifndef OCTAFLOW_MESH_FACES_H
#define OCTAFLOW_MESH_FACES_H

#include "mesh/geometry.h"
#include "mesh/hex_mesh.h"

typedef struct {
  int32_t other_nodes[3]; /* ascending */
  int32_t side;
} FaceEntry;

typedef struct {
  CoarseMesh *mesh;
  const HexMesh *cells;
  int32_t (*corner_nodes)[8];
  int32_t *groups;      /* of each side */
  bool *never_periodic; /* likewise */
  /* The sides whose lowest node is n are the entries from first_entry[n] to first_entry[n + 1]. */
  int32_t *first_entry;
  FaceEntry *entries;
} Faces;

/* All sides start in no group. The caller fills in corner_nodes. */
PetscErrorCode faces_init(Faces *faces, CoarseMesh *mesh, const HexMesh *cells);

void faces_reset(Faces *faces);

/* Makes the entries, and joins the sides that have the same nodes. */
PetscErrorCode faces_join_by_nodes(Faces *faces);

/* Corner c of the side meets corner other_corners[c] of the other one. */
PetscErrorCode faces_join(Faces *faces, int32_t side, int32_t other, const int other_corners[4]);

/* A side with these nodes, or -1. */
int32_t faces_find(const Faces *faces, const int32_t nodes[4]);

PetscErrorCode faces_refuse_overlap(const Faces *faces, int32_t tree, int32_t other);

static inline bool faces_is_open(const Faces *faces, int32_t side) {
  return connectivity_is_open(&faces->mesh->connectivity, side);
}

static inline const TreeGeometry *faces_tree(const Faces *faces, int32_t side) {
  return &faces->mesh->geometry->trees[side / 6];
}

#endif
