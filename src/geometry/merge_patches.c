#include "geometry/merge_patches.h"

#include "geometry/coarse_geometry.h"
#include "geometry/cubes.h"
#include "geometry/grading.h"

enum { INNER_SIDE = 0, PERIODIC_SIDE = 1, FIRST_SHEET = 2 };

/* The cubes so far. At the start they are the cells. */
typedef struct {
  struct Members members;
  Connectivity links;
} Merged;

static const Member *member_at_corner(const struct Members *members, int32_t tree, int corner) {
  Vector3 own;
  return members_locate(members, tree, (Vector3){corner & 1, corner >> 1 & 1, corner >> 2}, own);
}

/* The side of one of the cells on a tree's face. */
static int32_t cell_side(const struct Members *members, int32_t tree, int face) {
  const Member *member = member_at_corner(members, tree, FACE_CORNERS[face][0]);
  return 6 * member->cell + member_face(member, face);
}

static int32_t kind_of_side(const CoarseMesh *mesh, int32_t side) {
  const Connectivity *links = &mesh->connectivity;
  if (connectivity_is_open(links, side))
    return FIRST_SHEET + 1 + mesh->face_sheet[side / 6][side % 6];
  const TreeGeometry *tree = &mesh->geometry->trees[side / 6],
                     *other = &mesh->geometry->trees[links->tree_to_tree[side]];
  for (int i = 0; i < 4; i++) {
    const int corner = FACE_CORNERS[side % 6][i];
    const double *here = tree->corners[corner];
    if (point_distance(here, other->corners[connectivity_corner_across(links, side, corner)]) >
        1e-2 * point_distance(here, tree->corners[corner ^ 1 << side % 6 / 2]))
      return PERIODIC_SIDE;
  }
  return INNER_SIDE;
}

/* Each child is a cube of the level before, and its members are turned with it. */
static PetscErrorCode gather_members(const Member *children, int32_t count,
                                     struct Members *members) {
  const int along = 2 * members->along, dimensions = members->dimensions;
  const int in_tree = members_in_tree(members) << dimensions;
  Member *items;
  PetscCall(PetscMalloc1(members->cell_count, &items));
  for (int32_t index = 0; index < count * in_tree; index++) {
    Vector3 centre = {0.5, 0.5, 0.5}, in_child, in_cell;
    int position = 0;
    for (int axis = 0, rest = index % in_tree; axis < dimensions; axis++, rest /= along) {
      position |= (rest % along >= members->along) << axis;
      centre[axis] = (rest % members->along + 0.5) / members->along;
    }
    const Member *child = &children[(index / in_tree << dimensions) + position];
    member_place(child, centre, in_child);
    const Member *member = members_locate(members, child->cell, in_child, in_cell);
    items[index].cell = member->cell;
    for (int corner = 0; corner < 8; corner++)
      items[index].corners[corner] = member->corners[child->corners[corner]];
  }
  PetscCall(PetscFree(members->items));
  members->items = items;
  members->along = along;
  return 0;
}

static PetscErrorCode merge_once(const CoarseMesh *mesh, Merged *merged, bool *has_merged) {
  const Connectivity *links = merged->members.along > 1 ? &merged->links : &mesh->connectivity;
  int32_t *kinds;
  PetscCall(PetscMalloc1(6 * (size_t)links->tree_count, &kinds));
  for (int32_t side = 0; side < 6 * links->tree_count; side++)
    kinds[side] = kind_of_side(mesh, cell_side(&merged->members, side / 6, side % 6));
  Member *children;
  Connectivity coarser;
  PetscCall(cubes_find(&(CubeSearch){mesh->dimensions, links, kinds}, &children, &coarser));
  PetscCall(PetscFree(kinds));
  *has_merged = children != NULL;
  if (!children)
    return 0;
  PetscCall(gather_members(children, coarser.tree_count, &merged->members));
  connectivity_reset(&merged->links);
  merged->links = coarser;
  return PetscFree(children);
}

