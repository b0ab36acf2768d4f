#include "geometry/shapes.h"

#include "base/error.h"
#include "geometry/coarse_geometry.h"
#include "geometry/cube.h"
#include "geometry/relax.h"
#include "geometry/sector.h"

/* A node may miss its shape by this share of the radius. */
static const double TOLERANCE = 1e-4;

typedef struct {
  CoarseMesh *mesh;
  const CaseShape *shapes;
  int shape_count;
  int *boundaries;        /* of each shape */
  int (*face_shapes)[6];  /* of each tree; -1 for none */
  TreeGeometry *original; /* the trees before any was bent */
} Shaping;

static Surface shape_surface(const CaseShape *shape) {
  Surface surface = {.radius = shape->radius};
  memcpy(surface.centre, shape->centre, sizeof(Vector3));
  if (shape->kind == SHAPE_CYLINDER) {
    memcpy(surface.axis, shape->axis, sizeof(Vector3));
    direction_normalize(surface.axis);
  }
  return surface;
}

static const char *shape_place(const CaseShape *shape) {
  return shape->place ? shape->place : "mesh.shapes";
}

/* An edge or a corner of one tree. */
typedef struct {
  int32_t tree;
  bool is_edge;
  int number;
} Part;

static void part_point(const Shaping *shaping, Part part, double along, double point[3]) {
  const int corner = part.is_edge ? EDGE_CORNERS[part.number][0] : part.number;
  for (int axis = 0; axis < 3; axis++)
    point[axis] = part.is_edge && axis == part.number / 4 ? along : corner >> axis & 1;
  tree_map(&shaping->original[part.tree], point, point);
}

/* Sets `member` to the same edge or corner in the index-th tree around it, if there is one. All
 * those trees get their members in one order. */
static bool part_member(const Shaping *shaping, Part part, int index, Part *member) {
  const Connectivity *links = &shaping->mesh->connectivity;
  const Joints *joints = part.is_edge ? &links->edges : &links->corners;
  const int32_t joint = joints->of_tree[joints->per_tree * part.tree + part.number];
  *member = part;
  if (joint == NO_JOINT)
    return index == 0;
  const int32_t entry = joints->first_member[joint] + index;
  if (entry >= joints->first_member[joint + 1])
    return false;
  member->tree = joints->member_trees[entry];
  member->number = joints->member_codes[entry] % joints->per_tree;
  return true;
}

/* The corners that a boundary face has in the file. A piece of a face that was split has only some
 * of them, and shares its opposite corner with the other pieces. Returns their number. */
static int find_file_corners(const Shaping *shaping, int32_t tree, int face, Part corners[4]) {
  const unsigned middles = shaping->original[tree].middle_corners;
  int count = 0, own = 0;
  while (own < 3 && middles >> FACE_CORNERS[face][own] & 1)
    own++;
  const Part opposite = {tree, false, FACE_CORNERS[face][3 - own]};
  Part piece;
  for (int corner = 0; corner < 4 && !middles; corner++)
    corners[count++] = (Part){tree, false, FACE_CORNERS[face][corner]};
  for (int index = 0; middles && part_member(shaping, opposite, index, &piece); index++)
    for (int entry = 0; entry < 3 * 4 && count < 4; entry++) {
      const int side = CORNER_FACES[piece.number][entry / 4],
                corner = FACE_CORNERS[side][entry % 4];
      if (shaping->mesh->face_boundary[piece.tree][side] ==
              shaping->mesh->face_boundary[tree][face] &&
          !(shaping->original[piece.tree].middle_corners >> corner & 1))
        corners[count++] = (Part){piece.tree, false, corner};
    }
  return count;
}

