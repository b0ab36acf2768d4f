/* A cube within a tree. In 2D it is a square, whose third position is zero. */
#ifndef OCTAFLOW_FOREST_LEAF_H
#define OCTAFLOW_FOREST_LEAF_H

#include "forest/dimension.h"
#include <stdint.h>

enum { MAX_LEAF_LEVEL = 18 };

typedef struct {
  int32_t tree, level;
  int32_t position[3]; /* within the tree, in units of the leaf's own edge */
} Leaf;

static inline Leaf leaf_parent(const Leaf *leaf) {
  return (Leaf){leaf->tree,
                leaf->level - 1,
                {leaf->position[0] / 2, leaf->position[1] / 2, leaf->position[2] / 2}};
}

#endif
