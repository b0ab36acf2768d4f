#include "geometry/cells/contact.h"

#include "base/error.h"
#include "base/log.h"
#include "geometry/cells/periods.h"
#include "geometry/cells/tree_search.h"
#include "geometry/cube.h"
#include "geometry/sector.h"

/* Points coincide within this share of a cell's edge. */
static const double TOLERANCE = 1e-4;

static const Vector3 NO_SHIFT = {0, 0, 0};

typedef bool (*SideFilter)(const TreeFaces *faces, int32_t side);

typedef struct {
  TreeFaces *faces;
  TreeSearch search;
  int32_t skipped_group;
  /* The search in hand: */
  int32_t side, twin;
  Vector3 shift;
  Rotation rotation; /* comes before the shift */
  SideFilter filter;
  const CasePeriod *period; /* in place of a filter */
  int twin_corners[4];
} Contact;

static bool is_examined(const Contact *contact, int32_t side) {
  return tree_faces_is_open(contact->faces, side) &&
         (contact->skipped_group == NO_GROUP ||
          contact->faces->groups[side] != contact->skipped_group);
}

static bool is_unnamed(const TreeFaces *faces, int32_t side) {
  return faces->groups[side] == NO_GROUP;
}

static bool may_be_periodic(const TreeFaces *faces, int32_t side) {
  const Node *nodes = ITEMS(Node, faces->cells->nodes);
  for (int corner = 0; corner < 4; corner++)
    if (!nodes[faces->corner_nodes[side / 6][FACE_CORNERS[side % 6][corner]]].periodic)
      return false;
  return !faces->never_periodic[side];
}

static bool may_join(const Contact *contact, int32_t side, bool as_twin) {
  const CasePeriod *period = contact->period;
  return is_examined(contact, side) &&
         (period ? tree_faces_has_name(contact->faces, side, as_twin ? period->to : period->from)
                 : contact->filter(contact->faces, side));
}

static const double *side_corner(const TreeFaces *faces, int32_t side, int corner) {
  return tree_faces_tree(faces, side)->corners[FACE_CORNERS[side % 6][corner]];
}

static bool corners_match(Contact *contact, int32_t twin) {
  const double tolerance = TOLERANCE * tree_shortest_edge(tree_faces_tree(contact->faces, twin));
  for (int corner = 0; corner < 4; corner++) {
    Vector3 shifted;
    memcpy(shifted, side_corner(contact->faces, contact->side, corner), sizeof shifted);
    rotation_move(&contact->rotation, shifted);
    point_move(shifted, 1, contact->shift);
    int match = 0;
    while (match < 4 &&
           point_distance(shifted, side_corner(contact->faces, twin, match)) > tolerance)
      match++;
    if (match == 4)
      return false;
    contact->twin_corners[corner] = match;
  }
  return true;
}

static bool has_twin(int32_t tree, const double point[3], void *context) {
  (void)point;
  Contact *contact = context;
  for (contact->twin = 6 * tree; contact->twin < 6 * tree + 6; contact->twin++)
    if (contact->twin != contact->side && may_join(contact, contact->twin, true) &&
        corners_match(contact, contact->twin))
      return true;
  return false;
}

static PetscErrorCode join_twins(Contact *contact, const double shift[3], SideFilter filter,
                                 int32_t *count) {
  TreeFaces *faces = contact->faces;
  memcpy(contact->shift, shift, sizeof contact->shift);
  contact->filter = filter;
  *count = 0;
  for (int32_t side = 0; side < 6 * faces->mesh->tree_count; side++) {
    if (!may_join(contact, side, false))
      continue;
    Vector3 centre;
    tree_face_point(tree_faces_tree(faces, side), side % 6, 0.5, 0.5, centre);
    rotation_move(&contact->rotation, centre);
    point_move(centre, 1, shift);
    contact->side = side;
    if (tree_search_find(&contact->search, centre, has_twin, contact) >= 0) {
      PetscCall(tree_faces_join(faces, side, contact->twin, contact->twin_corners));
      ++*count;
    }
  }
  return 0;
}

static bool is_other_holder(int32_t tree, const double point[3], void *context) {
  const Contact *contact = context;
  return tree != contact->side / 6 &&
         tree_contains(&contact->faces->mesh->geometry->trees[tree], point);
}

/* Another tree that holds the point at this depth under (u, v) of the side, or -1. */
static int32_t find_other_holder(Contact *contact, int32_t side, double u, double v, double depth) {
  Vector3 point;
  face_reference(side % 6, u, v, point);
  point[side % 6 / 2] += side % 2 ? -depth : depth;
  tree_map(tree_faces_tree(contact->faces, side), point, point);
  contact->side = side;
  return tree_search_find(&contact->search, point, is_other_holder, contact);
}

/* Where two bodies overlap, the surface of one runs through the other. */
static PetscErrorCode check_overlap(Contact *contact) {
  static const double samples[5][2] = {
      {0.5, 0.5}, {0.03, 0.03}, {0.97, 0.03}, {0.03, 0.97}, {0.97, 0.97}};
  for (int32_t side = 0; side < 6 * contact->faces->mesh->tree_count; side++)
    for (int sample = 0; sample < 5 && is_examined(contact, side); sample++) {
      const int32_t other =
          find_other_holder(contact, side, samples[sample][0], samples[sample][1], 0.01);
      if (other >= 0)
        return tree_faces_refuse_overlap(contact->faces, side / 6, other);
    }
  return 0;
}

