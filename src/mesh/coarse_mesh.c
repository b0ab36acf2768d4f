#include "mesh/coarse_mesh.h"

#include "base/error.h"
#include "mesh/box.h"
#include "mesh/geometry.h"
#include "mesh/p4est_setup.h"
#include <p8est_connectivity.h>

PetscErrorCode coarse_mesh_allocate(int32_t tree_count, CoarseMesh **mesh) {
  PetscCall(PetscNew(mesh));
  (*mesh)->tree_count = tree_count;
  (*mesh)->slab_sides = NO_BOUNDARY;
  PetscCall(PetscCalloc1(tree_count, &(*mesh)->face_boundary));
  PetscCall(PetscNew(&(*mesh)->geometry));
  PetscCall(PetscCalloc1(tree_count, &(*mesh)->geometry->trees));
  return 0;
}

PetscErrorCode coarse_mesh_create(MPI_Comm comm, const CaseMesh *settings, CoarseMesh **mesh) {
  (void)comm;
  p4est_setup();
  *mesh = NULL;
  if (settings->file)
    return error_raise(ERROR_INPUT, "%s: mesh files cannot be read yet", settings->file);
  PetscCall(box_create(settings, mesh));
  (*mesh)->depth += settings->refine;
  return 0;
}

void coarse_mesh_destroy(CoarseMesh **mesh) {
  if (!*mesh)
    return;
  for (int boundary = 0; boundary < (*mesh)->boundary_count; boundary++)
    (void)PetscFree((*mesh)->boundary_names[boundary]);
  (void)PetscFree((*mesh)->boundary_names);
  (void)PetscFree((*mesh)->face_boundary);
  if ((*mesh)->connectivity)
    p8est_connectivity_destroy((*mesh)->connectivity);
  (void)PetscFree((*mesh)->geometry->trees);
  (void)PetscFree((*mesh)->geometry);
  (void)PetscFree(*mesh);
}

void coarse_mesh_map(const CoarseMesh *mesh, int32_t tree, size_t count, Vector3 *reference,
                     Vector3 *points) {
  const TreeGeometry *geometry = &mesh->geometry->trees[tree];
  for (size_t point = 0; point < count; point++)
    for (int axis = 0; axis < 3; axis++)
      points[point][axis] = (1 - reference[point][axis]) * geometry->corners[0][axis] +
                            reference[point][axis] * geometry->corners[7][axis];
}

bool coarse_mesh_tree_is_box(const CoarseMesh *mesh, int32_t tree, double origin[3],
                             double size[3]) {
  const TreeGeometry *geometry = &mesh->geometry->trees[tree];
  for (int axis = 0; axis < 3; axis++) {
    origin[axis] = geometry->corners[0][axis];
    size[axis] = geometry->corners[7][axis] - origin[axis];
  }
  return geometry->is_box;
}

PetscErrorCode coarse_mesh_find_boundary(const CoarseMesh *mesh, const char *name,
                                         const char *place, int *boundary) {
  for (*boundary = 0; *boundary < mesh->boundary_count; ++*boundary)
    if (strcmp(name, mesh->boundary_names[*boundary]) == 0)
      return 0;
  *boundary = NO_BOUNDARY;
  (void)error_raise(ERROR_INPUT, "%s: the mesh has no boundary '%s'; it has%s", place, name,
                    mesh->boundary_count ? "" : " none");
  for (int other = 0; other < mesh->boundary_count; other++)
    (void)error_raise(ERROR_INPUT, "%s%s %s", error_message(), other ? "," : "",
                      mesh->boundary_names[other]);
  return ERROR_INPUT;
}

int64_t coarse_mesh_tree_label(const CoarseMesh *mesh, int32_t tree) {
  return mesh->geometry->trees[tree].label;
}

static uint64_t mix(uint64_t hash, uint64_t value) {
  hash = (hash ^ value) * 0x9e3779b97f4a7c15U;
  return hash ^ hash >> 29;
}

uint64_t coarse_mesh_fingerprint(const CoarseMesh *mesh) {
  uint64_t hash = mix(0, (uint64_t)mesh->tree_count);
  for (int32_t tree = 0; tree < mesh->tree_count; tree++) {
    for (size_t face = (size_t)6 * tree; face < (size_t)6 * tree + 6; face++)
      hash = mix(mix(hash, (uint64_t)mesh->connectivity->tree_to_tree[face]),
                 (uint64_t)mesh->connectivity->tree_to_face[face]);
    for (int value = 0; value < 24; value++)
      hash = mix(
          hash, (uint64_t)llround(1e6 * mesh->geometry->trees[tree].corners[value / 3][value % 3]));
  }
  return hash;
}
