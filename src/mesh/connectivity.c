#include "mesh/connectivity.h"

#include <p8est_connectivity.h>

enum { UNSEEN = -2, UNSHARED = -1 };

/* The edges or the corners of all trees, in p4est's arrays. A joint is one that trees share. */
typedef struct {
  int per_tree;
  int32_t count, member_count;
  int32_t *of_tree, *first_member, *member_trees;
  int8_t *member_codes; /* a corner, an edge, or 12 + an edge that runs against the joint */
} Joints;

static void add_member(Joints *joints, int32_t tree, int code) {
  int32_t *joint = &joints->of_tree[joints->per_tree * tree + code % joints->per_tree];
  if (*joint != UNSEEN)
    return;
  *joint = joints->count;
  joints->member_trees[joints->member_count] = tree;
  joints->member_codes[joints->member_count++] = (int8_t)code;
}

static int edge_across(const Faces *faces, int32_t side, int code) {
  const int *corners = p8est_edge_corners[code % 12], reversed = code / 12;
  const int start = faces_corner_across(faces, side, corners[reversed]);
  const int end = faces_corner_across(faces, side, corners[1 - reversed]);
  return p8est_child_corner_edges[start][end] + (start > end ? 12 : 0);
}

static void add_neighbours(const Faces *faces, Joints *joints, int32_t tree, int code) {
  const bool is_edge = joints->per_tree == 12;
  for (int index = 0; index < (is_edge ? 2 : 3); index++) {
    const int32_t side =
        6 * tree + (is_edge ? p8est_edge_faces[code % 12][index] : p8est_corner_faces[code][index]);
    if (!faces_is_open(faces, side))
      add_member(joints, faces->tree_to_tree[side],
                 is_edge ? edge_across(faces, side, code) : faces_corner_across(faces, side, code));
  }
}

static PetscErrorCode find_joints(const Faces *faces, int per_tree, Joints *joints) {
  const int32_t total = per_tree * faces->mesh->tree_count;
  *joints = (Joints){.per_tree = per_tree};
  PetscCall(PetscMalloc4(total, &joints->of_tree, total / 2 + 1, &joints->first_member, total,
                         &joints->member_trees, total, &joints->member_codes));
  for (int32_t index = 0; index < total; index++)
    joints->of_tree[index] = UNSEEN;
  joints->first_member[0] = 0;
  for (int32_t index = 0; index < total; index++) {
    const int32_t first = joints->member_count;
    add_member(joints, index / per_tree, index % per_tree);
    for (int32_t member = first; member < joints->member_count; member++)
      add_neighbours(faces, joints, joints->member_trees[member], joints->member_codes[member]);
    if (joints->member_count == first + 1) {
      joints->of_tree[index] = UNSHARED;
      joints->member_count = first;
    } else if (joints->member_count > first) {
      joints->first_member[++joints->count] = joints->member_count;
    }
  }
  return 0;
}

static PetscErrorCode free_joints(Joints *joints) {
  return PetscFree4(joints->of_tree, joints->first_member, joints->member_trees,
                    joints->member_codes);
}

PetscErrorCode connectivity_create(const Faces *faces, struct p8est_connectivity **connectivity) {
  Joints edges, corners;
  PetscCall(find_joints(faces, 12, &edges));
  PetscCall(find_joints(faces, 8, &corners));
  *connectivity = p8est_connectivity_new_copy(
      0, faces->mesh->tree_count, edges.count, corners.count, NULL, NULL, faces->tree_to_tree,
      faces->tree_to_face, edges.of_tree, edges.first_member, edges.member_trees,
      edges.member_codes, corners.of_tree, corners.first_member, corners.member_trees,
      corners.member_codes);
  PetscCall(free_joints(&edges));
  return free_joints(&corners);
}
