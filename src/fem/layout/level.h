/* The nodes of the forest at one block size, and where a field keeps them.
 *
 * A field starts with the nodes inside the blocks, batch after batch with the lanes interleaved,
 * which need no indices. The skeleton follows: the nodes on the blocks' surfaces, each once. Its
 * last entries are spares that take the writes of empty lanes. Unused entries are always zero.
 *
 * Each node has one home: the first leaf along the curve that has it on a face which does not hang.
 * A node whose home is on another rank is a ghost. In the owned form of a field, which PETSc gets,
 * the ghosts are zero, so that norms and dot products count each node once. */
#ifndef OCTAFLOW_FEM_LAYOUT_LEVEL_H
#define OCTAFLOW_FEM_LAYOUT_LEVEL_H

#include "fem/layout/batch.h"
#include "fem/layout/halo.h"
#include "fem/layout/hanging.h"
#include "fem/layout/seam.h"
#include "fem/layout/surface.h"

/* A node of a leaf: its entry in a field or, if it hangs, ~ its index among the hanging nodes. */
typedef int32_t NodeRef;

/* The hanging nodes that are no copy of another, by batch, z and lane. */
typedef struct {
  int32_t *starts;
  int32_t *positions; /* node in the plane * LANES + lane */
  HangingRule *rules;
  int32_t *source_starts, *sources; /* skeleton nodes */
} HangingNodes;

/* A sweep has at most so many inputs and outputs, and for each it keeps some planes. */
enum { SWEEP_MAX_FIELDS = HALO_MAX_ARRAYS, PLANES_PER_FIELD = 5 };

/* A kernel on a layer has scratch space for so many planes, or arrays over an element. */
enum { SCRATCH_PLANES = 3, SCRATCH_ELEMENTS = 24 };

typedef struct {
  const Batches *batches; /* borrowed */
  const Basis *basis;
  int depth;       /* 0 on the finest level */
  int block, side; /* side: block + 1 */
  int32_t size, skeleton_start, skeleton_size;

  int surface_size;     /* nodes on a block's surface */
  int *surface_nodes;   /* their places in the block, rising */
  int *surface_of_node; /* the inverse; -1 inside */
  int *plane_starts;    /* in surface_nodes, for each z, and then the end */
  int *plane_positions; /* their places in their planes */
  int32_t *numbers;     /* skeleton nodes by batch, surface node and lane, as ForestNodes has it */
  int32_t *sources;     /* the same, with the coinciding node on hanging faces, or the spare */
  int32_t *homes;       /* the same, with the spare where the node has its home elsewhere */
  HangingNodes hanging;

  SurfaceLayout layout;
  SurfaceMap source_map, home_map; /* those two tables, as the sweeps read them */

  Halo halo; /* indexes the skeleton, as do the ghosts */
  int32_t ghost_count, *ghosts;
  Seam seam; /* of the finest level only; it indexes the skeleton too */

  Lanes *planes;           /* work space of the sweeps */
  Lanes *layers, *scratch; /* the same for those that go by layers, and for their kernels */
  double *sums;
} Level;

/* Collective. Takes the seam over. */
PetscErrorCode level_create(const Forest *forest, const ForestNodes *nodes, Seam seam,
                            const Batches *batches, Level *level);

/* The level with half as many intervals: of half the degree or, from degree 1 on, of larger cells.
 */
PetscErrorCode level_coarsen(const Level *fine, Level *coarse);

void level_destroy(Level *level);

/* A field of zeros, to be released with free. */
PetscErrorCode level_new_field(const Level *level, double **field);

NodeRef level_node_ref(const Level *level, int32_t leaf, int node);

/* The entries of a field that make up a node, some perhaps the same. */
typedef struct {
  int count;
  int32_t entries[MAX_SOURCES];
  double weights[MAX_SOURCES];
} NodeSources;

void level_node_sources(const Level *level, NodeRef ref, NodeSources *sources);

