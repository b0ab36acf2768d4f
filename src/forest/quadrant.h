/* Between a leaf and p4est's form of it. Private to this folder. */
#ifndef OCTAFLOW_FOREST_QUADRANT_H
#define OCTAFLOW_FOREST_QUADRANT_H

#include "forest/leaf.h"
#include "forest/p4est_names.h"

static inline Leaf forest_leaf_of_quadrant(p4est_topidx_t tree, const p4est_quadrant_t *quadrant) {
  const int shift = P4EST_MAXLEVEL - quadrant->level;
  Leaf leaf = {tree, quadrant->level, {quadrant->x >> shift, quadrant->y >> shift, 0}};
#if DIM == 3
  leaf.position[2] = quadrant->z >> shift;
#endif
  return leaf;
}

static inline p4est_quadrant_t forest_quadrant_of_leaf(const Leaf *leaf) {
  const int shift = P4EST_MAXLEVEL - leaf->level;
  p4est_quadrant_t quadrant;
  memset(&quadrant, 0, sizeof quadrant);
  quadrant.x = leaf->position[0] << shift;
  quadrant.y = leaf->position[1] << shift;
#if DIM == 3
  quadrant.z = leaf->position[2] << shift;
#endif
  quadrant.level = (int8_t)leaf->level;
  return quadrant;
}

#endif
