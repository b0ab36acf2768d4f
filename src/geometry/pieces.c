#include "geometry/pieces.h"

#include "geometry/coarse_geometry.h"
#include "geometry/cube.h"

/* Cosines of the angle between two normals. The first lets a sheet run round an octagon. */
static const double SMOOTH_COSINE = 0.6, FLAT_COSINE = 1 - 1e-12;

enum { UNREACHED = -2 };

static void find_parts(CoarseMesh *mesh, int32_t *queue) {
  for (int32_t tree = 0; tree < mesh->tree_count; tree++)
    mesh->part_of_tree[tree] = UNREACHED;
  for (int32_t seed = 0; seed < mesh->tree_count; seed++) {
    if (mesh->part_of_tree[seed] != UNREACHED)
      continue;
    int32_t waiting = 0;
    queue[waiting++] = seed;
    mesh->part_of_tree[seed] = mesh->part_count;
    while (waiting > 0) {
      const int32_t *neighbours = mesh->connectivity.tree_to_tree + (size_t)6 * queue[--waiting];
      for (int face = 0; face < 6; face++)
        if (mesh->part_of_tree[neighbours[face]] == UNREACHED) {
          mesh->part_of_tree[neighbours[face]] = mesh->part_count;
          queue[waiting++] = neighbours[face];
        }
    }
    mesh->part_count++;
  }
}

static void outward_normal(const CoarseMesh *mesh, int32_t side, double u, double v,
                           double normal[3]) {
  tree_face_normal(&mesh->geometry->trees[side / 6], side % 6, u, v, normal);
}

static bool has_normal_everywhere(const CoarseMesh *mesh, int32_t side, const double wanted[3]) {
  for (int corner = 0; corner < 4; corner++) {
    Vector3 normal;
    outward_normal(mesh, side, corner & 1 ? 0.8 : 0.2, corner & 2 ? 0.8 : 0.2, normal);
    if (!(vector3_dot(normal, wanted) > FLAT_COSINE))
      return false;
  }
  return true;
}

/* The face of the tree beyond `across` that continues the given one, as 6 * tree + face; or -1. */
static int32_t continuation(const CoarseMesh *mesh, int32_t side, int across) {
  const Connectivity *links = &mesh->connectivity;
  const int face = side % 6;
  const int32_t crossed = side - face + across;
  if (connectivity_is_open(links, crossed))
    return -1;
  /* An edge of the crossed face that leads away from the given one does so on both sides. */
  const int start = face % 2 << face / 2 | across % 2 << across / 2;
  const int near = connectivity_corner_across(links, crossed, start);
  const int far = connectivity_corner_across(links, crossed, start ^ 1 << face / 2);
  return 6 * links->tree_to_tree[crossed] + CORNER_FACES[near][cube_axis_between(near, far)];
}

static void grow_sheet(CoarseMesh *mesh, int32_t seed, int32_t *queue) {
  const int32_t *boundaries = mesh->face_boundary[0];
  int32_t *sheet_of = mesh->face_sheet[0], waiting = 0;
  Sheet *sheet = &mesh->sheets[mesh->sheet_count];
  *sheet = (Sheet){boundaries[seed], mesh->part_of_tree[seed / 6], true};
  Vector3 first_normal, normal, next_normal;
  outward_normal(mesh, seed, 0.5, 0.5, first_normal);
  queue[waiting++] = seed;
  sheet_of[seed] = mesh->sheet_count;
  while (waiting > 0) {
    const int32_t side = queue[--waiting];
    sheet->is_flat = sheet->is_flat && has_normal_everywhere(mesh, side, first_normal);
    outward_normal(mesh, side, 0.5, 0.5, normal);
    for (int across = 0; across < 6; across++) {
      const int32_t next = across / 2 == side % 6 / 2 ? -1 : continuation(mesh, side, across);
      if (next < 0 || sheet_of[next] != UNREACHED || boundaries[next] != sheet->boundary)
        continue;
      outward_normal(mesh, next, 0.5, 0.5, next_normal);
      if (vector3_dot(normal, next_normal) > SMOOTH_COSINE) {
        sheet_of[next] = mesh->sheet_count;
        queue[waiting++] = next;
      }
    }
  }
  mesh->sheet_count++;
}

PetscErrorCode pieces_find(CoarseMesh *mesh) {
  const int32_t sides = 6 * mesh->tree_count, *boundaries = mesh->face_boundary[0];
  PetscCall(PetscMalloc1(mesh->tree_count, &mesh->part_of_tree));
  PetscCall(PetscMalloc1(mesh->tree_count, &mesh->face_sheet));
  int32_t *sheet_of = mesh->face_sheet[0], *queue, open_sides = 0;
  for (int32_t side = 0; side < sides; side++) {
    sheet_of[side] = boundaries[side] == NO_BOUNDARY ? NO_BOUNDARY : UNREACHED;
    open_sides += boundaries[side] != NO_BOUNDARY;
  }
  PetscCall(PetscMalloc1(open_sides, &mesh->sheets));
  PetscCall(PetscMalloc1(PetscMax(open_sides, mesh->tree_count), &queue));
  find_parts(mesh, queue);
  for (int32_t side = 0; side < sides; side++)
    if (sheet_of[side] == UNREACHED)
      grow_sheet(mesh, side, queue);
  return PetscFree(queue);
}
