#include "geometry/shapes.h"

#include "base/error.h"
#include "geometry/cube.h"
#include "geometry/sector.h"
#include "geometry/tree_map.h"

/* A node may miss its shape by this share of the radius. */
static const double TOLERANCE = 1e-4;

typedef struct {
  const CoarseMesh *mesh;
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

/* The corner of the face that is farthest from the shape. */
static const double *worst_corner(const TreeGeometry *tree, int face, const CaseShape *shape,
                                  double *distance) {
  const Surface surface = shape_surface(shape);
  const double *worst = NULL;
  for (int corner = 0; corner < 4; corner++) {
    const double *point = tree->corners[FACE_CORNERS[face][corner]];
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
    const double *worst =
        worst_corner(&shaping->original[tree], face, &shaping->shapes[index], &distance);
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

static bool face_plane(const TreeGeometry *tree, int face, Surface *plane) {
  Vector3 centre, tangents[3], point, normal;
  face_reference(face, 0.5, 0.5, centre);
  tree_tangents(tree, centre, tangents);
  *plane = (Surface){.is_plane = true};
  tree_map(tree, centre, plane->centre);
  vector3_cross(tangents[(face / 2 + 1) % 3], tangents[(face / 2 + 2) % 3], plane->axis);
  const double size = sqrt(direction_normalize(plane->axis));
  for (int v = 0; v < 3; v++)
    for (int u = 0; u < 3; u++) {
      tree_face_point(tree, face, 0.5 * u, 0.5 * v, point);
      if (fabs(surface_distance(plane, point, normal)) > 1e-5 * size)
        return false;
    }
  return true;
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

static bool boundary_plane(const Shaping *shaping, int32_t tree, int face, Surface *plane) {
  return shaping->mesh->face_boundary[tree][face] != NO_BOUNDARY &&
         shaping->face_shapes[tree][face] < 0 && face_plane(&shaping->original[tree], face, plane);
}

/* Whether a second boundary face at an end of the part lies in the plane. */
static bool plane_continues(const Shaping *shaping, Part part, const Surface *plane) {
  for (int end = 0; end <= part.is_edge; end++) {
    const Part corner = {part.tree, false,
                         part.is_edge ? EDGE_CORNERS[part.number][end] : part.number};
    int in_plane = 0;
    Part member;
    Surface other;
    for (int index = 0; part_member(shaping, corner, index, &member); index++)
      for (int side = 0; side < 3; side++)
        in_plane +=
            boundary_plane(shaping, member.tree, CORNER_FACES[member.number][side], &other) &&
            fabs(vector3_dot(other.axis, plane->axis)) > 1 - 1e-9;
    if (in_plane > 1)
      return true;
  }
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
         (fabs(vector3_dot(normal, plane->axis)) < 0.8 || plane_continues(shaping, member, plane));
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
    point_move(tree->corners[corner], 1, steps.corners[corner]);
    moved = true;
  }
  if (!moved || !tree->lattice)
    return 0;
  PetscCall(PetscMalloc1(27, &tree->lattice));
  for (int place = 0; place < 27; place++) {
    const int position[3] = {place % 3, place / 3 % 3, place / 9};
    tree_map(&steps, (Vector3){0.5 * position[0], 0.5 * position[1], 0.5 * position[2]},
             tree->lattice[place]);
    point_move(tree->lattice[place], 1, shaping->original[index].lattice[place]);
  }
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
    if (quarter % 2 == 0)
      memcpy(bend->nodes[quarter / 2], point, sizeof point);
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
  if (tree_is_tangled(tree))
    return error_raise(ERROR_INPUT,
                       "%s: element %" PRId64
                       " gets tangled when it is bent onto its shape: it is too thin for "
                       "that curve. Use second-order cells (Mesh.ElementOrder = 2 in Gmsh), or "
                       "more cells around the shape",
                       shape_place(&shaping->shapes[0]), tree->label);
  return 0;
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
  return 0;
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
