/* The nodes on the two sides of a sector. Each side has its own entry for such a node, so a leaf
 * reads a vector in the axes of space, as it does anywhere. The halo combines the two entries like
 * those of two ranks, which is all that a scalar needs. A vector or a tensor is turned to the side
 * of the node's home before that, and back after it. On the axis, only the part is kept that the
 * rotation leaves as it is. */
#ifndef OCTAFLOW_FEM_LAYOUT_SEAM_H
#define OCTAFLOW_FEM_LAYOUT_SEAM_H

#include "fem/layout/halo.h"

typedef struct {
  int32_t node;
  double cosine, sine; /* of the rotation from its home; both zero on the axis */
} SeamNode;

typedef struct {
  const Sector *sector; /* NULL on all ranks if the mesh is none */
  int32_t count;
  SeamNode *nodes; /* those on the axis, and those on the side away from their homes */
} Seam;

typedef enum { SEAM_TO_HOME = -1, SEAM_FROM_HOME = 1 } SeamWay;

/* Collective. Gives the two sides their own numbers, and lists the twins among the nodes. */
PetscErrorCode seam_create(const Forest *forest, ForestNodes *nodes, Seam *seam);
void seam_destroy(Seam *seam);

static inline bool seam_node_is_on_axis(const SeamNode *node) {
  return node->cosine == 0 && node->sine == 0;
}

/* These take arrays over the skeleton, of DIM components. A symmetric tensor may name an array
 * twice. A point whose first coordinate is not finite is left alone. */
void seam_turn_vector(const Seam *seam, SeamWay way, double *const vector[]);
void seam_turn_tensor(const Seam *seam, SeamWay way, double *tensor[3][3]);
void seam_turn_points(const Seam *seam, SeamWay way, double *const points[]);

#endif