/* The one of those that is farthest from the shape. */
static const double *worst_corner(const Shaping *shaping, int32_t tree, int face,
                                  const CaseShape *shape, double *distance) {
  const Surface surface = shape_surface(shape);
  const double *worst = NULL;
  Part corners[4];
  const int count = find_file_corners(shaping, tree, face, corners);
  for (const Part *corner = corners; corner < corners + count; corner++) {
    const double *point = shaping->original[corner->tree].corners[corner->number];
    Vector3 normal;
    const double miss = surface_distance(&surface, point, normal);
    if (!worst || fabs(miss) > fabs(*distance)) {
      worst = point;
      *distance = miss;
    }
  }
  return worst;
}

/* A boundary may have several shapes, such as the tubes of a bank. Each face takes its own. */
static PetscErrorCode choose_shape(Shaping *shaping, int32_t tree, int face) {
  int nearest = -1;
  double least = 0, distance = 0;
  const double *node = NULL;
  for (int index = 0; index < shaping->shape_count; index++) {
    if (shaping->boundaries[index] != shaping->mesh->face_boundary[tree][face])
      continue;
    const double *worst = worst_corner(shaping, tree, face, &shaping->shapes[index], &distance);
    if (nearest < 0 || fabs(distance) < fabs(least)) {
      nearest = index;
      least = distance;
      node = worst;
    }
  }
  shaping->face_shapes[tree][face] = nearest;
  if (nearest < 0 || fabs(least) <= TOLERANCE * shaping->shapes[nearest].radius)
    return 0;
  const CaseShape *shape = &shaping->shapes[nearest];
  const bool is_sphere = shape->kind == SHAPE_SPHERE;
  return error_raise(ERROR_INPUT,
                     "%s: boundary '%s' does not lie on this %s: its node at (%g, %g, %g) is %g "
                     "from the %s, and the radius is %g",
                     shape_place(shape), shape->boundary, is_sphere ? "sphere" : "cylinder",
                     node[0], node[1], node[2], shape->radius + least,
                     is_sphere ? "centre" : "axis", shape->radius);
}

static bool boundary_plane(const Shaping *shaping, int32_t tree, int face, Surface *plane) {
  return shaping->mesh->face_boundary[tree][face] != NO_BOUNDARY &&
         shaping->face_shapes[tree][face] < 0 &&
         tree_face_plane(&shaping->original[tree], face, plane);
}

static int count_faces_in_plane(const Shaping *shaping, Part corner, const Surface *plane) {
  int count = 0;
  Part member;
  Surface other;
  for (int index = 0; part_member(shaping, corner, index, &member); index++)
    for (int side = 0; side < 3; side++)
      count += boundary_plane(shaping, member.tree, CORNER_FACES[member.number][side], &other) &&
               fabs(vector3_dot(other.axis, plane->axis)) > 1 - 1e-9;
  return count;
}

/* Whether a second boundary face at an end of the part lies in the plane of this one. The pieces of
 * a split face count as one, and look at all its corners. */
static bool plane_continues(const Shaping *shaping, Part part, int face, const Surface *plane) {
  Part ends[4];
  int count = 0;
  if (shaping->original[part.tree].middle_corners)
    count = find_file_corners(shaping, part.tree, face, ends);
  else
    for (; count <= part.is_edge; count++)
      ends[count] =
          (Part){part.tree, false, part.is_edge ? EDGE_CORNERS[part.number][count] : part.number};
  for (int end = 0; end < count; end++)
    if (count_faces_in_plane(shaping, ends[end], plane) > 1)
      return true;
  return false;
}

/* A lone flat face at a shallow angle to the shape is a facet of a curved wall that goes on from
 * it, as a bend does from a pipe. Keeping to its plane would drag the edge far along the shape. */
static bool flat_wall(const Shaping *shaping, Part member, int face, const Surface *shape,
                      const double point[3], const Rotation *from_member, Surface *plane) {
  Vector3 normal;
  surface_distance(shape, point, normal);
  rotation_turn(&(Rotation){from_member->axis, -from_member->angle}, normal);
  return boundary_plane(shaping, member.tree, face, plane) &&
         (fabs(vector3_dot(normal, plane->axis)) < 0.8 ||
          plane_continues(shaping, member, face, plane));
}

