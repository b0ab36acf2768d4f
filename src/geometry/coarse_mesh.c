#include "geometry/coarse_mesh.h"

#include "base/error.h"
#include "base/nearest_name.h"
#include "geometry/coarse_geometry.h"

PetscErrorCode coarse_mesh_allocate(int32_t tree_count, CoarseMesh **mesh) {
  PetscCall(PetscNew(mesh));
  (*mesh)->dimensions = 3;
  (*mesh)->tree_count = tree_count;
  (*mesh)->slab_sides = NO_BOUNDARY;
  PetscCall(PetscCalloc1(tree_count, &(*mesh)->face_boundary));
  PetscCall(PetscNew(&(*mesh)->geometry));
  PetscCall(PetscCalloc1(tree_count, &(*mesh)->geometry->trees));
  return connectivity_init(&(*mesh)->connectivity, tree_count);
}

PetscErrorCode coarse_mesh_find_joints(CoarseMesh *mesh) {
  PetscCall(connectivity_find_joints(&mesh->connectivity));
  return mesh->dimensions == 2 ? connectivity_flatten(&mesh->connectivity, &mesh->in_plane) : 0;
}

static void free_arrays(CoarseMesh *mesh) {
  (void)PetscFree(mesh->face_boundary);
  (void)PetscFree(mesh->part_of_tree);
  (void)PetscFree(mesh->sheets);
  (void)PetscFree(mesh->face_sheet);
  connectivity_reset(&mesh->connectivity);
  connectivity_reset(&mesh->in_plane);
  geometry_release_trees(mesh->geometry, mesh->tree_count);
  if (mesh->geometry->members)
    (void)PetscFree(mesh->geometry->members->items);
}

void coarse_mesh_destroy(CoarseMesh **mesh) {
  if (!*mesh)
    return;
  for (int boundary = 0; boundary < (*mesh)->boundary_count; boundary++)
    (void)PetscFree((*mesh)->boundary_names[boundary]);
  (void)PetscFree((*mesh)->boundary_names);
  for (int group = 0; group < (*mesh)->periodic_group_count; group++)
    (void)PetscFree((*mesh)->periodic_groups[group].name);
  (void)PetscFree((*mesh)->periodic_groups);
  if ((*mesh)->geometry->block.bytes)
    shared_block_release(&(*mesh)->geometry->block);
  else
    free_arrays(*mesh);
  (void)PetscFree((*mesh)->geometry->members);
  (void)PetscFree((*mesh)->geometry);
  (void)PetscFree(*mesh);
}

void coarse_mesh_map(const CoarseMesh *mesh, int32_t tree, size_t count, Vector3 *reference,
                     Vector3 *points) {
  TreeGeometry room;
  const TreeGeometry *geometry = geometry_tree(mesh->geometry, tree, &room);
  const bool is_2d = mesh->dimensions == 2;
  const struct Members *members =
      geometry->is_box || geometry->graded_cells ? NULL : mesh->geometry->members;
  const Member *last = NULL;
  for (size_t point = 0; point < count; point++) {
    Vector3 at = {reference[point][0], reference[point][1], is_2d ? 0 : reference[point][2]};
    const Member *member = members ? members_locate(members, tree, at, at) : NULL;
    if (member && member != last)
      geometry = geometry_cell(mesh->geometry, member->cell, &room);
    last = member;
    tree_map(geometry, at, points[point]);
    if (is_2d)
      points[point][2] = 0;
  }
}

bool coarse_mesh_tree_is_box(const CoarseMesh *mesh, int32_t tree, double origin[3],
                             double size[3]) {
  TreeGeometry room;
  const TreeGeometry *geometry = geometry_tree(mesh->geometry, tree, &room);
  for (int axis = 0; axis < 3; axis++) {
    origin[axis] = geometry->corners[0][axis];
    size[axis] = geometry->corners[7][axis] - origin[axis];
  }
  return geometry->is_box;
}

bool coarse_mesh_tree_is_graded(const CoarseMesh *mesh, int32_t tree) {
  TreeGeometry room;
  return geometry_tree(mesh->geometry, tree, &room)->graded_cells > 0;
}

bool coarse_mesh_is_graded(const CoarseMesh *mesh) {
  const CoarseGeometry *geometry = mesh->geometry;
  if (!geometry->trees)
    return geometry->is_graded;
  if (!geometry->planes[0] && !geometry->planes[1] && !geometry->planes[2])
    return false;
  Vector3 origin, first, size;
  coarse_mesh_tree_is_box(mesh, 0, origin, first);
  for (int32_t tree = 0; tree < mesh->tree_count; tree++) {
    if (!coarse_mesh_tree_is_box(mesh, tree, origin, size))
      return true;
    for (int axis = 0; axis < (mesh->dimensions == 2 ? 2 : 3); axis++)
      if (fabs(size[axis] / first[axis] - 1) > 1e-7)
        return true;
  }
  return false;
}

