/* Moves the surface nodes of a batch between the skeleton and a plane.
 *
 * A strip is a line of block - 1 surface nodes within a plane, from one edge of the block to the
 * next. The skeleton keeps it in one piece with a zero after it, so a transposition moves the
 * strips of all lanes at once. Only a plane's corners, and the strips that hang or that a turned
 * neighbour has numbered, go node by node. Blocks narrower than a vector have no strips. */
#ifndef OCTAFLOW_FEM_LAYOUT_SURFACE_H
#define OCTAFLOW_FEM_LAYOUT_SURFACE_H

#include "fem/lanes.h"

/* Gives the blocks that are worth it their own copies of a function, whose loops then unroll. */
#define FOR_LARGE_BLOCK(block, function, ...)                                                      \
  ((block) == 16  ? function(16, __VA_ARGS__)                                                      \
   : (block) == 8 ? function(8, __VA_ARGS__)                                                       \
                  : function(block, __VA_ARGS__))

/* A strip, or with a stride of zero a single node. */
typedef struct {
  int position, stride; /* in the plane */
  int surface_node, surface_stride;
} Piece;

/* The same for all batches. In each plane the strips come first, and of them those along x. */
typedef struct {
  int block, surface_size;
  int count, *plane_starts;
  Piece *pieces;
} SurfaceLayout;

typedef struct {
  int32_t position; /* node in the plane * LANES + lane */
  int32_t node;
} StrayNode;

enum { SURFACE_LOOK_AHEAD = 8 }; /* pieces; `firsts` ends with as many of zeros */

typedef struct {
  const SurfaceLayout *layout; /* borrowed */
  int32_t skeleton_size;
  int32_t spare_strip;   /* stands in for those that are not in one piece */
  int32_t *firsts;       /* skeleton nodes by batch, piece and lane */
  StrayNode *strays;     /* the nodes of the strips that are not in one piece */
  int32_t *stray_starts; /* by batch and z */
} SurfaceMap;

PetscErrorCode surface_layout_create(int block, const int *surface_of_node, SurfaceLayout *layout);
void surface_layout_destroy(SurfaceLayout *layout);

/* A table holds skeleton nodes by batch, surface node and lane. */

enum { SURFACE_UNSEEN = -1 };

/* Numbers the skeleton in the order in which the sweeps meet it, strips first. On entry the table
 * holds numbers below `old_count`, and SURFACE_UNSEEN in empty lanes, which get the spare. */
PetscErrorCode surface_renumber(const SurfaceLayout *layout, int32_t batch_count, int32_t *table,
                                int32_t old_count, int32_t **renumbered, int32_t *skeleton_size);

PetscErrorCode surface_map_create(const SurfaceLayout *layout, int32_t batch_count,
                                  const int32_t *table, int32_t skeleton_size, SurfaceMap *map);
void surface_map_destroy(SurfaceMap *map);

/* One node of each lane. A loop that fills the vector would make each lane wait for the last. */
KERNEL_INLINE Lanes surface_gather(const double *skeleton, const int32_t nodes[LANES]) {
#define PAIR(lane) skeleton[nodes[lane]], skeleton[nodes[(lane) + 1]]
#if LANES == 8
  return (Lanes){PAIR(0), PAIR(2), PAIR(4), PAIR(6)};
#elif LANES == 4
  return (Lanes){PAIR(0), PAIR(2)};
#else
  return (Lanes){PAIR(0)};
#endif
#undef PAIR
}

KERNEL_INLINE void surface_scatter(const Lanes *values, const int32_t nodes[LANES],
                                   double *skeleton) {
  UNROLLED for (int lane = 0; lane < LANES; lane++) skeleton[nodes[lane]] +=
      ((const double *)values)[lane];
}

/* plane = skeleton + factor * addend on the surface. The addend may be NULL. */
void surface_read(const SurfaceMap *map, int32_t batch, int z, const double *skeleton,
                  const double *addend, double factor, Lanes *plane);

void surface_add(const SurfaceMap *map, int32_t batch, int z, const Lanes *plane, double *skeleton);

#endif
