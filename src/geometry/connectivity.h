/* Which trees share a face, an edge or a corner. A side is 6 * tree + face. The arrays are laid
 * out as p4est's, so that the forest needs no copy. */
#ifndef OCTAFLOW_GEOMETRY_CONNECTIVITY_H
#define OCTAFLOW_GEOMETRY_CONNECTIVITY_H

#include "base/error.h"

enum { NO_JOINT = -1 };

/* The edges or the corners of all trees. A joint is one that trees share. */
typedef struct {
  int per_tree;
  int32_t count;
  int32_t *of_tree; /* the joint at per_tree * tree + number, or NO_JOINT */
  /* The members of joint j are those from first_member[j] to first_member[j + 1]. */
  int32_t *first_member, *member_trees;
  int8_t *member_codes; /* a corner, an edge, or 12 + an edge that runs against the joint */
} Joints;

typedef struct {
  int32_t tree_count;
  int32_t *tree_to_tree; /* of each side; an open one is its own neighbour */
  int8_t *tree_to_face;  /* the neighbour's face + 6 * the orientation of cube.h */
  Joints edges, corners;
} Connectivity;

/* All sides start open. */
PetscErrorCode connectivity_init(Connectivity *links, int32_t tree_count);

void connectivity_reset(Connectivity *links);

void connectivity_join(Connectivity *links, int32_t side, int32_t other, int orientation);

/* Call after the last join. Trees share an edge or a corner if a chain of joined faces leads around
 * it from one to the other. Node numbers cannot tell that when a periodic mesh is one or two cells
 * across, which is why p4est's own completion is of no use here. */
PetscErrorCode connectivity_find_joints(Connectivity *links);

/* For one layer of prisms along z: the links of their quadrilaterals, as p4est has them in 2D. A
 * side is then 4 * tree + face, and there are no edges. */
PetscErrorCode connectivity_flatten(const Connectivity *links, Connectivity *flat);

/* The neighbour's corner that meets this corner of the tree across a joined side. */
int connectivity_corner_across(const Connectivity *links, int32_t side, int corner);

static inline bool connectivity_is_open(const Connectivity *links, int32_t side) {
  return links->tree_to_tree[side] == side / 6 && links->tree_to_face[side] == side % 6;
}

#endif
