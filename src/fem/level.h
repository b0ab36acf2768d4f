/* The nodes of the forest at one block size, and where a field keeps them.
 *
 * A field starts with the nodes inside the blocks, batch after batch with the lanes interleaved,
 * which need no indices. The skeleton follows: the nodes on the blocks' surfaces, each once. Its
 * last entries are spares that take the writes of empty lanes. Unused entries are always zero.
 *
 * Each node has one home: the first leaf along the curve that has it on a face which does not hang.
 * A node whose home is on another rank is a ghost. In the owned form of a field, which PETSc gets,
 * the ghosts are zero, so that norms and dot products count each node once. */
#ifndef OCTAFLOW_FEM_LEVEL_H
#define OCTAFLOW_FEM_LEVEL_H

#include "fem/batch.h"
#include "fem/halo.h"
#include "fem/surface.h"

/* A value of a plane that is the mean of four skeleton nodes, some perhaps the same. */
typedef struct {
  int32_t position; /* node in the plane * LANES + lane */
  int32_t sources[4];
} HangingNode;

typedef struct {
  const Batches *batches; /* borrowed */
  int depth;              /* 0 on the finest level */
  int block, side;        /* side: block + 1 */
  int32_t size, skeleton_start, skeleton_size;

  int surface_size;     /* nodes on a block's surface */
  int *surface_nodes;   /* their places in the block, rising */
  int *surface_of_node; /* the inverse; -1 inside */
  int *plane_starts;    /* side + 1 starts in surface_nodes, one for each z */
  int *plane_positions; /* their places in their planes */
  int32_t *numbers;     /* skeleton nodes by batch, surface node and lane, as ForestNodes has it */
  int32_t *sources;     /* the same, with the coinciding node on hanging faces, or the spare */
  int32_t *homes;       /* the same, with the spare where the node has its home elsewhere */
  HangingNode *hanging; /* by batch, z and lane */
  int32_t *hanging_starts;

  SurfaceLayout layout;
  SurfaceMap source_map, home_map; /* those two tables, as the sweeps read them */

  Halo halo; /* indexes the skeleton, as do the ghosts */
  int32_t ghost_count, *ghosts;

  Lanes *planes; /* work space of the sweeps */
  double *sums;
} Level;

/* Collective. */
PetscErrorCode level_create(const Forest *forest, const ForestNodes *nodes, const Batches *batches,
                            Level *level);

/* The level with every other node. */
PetscErrorCode level_coarsen(const Level *fine, Level *coarse);

void level_destroy(Level *level);

/* A field of zeros, to be released with free. */
PetscErrorCode level_new_field(const Level *level, double **field);

/* The four entries of a field, some perhaps the same, whose mean is the given node of a leaf. */
void level_node_sources(const Level *level, int32_t leaf, int node, int32_t sources[4]);

KERNEL_INLINE double level_mean_of_sources(const double *values, const int32_t sources[4]) {
  return 0.25 *
         ((values[sources[0]] + values[sources[1]]) + (values[sources[2]] + values[sources[3]]));
}

/* Turns a field into its owned form. */
void level_clear_ghosts(const Level *level, double *field);

/* Collective. Gives the ghosts the values at their homes. */
void level_fill_ghosts(const Level *level, int count, double *const *fields);

/* Where the inner nodes of a row of a batch start in a field, in units of Lanes. */
static inline size_t level_row_start(const Level *level, int32_t batch, int y, int z) {
  const size_t inner = (size_t)level->block - 1;
  return ((batch * inner + (size_t)z - 1) * inner + (size_t)y - 1) * inner;
}

/* Where a surface node of the leaf in a slot stands in numbers, sources and homes. */
static inline size_t level_table_entry(const Level *level, int32_t slot, int surface_node) {
  return ((size_t)(slot / LANES) * level->surface_size + surface_node) * LANES + slot % LANES;
}

/* The starts in `hanging` of a plane's lanes, followed by the plane's end. */
static inline const int32_t *level_hanging_starts(const Level *level, int32_t batch, int z) {
  return level->hanging_starts + ((size_t)batch * level->side + z) * LANES;
}

static inline void level_node_indices(const Level *level, int node, int indices[3]) {
  indices[0] = node % level->side;
  indices[1] = node / level->side % level->side;
  indices[2] = node / level->side / level->side;
}

#endif
