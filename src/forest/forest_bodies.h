/* Where a leaf lies with respect to the mesh's immersed bodies. Without any, both are false. */
#ifndef OCTAFLOW_FOREST_FOREST_BODIES_H
#define OCTAFLOW_FOREST_FOREST_BODIES_H

#include "forest/forest.h"

/* Whether the leaf is at the wall of a body that wants it finer. */
bool forest_bodies_split(const Forest *forest, const Leaf *leaf);

/* Whether it lies in the solid, clear of the fluid. */
bool forest_bodies_bury(const Forest *forest, const Leaf *leaf);

#endif