/* A cube of boxes is a graded box, whose kernels are faster. Boxes are never turned. */
static void grade_if_boxes(const struct Members *members, int32_t index, TreeGeometry *tree) {
  const Member *items = members->items + (ptrdiff_t)index * members_in_tree(members);
  for (int i = 0; i < members_in_tree(members); i++)
    if (!members->cells[items[i].cell].is_box)
      return;
  const int along = members->along;
  const double *planes[3] = {NULL};
  for (int axis = 0, stride = 1; axis < members->dimensions; axis++, stride *= along) {
    double *own = members->planes + (3 * (ptrdiff_t)index + axis) * (along + 1);
    for (int i = 0; i < along; i++)
      own[i] = members->cells[items[(ptrdiff_t)i * stride].cell].corners[0][axis];
    own[along] = tree->corners[7][axis];
    planes[axis] = own;
  }
  tree->is_box = true;
  tree_grade(tree, along, planes);
}

static void shape_tree(const struct Members *members, int32_t index, TreeGeometry *tree) {
  *tree = (TreeGeometry){.label = members->cells[member_at_corner(members, index, 0)->cell].label};
  for (int corner = 0; corner < 8; corner++) {
    const Member *member = member_at_corner(members, index, corner);
    memcpy(tree->corners[corner], members->cells[member->cell].corners[member->corners[corner]],
           sizeof(Vector3));
  }
  grade_if_boxes(members, index, tree);
}

/* The mesh's trees become the members' cells. */
static PetscErrorCode replace_trees(Merged *merged, CoarseMesh *mesh) {
  const int32_t count = merged->links.tree_count;
  struct Members *members;
  PetscCall(PetscNew(&members));
  *members = merged->members;
  members->cells = mesh->geometry->trees;
  PetscCall(PetscMalloc1(3 * (size_t)count * (members->along + 1), &members->planes));
  PetscCall(PetscMalloc1(count, &mesh->geometry->trees));
  int32_t(*boundaries)[6], (*sheets)[6], *parts;
  PetscCall(PetscMalloc1(count, &boundaries));
  PetscCall(PetscMalloc1(count, &sheets));
  PetscCall(PetscMalloc1(count, &parts));
  for (int32_t tree = 0; tree < count; tree++) {
    shape_tree(members, tree, &mesh->geometry->trees[tree]);
    parts[tree] = mesh->part_of_tree[member_at_corner(members, tree, 0)->cell];
    for (int face = 0; face < 6; face++) {
      const int32_t side = cell_side(members, tree, face);
      boundaries[tree][face] = mesh->face_boundary[side / 6][side % 6];
      sheets[tree][face] = mesh->face_sheet[side / 6][side % 6];
    }
  }
  PetscCall(PetscFree(mesh->face_boundary));
  PetscCall(PetscFree(mesh->face_sheet));
  PetscCall(PetscFree(mesh->part_of_tree));
  connectivity_reset(&mesh->connectivity);
  connectivity_reset(&mesh->in_plane);
  mesh->face_boundary = boundaries;
  mesh->face_sheet = sheets;
  mesh->part_of_tree = parts;
  mesh->connectivity = merged->links;
  mesh->geometry->members = members;
  mesh->tree_count = count;
  mesh->depth += __builtin_ctz((unsigned)members->along);
  return coarse_mesh_find_joints(mesh);
}

PetscErrorCode merge_patches(CoarseMesh *mesh, int depth, int32_t fewest_trees) {
  const int32_t count = mesh->tree_count;
  int levels = PetscMin(depth - mesh->depth, __builtin_ctz((unsigned)count) / mesh->dimensions);
  while (levels > 0 && count >> mesh->dimensions * levels < fewest_trees)
    levels--;
  if (levels <= 0)
    return 0;
  Merged merged = {.members = {.dimensions = mesh->dimensions, .along = 1, .cell_count = count}};
  PetscCall(PetscMalloc1(count, &merged.members.items));
  for (int32_t cell = 0; cell < count; cell++)
    merged.members.items[cell] = (Member){cell, {0, 1, 2, 3, 4, 5, 6, 7}};
  for (bool has_merged = true; has_merged && levels > 0; levels--)
    PetscCall(merge_once(mesh, &merged, &has_merged));
  return merged.members.along > 1 ? replace_trees(&merged, mesh) : PetscFree(merged.members.items);
}
