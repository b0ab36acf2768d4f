#include "geometry/cells/tree_faces.h"

#include "base/error.h"
#include "geometry/cube.h"
#include "geometry/sector.h"

PetscErrorCode tree_faces_init(TreeFaces *faces, CoarseMesh *mesh, const HexMesh *cells) {
  const int32_t side_count = 6 * mesh->tree_count;
  *faces = (TreeFaces){.mesh = mesh, .cells = cells};
  PetscCall(PetscMalloc1(mesh->tree_count, &faces->corner_nodes));
  PetscCall(PetscMalloc1(side_count, &faces->groups));
  PetscCall(PetscCalloc1(side_count, &faces->never_periodic));
  for (int32_t side = 0; side < side_count; side++)
    faces->groups[side] = NO_GROUP;
  return 0;
}

void tree_faces_reset(TreeFaces *faces) {
  (void)PetscFree(faces->corner_nodes);
  (void)PetscFree(faces->groups);
  (void)PetscFree(faces->never_periodic);
  (void)PetscFree(faces->first_entry);
  (void)PetscFree(faces->entries);
}

static void side_nodes(const TreeFaces *faces, int32_t side, int32_t nodes[4]) {
  for (int corner = 0; corner < 4; corner++)
    nodes[corner] = faces->corner_nodes[side / 6][FACE_CORNERS[side % 6][corner]];
}

/* Returns the lowest node. */
static int32_t make_entry(const int32_t nodes[4], int32_t side, FaceEntry *entry) {
  int32_t sorted[4];
  for (int count = 0; count < 4; count++) {
    int at = count;
    for (; at > 0 && sorted[at - 1] > nodes[count]; at--)
      sorted[at] = sorted[at - 1];
    sorted[at] = nodes[count];
  }
  *entry = (FaceEntry){{sorted[1], sorted[2], sorted[3]}, side};
  return sorted[0];
}

static int compare_entries(const void *first, const void *second) {
  const int32_t *a = ((const FaceEntry *)first)->other_nodes,
                *b = ((const FaceEntry *)second)->other_nodes;
  for (int node = 0; node < 3; node++)
    if (a[node] != b[node])
      return a[node] < b[node] ? -1 : 1;
  return 0;
}

/* A counting sort by the lowest node. */
static PetscErrorCode make_entries(TreeFaces *faces) {
  const int32_t side_count = 6 * faces->mesh->tree_count;
  const size_t node_count = faces->cells->nodes.count;
  PetscCall(PetscCalloc1(node_count + 1, &faces->first_entry));
  PetscCall(PetscMalloc1(side_count, &faces->entries));
  int32_t nodes[4];
  FaceEntry entry;
  for (int32_t side = 0; side < side_count; side++) {
    side_nodes(faces, side, nodes);
    faces->first_entry[make_entry(nodes, side, &entry)]++;
  }
  for (size_t node = 0; node < node_count; node++)
    faces->first_entry[node + 1] += faces->first_entry[node];
  for (int32_t side = side_count - 1; side >= 0; side--) {
    side_nodes(faces, side, nodes);
    const int32_t lowest = make_entry(nodes, side, &entry);
    faces->entries[--faces->first_entry[lowest]] = entry;
  }
  return 0;
}

int32_t tree_faces_find(const TreeFaces *faces, const int32_t nodes[4]) {
  FaceEntry wanted;
  const int32_t *first = &faces->first_entry[make_entry(nodes, 0, &wanted)];
  const FaceEntry *found = bsearch(&wanted, faces->entries + first[0],
                                   (size_t)(first[1] - first[0]), sizeof wanted, compare_entries);
  return found ? found->side : -1;
}

PetscErrorCode tree_faces_refuse_overlap(const TreeFaces *faces, int32_t tree, int32_t other) {
  Vector3 centre = {0.5, 0.5, 0.5};
  coarse_mesh_map(faces->mesh, tree, 1, &centre, &centre);
  const int64_t label = coarse_mesh_tree_label(faces->mesh, tree),
                other_label = coarse_mesh_tree_label(faces->mesh, other);
  return error_raise(ERROR_INPUT,
                     "elements %" PRId64 " and %" PRId64
                     "%s overlap near (%g, %g, %g). Remove the volume or instance that is there "
                     "twice, or move the bodies apart",
                     label, other_label, label == other_label ? " of different instances" : "",
                     centre[0], centre[1], centre[2]);
}

