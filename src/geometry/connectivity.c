#include "geometry/connectivity.h"

#include "geometry/cube.h"

enum { UNSEEN = -2 };

PetscErrorCode connectivity_init(Connectivity *links, int32_t tree_count) {
  const int32_t side_count = 6 * tree_count;
  *links = (Connectivity){.tree_count = tree_count};
  PetscCall(PetscMalloc2(side_count, &links->tree_to_tree, side_count, &links->tree_to_face));
  for (int32_t side = 0; side < side_count; side++)
    connectivity_join(links, side, side, 0);
  return 0;
}

static void free_joints(Joints *joints) {
  (void)PetscFree4(joints->of_tree, joints->first_member, joints->member_trees,
                   joints->member_codes);
}

void connectivity_reset(Connectivity *links) {
  (void)PetscFree2(links->tree_to_tree, links->tree_to_face);
  free_joints(&links->edges);
  free_joints(&links->corners);
}

void connectivity_join(Connectivity *links, int32_t side, int32_t other, int orientation) {
  links->tree_to_tree[side] = other / 6;
  links->tree_to_tree[other] = side / 6;
  links->tree_to_face[side] = (int8_t)(other % 6 + 6 * orientation);
  links->tree_to_face[other] = (int8_t)(side % 6 + 6 * orientation);
}

int connectivity_corner_across(const Connectivity *links, int32_t side, int corner) {
  const int face = side % 6, other_face = links->tree_to_face[side] % 6;
  const int orientation = links->tree_to_face[side] / 6;
  return FACE_CORNERS[other_face][cube_meeting_corner(face, other_face, orientation,
                                                      cube_corner_in_face(corner, face))];
}

/* Adds to the joint that follows the complete ones. */
static void add_member(Joints *joints, int32_t tree, int code) {
  int32_t *joint = &joints->of_tree[joints->per_tree * tree + code % joints->per_tree];
  if (*joint != UNSEEN)
    return;
  *joint = joints->count;
  const int32_t member = joints->first_member[joints->count + 1]++;
  joints->member_trees[member] = tree;
  joints->member_codes[member] = (int8_t)code;
}

static int edge_across(const Connectivity *links, int32_t side, int code) {
  const int *corners = EDGE_CORNERS[code % 12], reversed = code / 12;
  const int start = connectivity_corner_across(links, side, corners[reversed]);
  const int end = connectivity_corner_across(links, side, corners[1 - reversed]);
  return cube_edge_between(start, end) + (start > end ? 12 : 0);
}

static void add_neighbours(const Connectivity *links, Joints *joints, int32_t tree, int code) {
  const bool is_edge = joints->per_tree == 12;
  for (int index = 0; index < (is_edge ? 2 : 3); index++) {
    const int32_t side =
        6 * tree + (is_edge ? EDGE_FACES[code % 12][index] : CORNER_FACES[code][index]);
    if (!connectivity_is_open(links, side))
      add_member(joints, links->tree_to_tree[side],
                 is_edge ? edge_across(links, side, code)
                         : connectivity_corner_across(links, side, code));
  }
}

static PetscErrorCode find_joints(const Connectivity *links, int per_tree, Joints *joints) {
  const int32_t total = per_tree * links->tree_count;
  *joints = (Joints){.per_tree = per_tree};
  PetscCall(PetscMalloc4(total, &joints->of_tree, total / 2 + 2, &joints->first_member, total,
                         &joints->member_trees, total, &joints->member_codes));
  for (int32_t index = 0; index < total; index++)
    joints->of_tree[index] = UNSEEN;
  joints->first_member[0] = 0;
  for (int32_t index = 0; index < total; index++) {
    const int32_t first = joints->first_member[joints->count];
    int32_t *end = &joints->first_member[joints->count + 1];
    *end = first;
    add_member(joints, index / per_tree, index % per_tree);
    for (int32_t member = first; member < *end; member++)
      add_neighbours(links, joints, joints->member_trees[member], joints->member_codes[member]);
    if (*end == first + 1)
      joints->of_tree[index] = NO_JOINT;
    else if (*end > first)
      joints->count++;
  }
  return 0;
}

PetscErrorCode connectivity_find_joints(Connectivity *links) {
  PetscCall(find_joints(links, 12, &links->edges));
  return find_joints(links, 8, &links->corners);
}

/* A corner of a quadrilateral is an edge of its prism: one of the last four. */
static PetscErrorCode flatten_joints(const Joints *edges, int32_t tree_count, Joints *corners) {
  enum { FIRST_UPRIGHT_EDGE = 8 };
  const int32_t total = 4 * tree_count;
  *corners = (Joints){.per_tree = 4};
  PetscCall(PetscMalloc4(total, &corners->of_tree, total / 2 + 2, &corners->first_member, total,
                         &corners->member_trees, total, &corners->member_codes));
  for (int32_t index = 0; index < total; index++)
    corners->of_tree[index] = UNSEEN;
  corners->first_member[0] = 0;
  for (int32_t index = 0; index < total; index++) {
    const int32_t joint = edges->of_tree[12 * (index / 4) + FIRST_UPRIGHT_EDGE + index % 4];
    if (joint == NO_JOINT)
      corners->of_tree[index] = NO_JOINT;
    if (corners->of_tree[index] != UNSEEN)
      continue;
    corners->first_member[corners->count + 1] = corners->first_member[corners->count];
    for (int32_t member = edges->first_member[joint]; member < edges->first_member[joint + 1];
         member++)
      add_member(corners, edges->member_trees[member], edges->member_codes[member] % 4);
    corners->count++;
  }
  return 0;
}

PetscErrorCode connectivity_flatten(const Connectivity *links, Connectivity *flat) {
  const int32_t count = links->tree_count;
  *flat = (Connectivity){.tree_count = count};
  PetscCall(PetscMalloc2(4 * count, &flat->tree_to_tree, 4 * count, &flat->tree_to_face));
  for (int32_t index = 0; index < 4 * count; index++) {
    const int32_t face = index % 4, side = 6 * (index / 4) + face;
    const int other_face = links->tree_to_face[side] % 6;
    const bool is_reversed = !connectivity_is_open(links, side) &&
                             connectivity_corner_across(links, side, FACE_CORNERS[face][0]) !=
                                 FACE_CORNERS[other_face][0];
    flat->tree_to_tree[index] = links->tree_to_tree[side];
    flat->tree_to_face[index] = (int8_t)(other_face + 4 * is_reversed);
  }
  return flatten_joints(&links->edges, count, &flat->corners);
}
