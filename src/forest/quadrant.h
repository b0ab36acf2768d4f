/* Between a leaf and p4est's form of it. Private to this folder. */
#ifndef OCTAFLOW_FOREST_QUADRANT_H
#define OCTAFLOW_FOREST_QUADRANT_H

#include "forest/leaf.h"
#include <p8est.h>

static inline Leaf forest_leaf_of_quadrant(p4est_topidx_t tree, const p8est_quadrant_t *quadrant) {
  const int shift = P8EST_MAXLEVEL - quadrant->level;
  return (Leaf){
      tree, quadrant->level, {quadrant->x >> shift, quadrant->y >> shift, quadrant->z >> shift}};
}

static inline p8est_quadrant_t forest_quadrant_of_leaf(const Leaf *leaf) {
  const int shift = P8EST_MAXLEVEL - leaf->level;
  p8est_quadrant_t quadrant;
  memset(&quadrant, 0, sizeof quadrant);
  quadrant.x = leaf->position[0] << shift;
  quadrant.y = leaf->position[1] << shift;
  quadrant.z = leaf->position[2] << shift;
  quadrant.level = (int8_t)leaf->level;
  return quadrant;
}

#endif