static PetscErrorCode check_touching(Contact *contact) {
  const TreeFaces *faces = contact->faces;
  const char *thin_wall = NULL;
  for (int32_t side = 0; side < 6 * faces->mesh->tree_count; side++) {
    const int32_t other =
        is_examined(contact, side) ? find_other_holder(contact, side, 0.5, 0.5, -TOLERANCE) : -1;
    if (other < 0)
      continue;
    if (is_unnamed(faces, side))
      return error_raise(
          ERROR_INPUT,
          "elements %" PRId64 " and %" PRId64 " touch, but their faces do not match. Make the mesh "
          "conforming (Coherence in Gmsh), or name the faces on both sides if they are a thin wall",
          tree_faces_tree(faces, side)->label, coarse_mesh_tree_label(faces->mesh, other));
    thin_wall = ITEMS(Group, faces->cells->groups)[faces->groups[side]].name;
  }
  if (thin_wall)
    log_warning("boundary '%s' has cells on both sides, so it is a thin wall; if the fluid should "
                "pass, merge the nodes there (Coherence in Gmsh)",
                thin_wall);
  return 0;
}

static PetscErrorCode join_rotated(Contact *contact, const Rotation *rotation) {
  CoarseMesh *mesh = contact->faces->mesh;
  const Sector before = mesh->sector;
  const double *centre = rotation->axis.centre, *direction = rotation->axis.direction;
  const double degrees = fabs(rotation->angle) * 180 / PETSC_PI;
  int32_t count;
  PetscCall(sector_add_rotation(mesh, rotation));
  contact->rotation = *rotation;
  PetscCall(join_twins(contact, NO_SHIFT, may_be_periodic, &count));
  contact->rotation.angle = 0;
  if (count) {
    log_info(
        "The mesh is periodic by %g degrees about the axis along (%g, %g, %g) through (%g, %g, "
        "%g). Forces and fluxes are those of this sector.",
        degrees, direction[0] + 0, direction[1] + 0, direction[2] + 0, centre[0] + 0, centre[1] + 0,
        centre[2] + 0);
    return 0;
  }
  if (fabs(fabs(sector_nearest_angle(&before, rotation->angle)) - fabs(rotation->angle)) > 1e-6)
    log_warning("no boundary faces match under the periodic rotation by %g degrees", degrees);
  mesh->sector = before;
  return 0;
}

static PetscErrorCode join_period(Contact *contact, const CasePeriod *period) {
  PeriodMotion motion;
  int32_t count;
  PetscCall(period_find_motion(contact->faces, period, &motion, &count));
  if (count == 0)
    return 0;
  contact->period = period;
  if (period->is_turned)
    PetscCall(sector_add_rotation(contact->faces->mesh, &motion.rotation));
  contact->rotation = motion.rotation;
  PetscCall(join_twins(contact, motion.shift, NULL, &count));
  contact->rotation.angle = 0;
  contact->period = NULL;
  PetscCall(period_check_joined(contact->faces, period, &motion));
  return 0;
}

static PetscErrorCode resolve(Contact *contact) {
  const HexMesh *cells = contact->faces->cells;
  int32_t count;
  if (!contact->faces->has_tangles)
    PetscCall(check_overlap(contact));
  for (size_t index = 0; index < cells->translations.count; index++) {
    const double *shift = ITEMS(Vector3, cells->translations)[index];
    PetscCall(join_twins(contact, shift, may_be_periodic, &count));
    if (count)
      log_info("The mesh is periodic along (%g, %g, %g).", shift[0], shift[1], shift[2]);
    else
      log_warning("no boundary faces match under the periodic translation (%g, %g, %g)", shift[0],
                  shift[1], shift[2]);
  }
  for (size_t index = 0; index < cells->rotations.count; index++)
    PetscCall(join_rotated(contact, &ITEMS(Rotation, cells->rotations)[index]));
  for (int index = 0; index < contact->faces->period_count; index++)
    PetscCall(join_period(contact, &contact->faces->periods[index]));
  PetscCall(join_twins(contact, NO_SHIFT, is_unnamed, &count));
  if (count)
    log_info("Joined %d pairs of faces that coincide but have different nodes.", count);
  return contact->faces->has_tangles ? 0 : check_touching(contact);
}

PetscErrorCode contact_resolve(TreeFaces *faces, int32_t skipped_group) {
  Contact contact = {.faces = faces, .skipped_group = skipped_group};
  PetscCall(tree_search_init(&contact.search, faces->mesh));
  const PetscErrorCode code = resolve(&contact);
  tree_search_reset(&contact.search);
  return code;
}

PetscErrorCode contact_check(TreeFaces *faces, int32_t skipped_group) {
  Contact contact = {.faces = faces, .skipped_group = skipped_group};
  PetscCall(tree_search_init(&contact.search, faces->mesh));
  PetscErrorCode code = check_overlap(&contact);
  code = code ? code : check_touching(&contact);
  tree_search_reset(&contact.search);
  return code;
}
