#include "geometry/movable_corner.h"

#include "geometry/coarse_geometry.h"
#include "geometry/cube.h"
#include "geometry/measure.h"

typedef struct {
  int count;
  Vector3 normals[3], basis[3]; /* the second are made orthonormal */
  int32_t boundaries[3];
} Walls;

/* False if the direction lies in the span of the basis. */
static bool extend_basis(const double direction[3], double least_sine, Walls *walls) {
  if (walls->count == 3)
    return false;
  double *added = walls->basis[walls->count];
  memcpy(added, direction, sizeof(Vector3));
  for (int index = 0; index < walls->count; index++)
    point_move(added, -vector3_dot(added, walls->basis[index]), walls->basis[index]);
  if (!(direction_normalize(added) > least_sine))
    return false;
  walls->count++;
  return true;
}

/* False if the side pins the corner. */
static bool add_wall(const CoarseMesh *mesh, int32_t tree, int face, Walls *walls) {
  Surface plane;
  if (!tree_face_plane(&mesh->geometry->trees[tree], face, &plane))
    return false;
  const int32_t boundary = mesh->face_boundary[tree][face];
  const Vector3 normal = {face % 2 ? plane.axis[0] : -plane.axis[0],
                          face % 2 ? plane.axis[1] : -plane.axis[1],
                          face % 2 ? plane.axis[2] : -plane.axis[2]};
  for (int index = 0; index < walls->count; index++)
    if (point_distance(normal, walls->normals[index]) < 1e-7)
      return boundary == walls->boundaries[index];
  if (!extend_basis(normal, 1e-3, walls))
    return false;
  memcpy(walls->normals[walls->count - 1], normal, sizeof normal);
  walls->boundaries[walls->count - 1] = boundary;
  return true;
}

static bool is_periodic(const CoarseMesh *mesh, int32_t tree, int face) {
  const TreeGeometry *here = &mesh->geometry->trees[tree];
  const int32_t side = 6 * tree + face;
  const TreeGeometry *there = &mesh->geometry->trees[mesh->connectivity.tree_to_tree[side]];
  for (const int *corner = FACE_CORNERS[face]; corner < FACE_CORNERS[face] + 4; corner++) {
    const int across = connectivity_corner_across(&mesh->connectivity, side, *corner);
    if (point_distance(here->corners[*corner], there->corners[across]) >
        1e-3 * point_distance(here->corners[*corner], here->corners[*corner ^ 1 << face / 2]))
      return true;
  }
  return false;
}

int corner_directions(const CoarseMesh *mesh, int32_t joint, Vector3 directions[3]) {
  const Joints *joints = &mesh->connectivity.corners;
  Walls walls = {0};
  for (int32_t member = joints->first_member[joint]; member < joints->first_member[joint + 1];
       member++)
    for (int index = 0; index < 3; index++) {
      const int32_t tree = joints->member_trees[member];
      const int face = CORNER_FACES[joints->member_codes[member]][index];
      if (connectivity_is_open(&mesh->connectivity, 6 * tree + face)
              ? !add_wall(mesh, tree, face, &walls)
              : is_periodic(mesh, tree, face))
        return 0;
    }
  const int held = walls.count;
  for (int axis = 0; axis < 3; axis++)
    extend_basis((Vector3){axis == 0, axis == 1, axis == 2}, 0.45, &walls);
  memcpy(directions, walls.basis + held, (size_t)(walls.count - held) * sizeof(Vector3));
  return walls.count - held;
}

unsigned corner_member_bits(const CoarseMesh *mesh, int32_t member) {
  const Joints *joints = &mesh->connectivity.corners;
  const int corner = (uint8_t)joints->member_codes[member];
  const int axis = coarse_mesh_extruded_axis(mesh, joints->member_trees[member]);
  return 1U << corner | (axis < 0 ? 0 : 1U << (corner ^ 1 << axis));
}

void corner_move(CoarseMesh *mesh, int32_t joint, const double step[3]) {
  const Joints *joints = &mesh->connectivity.corners;
  for (int32_t member = joints->first_member[joint]; member < joints->first_member[joint + 1];
       member++) {
    TreeGeometry *tree = &mesh->geometry->trees[joints->member_trees[member]], steps = {0};
    for (int corner = 0; corner < 8; corner++)
      if (corner_member_bits(mesh, member) >> corner & 1)
        memcpy(steps.corners[corner], step, sizeof(Vector3));
    tree_move(tree, &steps);
    tree->is_box = false;
  }
}