/* Compares the middles of the edges and of the face, apart from a period. */
static bool have_same_curve(const TreeFaces *faces, int32_t side, int32_t other,
                            const int corners[4]) {
  const TreeGeometry *tree = tree_faces_tree(faces, side),
                     *other_tree = tree_faces_tree(faces, other);
  if (!tree->lattice && !other_tree->lattice)
    return true;
  static const int between[6][2] = {{0, 0}, {0, 1}, {0, 2}, {1, 3}, {2, 3}, {0, 3}};
  const double tolerance = 1e-3 * tree_shortest_edge(tree);
  Vector3 shifts[6], centres[2];
  tree_face_point(tree, side % 6, 0.5, 0.5, centres[0]);
  tree_face_point(other_tree, other % 6, 0.5, 0.5, centres[1]);
  const Rotation rotation =
      point_distance(centres[0], centres[1]) > tolerance
          ? sector_rotation_between(&faces->mesh->sector, centres[0], centres[1])
          : (Rotation){.angle = 0};
  for (int sample = 0; sample < 6; sample++) {
    const int a = between[sample][0], b = between[sample][1], c = corners[a], d = corners[b];
    Vector3 here, there;
    tree_face_point(tree, side % 6, 0.5 * (a % 2 + b % 2), 0.5 * ((a >> 1) + (b >> 1)), here);
    tree_face_point(other_tree, other % 6, 0.5 * (c % 2 + d % 2), 0.5 * ((c >> 1) + (d >> 1)),
                    there);
    rotation_move(&rotation, here);
    point_difference(there, here, shifts[sample]);
    if (point_distance(shifts[sample], shifts[0]) > tolerance)
      return false;
  }
  return true;
}

static bool meet_in_orientation(int face, int other_face, int orientation,
                                const int other_corners[4]) {
  for (int corner = 0; corner < 4; corner++)
    if (cube_meeting_corner(face, other_face, orientation, corner) != other_corners[corner])
      return false;
  return true;
}

PetscErrorCode tree_faces_join(TreeFaces *faces, int32_t side, int32_t other,
                               const int other_corners[4]) {
  /* Between right-handed cells, only four of the corners' orders put them on opposite sides. */
  int orientation = 0;
  while (orientation < 4 && !meet_in_orientation(side % 6, other % 6, orientation, other_corners))
    orientation++;
  if (orientation == 4)
    return tree_faces_refuse_overlap(faces, side / 6, other / 6);
  if (!have_same_curve(faces, side, other, other_corners))
    return error_raise(ERROR_INPUT,
                       "elements %" PRId64 " and %" PRId64
                       " share the corners of a face but curve it differently. "
                       "Give all elements the same order, and use at least three around a ring",
                       tree_faces_tree(faces, side)->label, tree_faces_tree(faces, other)->label);
  connectivity_join(&faces->mesh->connectivity, side, other, orientation);
  return 0;
}

static PetscErrorCode join_same_nodes(TreeFaces *faces, int32_t side, int32_t other) {
  int32_t nodes[4], other_nodes[4];
  int other_corners[4] = {0};
  side_nodes(faces, side, nodes);
  side_nodes(faces, other, other_nodes);
  for (int corner = 0; corner < 4; corner++)
    for (int match = 0; match < 4; match++)
      if (nodes[corner] == other_nodes[match])
        other_corners[corner] = match;
  return tree_faces_join(faces, side, other, other_corners);
}

PetscErrorCode tree_faces_join_by_nodes(TreeFaces *faces) {
  PetscCall(make_entries(faces));
  for (size_t node = 0; node < faces->cells->nodes.count; node++) {
    FaceEntry *entries = faces->entries + faces->first_entry[node];
    const int32_t count = faces->first_entry[node + 1] - faces->first_entry[node];
    qsort(entries, (size_t)count, sizeof *entries, compare_entries);
    /* Of three cells on one face, two lie on the same side of it, and joining those fails. */
    for (int32_t entry = 1; entry < count; entry++)
      for (int32_t earlier = entry - 1;
           earlier >= 0 && compare_entries(&entries[earlier], &entries[entry]) == 0; earlier--)
        PetscCall(join_same_nodes(faces, entries[earlier].side, entries[entry].side));
  }
  return 0;
}