PetscErrorCode coarse_mesh_find_boundary(const CoarseMesh *mesh, const char *name,
                                         const char *place, int *boundary) {
  for (*boundary = 0; *boundary < mesh->boundary_count; ++*boundary)
    if (strcmp(name, mesh->boundary_names[*boundary]) == 0)
      return 0;
  *boundary = NO_BOUNDARY;
  const char *const *names = (const char *const *)mesh->boundary_names;
  const char *nearest = nearest_name(name, mesh->boundary_count, names);
  char list[2048] = "none";
  if (mesh->boundary_count)
    join_names(mesh->boundary_count, names, sizeof list, list);
  for (int group = 0; group < mesh->periodic_group_count; group++)
    if (strcmp(name, mesh->periodic_groups[group].name) == 0)
      return error_raise(
          ERROR_INPUT,
          "%s: '%s' is periodic in the mesh file, so it is no boundary; the mesh has %s", place,
          name, list);
  if (nearest)
    return error_raise(ERROR_INPUT,
                       "%s: the mesh has no boundary '%s'; did you mean '%s'? It has %s", place,
                       name, nearest, list);
  return error_raise(ERROR_INPUT, "%s: the mesh has no boundary '%s'; it has %s", place, name,
                     list);
}

int64_t coarse_mesh_tree_label(const CoarseMesh *mesh, int32_t tree) {
  TreeGeometry room;
  return geometry_tree(mesh->geometry, tree, &room)->label;
}

int64_t coarse_mesh_label_at(const CoarseMesh *mesh, int32_t tree, const double reference[3]) {
  const struct Members *members = mesh->geometry->members;
  Vector3 own;
  TreeGeometry room;
  if (members)
    return geometry_cell(mesh->geometry, members_locate(members, tree, reference, own)->cell, &room)
        ->label;
  return mesh->geometry->has_lost_labels ? 0 : coarse_mesh_tree_label(mesh, tree);
}

bool coarse_mesh_has_patches(const CoarseMesh *mesh) {
  return mesh->geometry->members;
}

static uint64_t mix(uint64_t hash, uint64_t value) {
  hash = (hash ^ value) * 0x9e3779b97f4a7c15U;
  return hash ^ hash >> 29;
}

/* Coordinates are below 2 to this power. */
static int coordinate_exponent(const CoarseMesh *mesh) {
  double largest = 0;
  for (int32_t tree = 0; tree < mesh->tree_count; tree++)
    for (int corner = 0; corner < 8; corner++)
      for (int axis = 0; axis < 3; axis++)
        largest = PetscMax(largest, fabs(mesh->geometry->trees[tree].corners[corner][axis]));
  return ilogb(1.2345 * largest) + 1; /* the factor keeps round sizes away from a power of two */
}

/* Keeps 22 bits, so that rounding that differs between machines does not show. */
static uint64_t mix_point(uint64_t hash, const double point[3], int exponent) {
  for (int axis = 0; axis < 3; axis++)
    hash = mix(hash, (uint64_t)llround(ldexp(point[axis], 22 - exponent) + 0.1234));
  return hash;
}

/* By the logarithms of the widths, so that the thinnest cells count as much as any. */
static uint64_t mix_grading(uint64_t hash, const TreeGeometry *tree) {
  for (int axis = 0; axis < 3; axis++)
    for (int cell = 0; tree->planes[axis] && cell < tree->graded_cells; cell++) {
      const double width = tree->planes[axis][cell + 1] - tree->planes[axis][cell];
      hash = mix(hash + (uint64_t)axis, (uint64_t)llround(ldexp(log2(width), 16) + 0.1234));
    }
  return hash;
}

/* One point inside each cell tells of its shape. */
static uint64_t mix_members(uint64_t hash, const struct Members *members, int exponent) {
  for (int32_t i = 0; members && i < members->cell_count; i++) {
    Vector3 point;
    tree_map(&members->cells[members->items[i].cell], (Vector3){0.23, 0.71, 0.37}, point);
    hash = mix_point(hash, point, exponent);
  }
  return hash;
}

uint64_t coarse_mesh_fingerprint(const CoarseMesh *mesh) {
  if (!mesh->geometry->trees)
    return mesh->geometry->fingerprint;
  const int exponent = coordinate_exponent(mesh);
  uint64_t hash = mix(mix(mesh->dimensions == 2, (uint64_t)mesh->tree_count), (uint64_t)exponent);
  for (int32_t tree = 0; tree < mesh->tree_count; tree++) {
    const TreeGeometry *geometry = &mesh->geometry->trees[tree];
    for (int corner = 0; corner < 8; corner++)
      hash = mix_point(hash, geometry->corners[corner], exponent);
    hash = mix_grading(hash, geometry);
    for (int face = 0; face < 6; face++) {
      const size_t side = (size_t)6 * tree + face;
      hash = mix(hash, (uint64_t)mesh->connectivity.tree_to_tree[side]);
      hash = mix(hash, (uint64_t)mesh->connectivity.tree_to_face[side]);
      if (geometry->lattice || geometry->bend_count) {
        Vector3 point;
        tree_face_point(geometry, face, 0.23, 0.71, point);
        hash = mix_point(hash, point, exponent);
      }
    }
  }
  return mix_members(hash, mesh->geometry->members, exponent);
}
