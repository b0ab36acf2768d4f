/* The named parts of the boundary and their conditions. They do not depend on the forest. */
#ifndef OCTAFLOW_FLOW_BOUNDARY_PATCHES_H
#define OCTAFLOW_FLOW_BOUNDARY_PATCHES_H

#include "geometry/coarse_mesh.h"

enum { MAX_PICKED_FACES = 256 }; /* in one call of patches_pick */

/* The mesh's boundaries come first, under their own numbers; then those that `where` picks. The
 * bodies follow beyond the count. */
typedef struct {
  int count;
  const char **names;
  const CaseBoundary **conditions; /* NULL where the case gives none */
  const Case *settings;
} Patches;

PetscErrorCode patches_create(const CoarseMesh *mesh, const Case *settings, Patches *patches);
void patches_destroy(Patches *patches);

static inline BoundaryType patches_type(const Patches *patches, int patch) {
  return patches->conditions[patch] ? patches->conditions[patch]->type : BOUNDARY_WALL;
}

/* Moves the faces whose centres a `where` picks to its patch. Not collective. */
PetscErrorCode patches_pick(const Patches *patches, size_t count, Vector3 *centres, int *patch);

/* Greater for the patch that wins where two meet: by type, then by the order in the case. */
int patches_priority(const Patches *patches, int patch);
int patches_of_priority(const Patches *patches, int priority);

/* A body's name gives its number after those of all patches. */
PetscErrorCode patches_find(const Patches *patches, const char *name, const char *place,
                            int *patch);

#endif