static void rotate_surface(const Rotation *rotation, Surface *surface) {
  rotation_move(rotation, surface->centre);
  rotation_turn(rotation, surface->axis);
}

/* Adds the shapes, or the flat walls, that `member` lies on. They are moved from there to `part`,
 * which is the same edge or corner but may be a period away. */
static void add_surfaces(const Shaping *shaping, Part part, Part member, bool walls,
                         Crossing *crossing) {
  for (int side = 0; side < (member.is_edge ? 2 : 3); side++) {
    const int face =
        member.is_edge ? EDGE_FACES[member.number][side] : CORNER_FACES[member.number][side];
    const int shape = shaping->face_shapes[member.tree][face];
    if (!walls && shape < 0)
      continue;
    Vector3 here, there, period;
    part_point(shaping, part, 0.5, here);
    part_point(shaping, member, 0.5, there);
    const Rotation rotation = sector_rotation_between(&shaping->mesh->sector, there, here);
    Surface surface;
    if (!walls)
      surface = shape_surface(&shaping->shapes[shape]);
    else if (!flat_wall(shaping, member, face, &crossing->surfaces[0], here, &rotation, &surface))
      continue;
    rotate_surface(&rotation, &surface);
    rotation_move(&rotation, there);
    point_difference(here, there, period);
    if (vector3_norm(period) > 1e-3 * tree_shortest_edge(&shaping->original[part.tree]))
      point_move(surface.centre, 1, period);
    crossing_add(crossing, &surface, here);
  }
}

/* The surfaces that the part must lie on; none unless one is a shape. */
static Crossing find_crossing(const Shaping *shaping, Part part) {
  Crossing crossing = {0};
  Part member;
  for (int index = 0; part_member(shaping, part, index, &member); index++)
    add_surfaces(shaping, part, member, false, &crossing);
  for (int index = 0; crossing.count && part_member(shaping, part, index, &member); index++)
    add_surfaces(shaping, part, member, true, &crossing);
  return crossing;
}

/* Puts corners exactly on their surfaces, and moves the rest of the tree along linearly. */
static PetscErrorCode settle_corners(const Shaping *shaping, int32_t index, TreeGeometry *tree) {
  TreeGeometry steps = {0};
  bool moved = false;
  for (int corner = 0; corner < 8; corner++) {
    const Crossing crossing = find_crossing(shaping, (Part){index, false, corner});
    if (crossing.count == 0)
      continue;
    crossing_step(&crossing, tree->corners[corner], steps.corners[corner]);
    moved = true;
  }
  if (!moved)
    return 0;
  if (tree->lattice) {
    const int size = tree_lattice_size(tree);
    PetscCall(PetscMalloc1(size, &tree->lattice));
    memcpy(tree->lattice, shaping->original[index].lattice, (size_t)size * sizeof(Vector3));
  }
  tree_move(tree, &steps);
  return 0;
}

/* False also for an edge that lies on its surfaces already, as along a cylinder's axis. */
static bool find_edge_bend(const Shaping *shaping, int32_t index, const TreeGeometry *tree,
                           int edge, Bend *bend) {
  *bend = (Bend){.number = edge, .target = find_crossing(shaping, (Part){index, true, edge})};
  if (bend->target.count == 0)
    return false;
  Vector3 at, point, step;
  for (int axis = 0; axis < 3; axis++)
    at[axis] = EDGE_CORNERS[edge][0] >> axis & 1;
  double longest_step = 0;
  for (int quarter = 0; quarter <= 4; quarter++) {
    at[edge / 4] = 0.25 * quarter;
    tree_map(tree, at, point);
    crossing_step(&bend->target, point, step);
    longest_step = fmax(longest_step, vector3_norm(step));
  }
  return longest_step > 1e-13 * bend->target.surfaces[0].radius;
}