/* These two take the skeleton: a field from its skeleton_start on. */
KERNEL_INLINE double level_hanging_value(const Level *level, int32_t index,
                                         const double *skeleton) {
  const HangingNodes *hanging = &level->hanging;
  if (level->basis->degree == 1) {
    const int32_t *from = hanging->sources + 4 * (ptrdiff_t)index;
    return 0.25 *
           ((skeleton[from[0]] + skeleton[from[1]]) + (skeleton[from[2]] + skeleton[from[3]]));
  }
  const HangingRule *rule = &hanging->rules[index];
  const int32_t *from = hanging->sources + hanging->source_starts[index];
  double value = 0;
  for (int j = 0; j < rule->counts[1]; j++) {
    double row = 0;
    for (int i = 0; i < rule->counts[0]; i++)
      row += rule->weights[0][i] * skeleton[*from++];
    value += rule->weights[1][j] * row;
  }
  return value;
}

KERNEL_INLINE void level_share_out(const Level *level, int32_t index, double value,
                                   double *skeleton) {
  const HangingNodes *hanging = &level->hanging;
  if (level->basis->degree == 1) { /* two thirds of its hanging nodes have two sources, not four */
    const int32_t *to = hanging->sources + 4 * (ptrdiff_t)index;
    double share = 0.5 * value;
    if (to[0] != to[2]) {
      share *= 0.5;
      skeleton[to[2]] += share;
      skeleton[to[3]] += share;
    }
    skeleton[to[0]] += share;
    skeleton[to[1]] += share;
    return;
  }
  const HangingRule *rule = &hanging->rules[index];
  const int32_t *to = hanging->sources + hanging->source_starts[index];
  for (int j = 0; j < rule->counts[1]; j++)
    for (int i = 0; i < rule->counts[0]; i++)
      skeleton[*to++] += rule->weights[0][i] * (rule->weights[1][j] * value);
}

KERNEL_INLINE double level_node_value(const Level *level, NodeRef ref, const double *field) {
  return ref >= 0 ? field[ref] : level_hanging_value(level, ~ref, field + level->skeleton_start);
}

/* For a node on a leaf's surface. */
KERNEL_INLINE double level_surface_value(const Level *level, NodeRef ref, const double *skeleton) {
  return ref >= 0 ? skeleton[ref - level->skeleton_start]
                  : level_hanging_value(level, ~ref, skeleton);
}

KERNEL_INLINE void level_surface_add(const Level *level, NodeRef ref, double value,
                                     double *skeleton) {
  if (ref >= 0)
    skeleton[ref - level->skeleton_start] += value;
  else
    level_share_out(level, ~ref, value, skeleton);
}

/* Turns a field into its owned form. */
void level_clear_ghosts(const Level *level, double *field);

/* Collective. Gives the ghosts the values at their homes. */
void level_fill_ghosts(const Level *level, int count, double *const *fields);

/* Collective. Completes the sums of a vector, in DIM arrays over the skeleton. On a sector, this
 * and not the halo alone must combine them. */
void level_sum_vector(const Level *level, double *const skeletons[]);

static inline int level_plane_count(const Level *level) {
  return ALONG_Z(level->side);
}

/* Where the inner nodes of a row of a batch start in a field, in units of Lanes. */
static inline size_t level_row_start(const Level *level, int32_t batch, int y, int z) {
  const size_t inner = (size_t)level->block - 1;
  const size_t plane = DIM == 3 ? batch * inner + (size_t)z - 1 : (size_t)batch;
  return (plane * inner + (size_t)y - 1) * inner;
}

/* Where a surface node of the leaf in a slot stands in numbers, sources and homes. */
static inline size_t level_table_entry(const Level *level, int32_t slot, int surface_node) {
  return ((size_t)(slot / LANES) * level->surface_size + surface_node) * LANES + slot % LANES;
}

/* The starts in `hanging` of a plane's lanes, followed by the plane's end. */
static inline const int32_t *level_hanging_starts(const Level *level, int32_t batch, int z) {
  return level->hanging.starts + ((size_t)batch * level_plane_count(level) + z) * LANES;
}

/* Where a node lies along an edge of the leaf's unit cube. */
static inline double level_place(const Level *level, int index) {
  return basis_place(level->basis, level->block, index);
}

/* The distance between the planes of work space, which leaves a row and a node of zeros. */
static inline size_t level_plane_stride(const Level *level) {
  return (size_t)level->side * (level->side + 1) + 1;
}

static inline void level_node_indices(const Level *level, int node, int indices[3]) {
  indices[0] = node % level->side;
  indices[1] = node / level->side % level->side;
  indices[2] = node / level->side / level->side;
}

#endif
