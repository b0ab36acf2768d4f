#include "support/mesh_checks.h"

#include "base/text_file.h"
#include "forest/forest_p4est.h"
#include "forest/p4est_library.h"
#include "formats/mesh_file.h"
#include "geometry/cells/from_cells.h"
#include "geometry/coarse_geometry.h"
#include "geometry/measure.h"
#include <p8est_extended.h>
#include <p8est_lnodes.h>

double total_volume(const CoarseMesh *mesh) {
  double volume = 0;
  for (int32_t tree = 0; tree < mesh->tree_count; tree++)
    volume += coarse_mesh_tree_volume(mesh, tree);
  return volume;
}

double boundary_area(const CoarseMesh *mesh, const char *name) {
  int boundary;
  ck_ok(coarse_mesh_find_boundary(mesh, name, "test", &boundary));
  double area = 0;
  for (int32_t side = 0; side < 6 * mesh->tree_count; side++)
    if (mesh->face_boundary[side / 6][side % 6] == boundary)
      area += coarse_mesh_face_area(mesh, side / 6, side % 6);
  return area;
}

/* From a point of a face to the point of the neighbour that p4est takes for the same. */
static void step_across(const CoarseMesh *mesh, int32_t side, double u, double v, double step[3]) {
  const int face = side % 6, code = (uint8_t)mesh->connectivity.tree_to_face[side];
  Vector3 here, there = {0, 0, 0};
  face_reference(face, u, v, here);
  for (int corner = 0; corner < 4; corner++) {
    const int other = p8est_connectivity_face_neighbor_corner(p8est_face_corners[face][corner],
                                                              face, code % 6, code / 6);
    for (int axis = 0; axis < 3; axis++)
      there[axis] += (corner % 2 ? u : 1 - u) * (corner / 2 ? v : 1 - v) * (other >> axis & 1);
  }
  coarse_mesh_map(mesh, side / 6, 1, &here, &here);
  coarse_mesh_map(mesh, mesh->connectivity.tree_to_tree[side], 1, &there, &there);
  point_difference(there, here, step);
}

double widest_gap(const CoarseMesh *mesh) {
  double widest = 0;
  for (int32_t side = 0; side < 6 * mesh->tree_count; side++) {
    if (mesh->face_boundary[side / 6][side % 6] != NO_BOUNDARY)
      continue;
    Vector3 period, step;
    step_across(mesh, side, 0.5, 0.5, period);
    TreeGeometry room;
    if (vector3_norm(period) <
        0.5 * tree_shortest_edge(geometry_tree(mesh->geometry, side / 6, &room)))
      period[0] = period[1] = period[2] = 0;
    for (int v = 0; v <= 5; v++)
      for (int u = 0; u <= 5; u++) {
        step_across(mesh, side, 0.2 * u, 0.2 * v, step);
        widest = fmax(widest, point_distance(step, period));
      }
  }
  return widest;
}

int64_t count_nodes(const CoarseMesh *mesh, int level, int degree) {
  p4est_library_start();
  p8est_connectivity_t links = forest_borrow_connectivity(mesh);
  ck_assert(p8est_connectivity_is_valid(&links));
  p8est_t *forest = p8est_new_ext(PETSC_COMM_WORLD, &links, 0, level, 1, 0, NULL, NULL);
  p8est_ghost_t *ghost = p8est_ghost_new(forest, P8EST_CONNECT_FULL);
  p8est_lnodes_t *nodes = p8est_lnodes_new(forest, ghost, degree);
  int64_t count = 0;
  for (int rank = 0; rank < forest->mpisize; rank++)
    count += nodes->global_owned_count[rank];
  p8est_lnodes_destroy(nodes);
  p8est_ghost_destroy(ghost);
  p8est_destroy(forest);
  return count;
}

PetscErrorCode mesh_from_bytes(const char *content, size_t size, CoarseMesh **mesh) {
  char *bytes;
  PetscCall(PetscCalloc1(size + 1, &bytes));
  memcpy(bytes, content, size);
  HexMesh cells;
  hex_mesh_init(&cells);
  PetscErrorCode code = mesh_file_parse("file", &bytes, size, text_file_read, &cells);
  if (!code)
    code = coarse_mesh_from_cells(&cells, NULL, mesh);
  hex_mesh_reset(&cells);
  PetscCall(PetscFree(bytes));
  return code;
}

PetscErrorCode mesh_from_text(const char *text, const char *old, const char *new,
                              CoarseMesh **mesh) {
  const char *found = strstr(text, old);
  ck_assert_msg(found, "there is no '%s' to replace", old);
  char edited[8192];
  const int size = snprintf(edited, sizeof edited, "%.*s%s%s", (int)(found - text), text, new,
                            found + strlen(old));
  return mesh_from_bytes(edited, (size_t)size, mesh);
}