static PetscErrorCode bend_tree(const Shaping *shaping, int32_t index) {
  TreeGeometry *tree = &shaping->mesh->geometry->trees[index];
  PetscCall(settle_corners(shaping, index, tree));
  tree->is_box = tree->is_box && tree_has_box_corners(tree);
  Bend bends[12 + 6];
  int count = 0;
  for (int edge = 0; edge < 12; edge++)
    count += find_edge_bend(shaping, index, tree, edge, &bends[count]);
  for (int face = 0; face < 6; face++) {
    const int shape = shaping->face_shapes[index][face];
    if (shape >= 0)
      bends[count++] = (Bend){
          .is_face = true, .number = face, .target = {1, {shape_surface(&shaping->shapes[shape])}}};
  }
  if (count == 0)
    return 0;
  PetscCall(PetscMalloc1(count, &tree->bends));
  memcpy(tree->bends, bends, (size_t)count * sizeof *bends);
  tree->bend_count = count;
  tree->is_box = false;
  return 0;
}

static PetscErrorCode check_untangled(const Shaping *shaping) {
  CoarseMesh *mesh = shaping->mesh;
  const TreeGeometry *trees = mesh->geometry->trees;
  int32_t tangled = -1;
  if (geometry_was_split(mesh->geometry))
    PetscCall(relax_trees(mesh, &tangled));
  else
    for (int32_t tree = 0; tree < mesh->tree_count && tangled < 0; tree++)
      tangled = trees[tree].bend_count && tree_is_tangled(&trees[tree]) ? tree : -1;
  if (tangled < 0)
    return 0;
  const double *point = trees[tangled].corners[0];
  return error_raise(ERROR_INPUT,
                     "%s: element %" PRId64
                     " gets tangled when it is bent onto its shape near (%g, "
                     "%g, %g): it is too thin for that curve. Use %s",
                     shape_place(&shaping->shapes[0]), trees[tangled].label, point[0], point[1],
                     mesh->dimensions == 2 ? 0 : point[2],
                     trees[tangled].is_of_tetrahedron
                         ? "more cells around the shape (Mesh.MeshSizeFromCurvature = 12 in Gmsh)"
                         : "second-order cells (Mesh.ElementOrder = 2 in Gmsh), or more cells "
                           "around the shape");
}

static PetscErrorCode bend_trees(Shaping *shaping) {
  for (int index = 0; index < shaping->shape_count; index++) {
    const CaseShape *shape = &shaping->shapes[index];
    PetscCall(coarse_mesh_find_boundary(shaping->mesh, shape->boundary, shape_place(shape),
                                        &shaping->boundaries[index]));
  }
  for (int32_t tree = 0; tree < shaping->mesh->tree_count; tree++)
    for (int face = 0; face < 6; face++)
      PetscCall(choose_shape(shaping, tree, face));
  for (int32_t tree = 0; tree < shaping->mesh->tree_count; tree++)
    PetscCall(bend_tree(shaping, tree));
  return check_untangled(shaping);
}

PetscErrorCode shapes_apply(CoarseMesh *mesh, int shape_count, const CaseShape *shapes) {
  if (shape_count == 0)
    return 0;
  Shaping shaping = {.mesh = mesh, .shapes = shapes, .shape_count = shape_count};
  PetscCall(PetscMalloc3(shape_count, &shaping.boundaries, mesh->tree_count, &shaping.face_shapes,
                         mesh->tree_count, &shaping.original));
  memcpy(shaping.original, mesh->geometry->trees, (size_t)mesh->tree_count * sizeof(TreeGeometry));
  const PetscErrorCode code = bend_trees(&shaping);
  for (int32_t tree = 0; tree < mesh->tree_count; tree++)
    if (shaping.original[tree].lattice != mesh->geometry->trees[tree].lattice)
      PetscCall(PetscFree(shaping.original[tree].lattice));
  PetscCall(PetscFree3(shaping.boundaries, shaping.face_shapes, shaping.original));
  return code;
}
