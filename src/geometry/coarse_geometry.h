/* The shapes of a coarse mesh's trees. Private to this folder. */
#ifndef OCTAFLOW_GEOMETRY_COARSE_GEOMETRY_H
#define OCTAFLOW_GEOMETRY_COARSE_GEOMETRY_H

#include "base/shared_block.h"
#include "geometry/members.h"
#include "geometry/packed_trees.h"

struct CoarseGeometry {
  int32_t split_counts[CELL_KIND_COUNT]; /* the file's cells, if they were split */
  struct Members *members;               /* NULL unless merge_patches made the trees */
  bool has_lost_labels;                  /* merge_boxes keeps only that of each tree's first cell */
  /* While one rank builds the mesh: */
  TreeGeometry *trees;
  double *planes[3]; /* what those of the trees point into */
  /* Once all ranks have it. The block holds all the mesh's arrays. */
  SharedBlock block;
  void *packed[PACKED_LISTS]; /* the trees, and then the members' cells */
  int32_t first_cell;
  uint64_t fingerprint;
  bool is_graded;
};

/* A tree of a mesh in either state. It may be put into `room`. */
static inline const TreeGeometry *geometry_tree(const struct CoarseGeometry *geometry, int32_t tree,
                                                TreeGeometry *room) {
  if (geometry->trees)
    return &geometry->trees[tree];
  tree_unpack(geometry->packed, tree, room);
  return room;
}

/* Likewise for one of the members' cells. */
static inline const TreeGeometry *geometry_cell(const struct CoarseGeometry *geometry, int32_t cell,
                                                TreeGeometry *room) {
  if (geometry->trees)
    return &geometry->members->cells[cell];
  tree_unpack(geometry->packed, geometry->first_cell + cell, room);
  return room;
}

/* While the mesh is built. */
static inline bool geometry_was_split(const struct CoarseGeometry *geometry) {
  return geometry->trees[0].middle_corners != 0;
}

/* Frees what packing replaces. */
void geometry_release_trees(struct CoarseGeometry *geometry, int32_t tree_count);

#endif
