/* The shapes of the boundary's faces, kept since the scalars need them at every step. */
#ifndef OCTAFLOW_FLOW_SCALARS_FACE_TABLE_H
#define OCTAFLOW_FLOW_SCALARS_FACE_TABLE_H

#include "flow/boundary/boundary.h"

/* Each array has `each` entries for each face. */
typedef struct {
  const Boundary *boundary;
  int each;
  Vector3 *points, *normals; /* at the quadrature points, as in FaceShape */
  double *areas;             /* of the nodes */
  double *work[2];           /* over the skeleton */
} FaceTable;

PetscErrorCode face_table_create(const Boundary *boundary, FaceTable *table);
void face_table_destroy(FaceTable *table);

static inline const Level *face_table_level(const FaceTable *table) {
  return &table->boundary->space->levels[0];
}

/* Where a face's entries start. */
static inline ptrdiff_t face_table_start(const FaceTable *table, const Face *face) {
  return (face - table->boundary->faces.items) * table->each;
}

/* A patch's faces on this rank: for (int32_t i = 0; (face = face_table_face(...)); i++). */
static inline const Face *face_table_face(const FaceTable *table, int patch, int32_t index) {
  const Faces *faces = &table->boundary->faces;
  index += faces->patch_starts[patch];
  return index < faces->patch_starts[patch + 1] ? &faces->items[faces->by_patch[index]] : NULL;
}

/* Nodes of the skeleton, counted from its start. */
typedef struct {
  int32_t count, *nodes;
} NodeSet;

/* Collective. The nodes on which the chosen patches depend. Release them with PetscFree. */
PetscErrorCode face_table_find_nodes(const FaceTable *table, const bool *is_chosen, NodeSet *set);

static inline void node_set_clear(NodeSet set, double *skeleton) {
  for (int32_t i = 0; i < set.count; i++)
    skeleton[set.nodes[i]] = 0;
}

#endif
