#include "fem/assembly.h"

#include "base/gathering.h"
#include "base/ranks.h"
#include "fem/graded/spacing.h"
#include "fem/kernels/cell.h"
#include "fem/kernels/stencil.h"
#include "fem/layout/sweep.h"

enum { NO_ROW = -1, NEIGHBOURS = IN_BLOCK(3), CENTRE = NEIGHBOURS / 2 };

/* The rows that a node of a leaf contributes to, in equal shares. */
typedef struct {
  int count;
  double share;
  PetscInt rows[4];
} NodeRows;

static void find_rows(const Assembly *assembly, int32_t leaf, int node, NodeRows *found) {
  NodeSources sources;
  level_node_sources(assembly->level, level_node_ref(assembly->level, leaf, node), &sources);
  *found = (NodeRows){.share = sources.weights[0]};
  for (int i = 0; i < sources.count; i++)
    if (assembly->numbers[sources.entries[i]] >= 0)
      found->rows[found->count++] = (PetscInt)assembly->numbers[sources.entries[i]];
}

/* The list of the matrix's terms. Any of the arrays may be absent; the order is always the same. */
typedef struct {
  PetscInt count, *rows, *columns;
  double *values;
} Terms;

static void add_term(Terms *terms, PetscInt row, PetscInt column, double value) {
  if (terms->rows) {
    terms->rows[terms->count] = row;
    terms->columns[terms->count] = column;
  }
  if (terms->values)
    terms->values[terms->count] = value;
  terms->count++;
}

/* Within a stencil, from one corner of a cell to another. */
KERNEL_INLINE int stencil_step(int a, int b) {
  return (b & 1) - (a & 1) + 3 * ((b >> 1 & 1) - (a >> 1 & 1)) + 9 * ((b >> 2) - (a >> 2));
}

static void list_leaf_terms(const Assembly *assembly, int32_t leaf, int lane, NodeRows *nodes,
                            Terms *terms) {
  const int side = assembly->level->side;
  for (int node = 0; node < IN_BLOCK(side); node++)
    find_rows(assembly, leaf, node, &nodes[node]);
  for (int node = 0, at[3]; node < IN_BLOCK(side); node++) {
    level_node_indices(assembly->level, node, at);
    const NodeRows *test = &nodes[node];
    const Lanes *stencil = assembly->stencils + NEIGHBOURS * (ptrdiff_t)node + CENTRE;
    for (int dz = -(at[2] > 0); dz <= (at[2] < ALONG_Z(side) - 1); dz++)
      for (int dy = -(at[1] > 0); dy <= (at[1] < side - 1); dy++)
        for (int dx = -(at[0] > 0); dx <= (at[0] < side - 1); dx++) {
          const NodeRows *trial = &nodes[node + dx + side * (dy + side * dz)];
          const double value = test->share * trial->share * stencil[dx + 3 * dy + 9 * dz][lane];
          for (int i = 0; i < test->count; i++)
            for (int j = 0; j < trial->count; j++)
              add_term(terms, test->rows[i], trial->rows[j], value);
        }
  }
}

/* Replaces the corners' rows by their places in a list that has each once, and gives its length. */
static int list_rows_once(NodeRows corners[CORNERS], PetscInt *rows) {
  int count = 0;
  for (int corner = 0; corner < CORNERS; corner++)
    for (int i = 0; i < corners[corner].count; i++) {
      int place = 0;
      rows[count] = corners[corner].rows[i];
      while (rows[place] != rows[count])
        place++;
      count += place == count;
      corners[corner].rows[i] = place;
    }
  return count;
}

/* The same for a block of one cell. Its hanging corners would repeat a few terms many times, and
 * PETSc sorts them all. */
static void list_cell_terms(const Assembly *assembly, int32_t leaf, int lane, NodeRows *corners,
                            Terms *terms) {
  enum { MOST_ROWS = 4 * CORNERS };
  PetscInt rows[MOST_ROWS];
  double sums[MOST_ROWS][MOST_ROWS];
  for (int corner = 0; corner < CORNERS; corner++)
    find_rows(assembly, leaf, corner, &corners[corner]);
  const int count = list_rows_once(corners, rows);
  for (int i = 0; i < count; i++)
    memset(sums[i], 0, count * sizeof(double));
  for (ptrdiff_t a = 0; a < CORNERS && terms->values; a++)
    for (int b = 0; b < CORNERS; b++) {
      const double value =
          corners[a].share * corners[b].share *
          assembly->stencils[NEIGHBOURS * a + CENTRE + stencil_step((int)a, b)][lane];
      for (int i = 0; i < corners[a].count; i++)
        for (int j = 0; j < corners[b].count; j++)
          sums[corners[a].rows[i]][corners[b].rows[j]] += value;
    }
  for (int i = 0; i < count; i++)
    for (int j = 0; j < count; j++)
      add_term(terms, rows[i], rows[j], sums[i][j]);
}

typedef void (*BatchStencils)(const Assembly *assembly, int32_t batch, const void *context);

static PetscErrorCode list_terms(const Assembly *assembly, BatchStencils fill, const void *context,
                                 const double *diagonal, Terms *terms) {
  const Level *level = assembly->level;
  const size_t block_nodes = (size_t)IN_BLOCK(level->side);
  NodeRows *nodes;
  PetscCall(PetscMalloc1(block_nodes, &nodes));
  for (int32_t index = 0; index < level->batches->count; index++) {
    if (fill) {
      memset(assembly->stencils, 0, NEIGHBOURS * block_nodes * sizeof(Lanes));
      fill(assembly, index, context);
    }
    const Batch *batch = &level->batches->items[index];
    for (int lane = 0; lane < LANES && batch->leaves[lane] != NO_LEAF; lane++)
      (level->block == 1 ? list_cell_terms : list_leaf_terms)(assembly, batch->leaves[lane], lane,
                                                              nodes, terms);
  }
  PetscInt first;
  PetscCall(MatGetOwnershipRange(assembly->matrix, &first, NULL));
  for (int32_t i = 0; i < level->size && !assembly->is_gathered; i++) {
    const bool is_owned = assembly->numbers[i] == first + i;
    add_term(terms, first + i, first + i, !is_owned ? 1 : diagonal ? diagonal[i] : 0);
  }
  return PetscFree(nodes);
}

/* `count` gets that of this rank's rows. */
static PetscErrorCode number_rows(Assembly *assembly, const double *is_free, PetscInt *count) {
  const Level *level = assembly->level;
  PetscCall(level_new_field(level, &assembly->numbers));
  double *numbers = assembly->numbers;
  Lanes *plane = sweep_spare_plane(level);
  for (int32_t batch = 0; batch < level->batches->count; batch++) {
    for (int node = 0; node < level->side * level->side; node++)
      plane[node] = batch_filled_lanes(&level->batches->items[batch]);
    for (int z = 0; z < level_plane_count(level); z++)
      sweep_add_to_homes(level, batch, z, plane, numbers);
  }
  *count = 0;
  for (int32_t i = 0; i < level->size; i++) {
    const bool is_row = numbers[i] != 0 && (!is_free || is_free[i] != 0);
    numbers[i] = is_row ? *count - NO_ROW : 0;
    *count += is_row || !assembly->is_gathered;
  }
  const double first = (double)share_of_count(assembly->space->comm, *count).first;
  for (int32_t i = 0; i < level->size; i++)
    numbers[i] += numbers[i] > 0 ? first : 0;
  level_fill_ghosts(level, 1, &numbers);
  for (int32_t i = 0; i < level->size; i++)
    numbers[i] += NO_ROW;
  return 0;
}

static PetscErrorCode create_matrix(Assembly *assembly, PetscInt rows) {
  PetscCall(MatCreateAIJ(assembly->space->comm, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, 0,
                         NULL, 0, NULL, &assembly->matrix));
  const size_t side = (size_t)assembly->level->side;
  PetscCall(lanes_allocate(NEIGHBOURS * IN_BLOCK(side) * sizeof(Lanes), &assembly->stencils));
  Terms counted = {0}, pattern = {0};
  PetscCall(list_terms(assembly, NULL, NULL, NULL, &counted));
  PetscCall(PetscMalloc2(counted.count, &pattern.rows, counted.count, &pattern.columns));
  PetscCall(list_terms(assembly, NULL, NULL, NULL, &pattern));
  PetscCall(MatSetPreallocationCOO(assembly->matrix, pattern.count, pattern.rows, pattern.columns));
  PetscCall(PetscFree2(pattern.rows, pattern.columns));
  return PetscMalloc1(counted.count, &assembly->values);
}

PetscErrorCode assembly_create(const Space *space, int depth, const double *is_free,
                               Assembly *assembly) {
  *assembly = (Assembly){.space = space, .level = &space->levels[depth]};
  PetscInt rows;
  PetscCall(number_rows(assembly, is_free, &rows));
  return create_matrix(assembly, rows);
}

PetscErrorCode assembly_create_gathered(const Space *space, int depth, const double *is_free,
                                        PetscInt most_on_one_rank, Assembly *assembly) {
  *assembly = (Assembly){.space = space, .level = &space->levels[depth], .is_gathered = true};
  PetscInt rows;
  PetscCall(number_rows(assembly, is_free, &rows));
  PetscCall(gathering_count(space->comm, most_on_one_rank, IN_BLOCK(3), &rows));
  return create_matrix(assembly, rows);
}

void assembly_destroy(Assembly *assembly) {
  (void)MatDestroy(&assembly->matrix);
  (void)PetscFree(assembly->values);
  free(assembly->numbers);
  free(assembly->stencils);
}

static PetscErrorCode set_values(Assembly *assembly, BatchStencils fill, const void *context,
                                 const double *diagonal) {
  Terms terms = {.values = assembly->values};
  PetscCall(list_terms(assembly, fill, context, diagonal, &terms));
  return MatSetValuesCOO(assembly->matrix, assembly->values, INSERT_VALUES);
}

static void add_cell(const Assembly *assembly, int first_node, const CellMatrix *matrix) {
  const int side = assembly->level->side;
  UNROLLED for (int a = 0; a < CORNERS; a++) {
    const ptrdiff_t node = first_node + (a & 1) + side * ((a >> 1 & 1) + side * (a >> 2));
    Lanes *stencil = assembly->stencils + NEIGHBOURS * node + CENTRE;
    UNROLLED for (int b = 0; b < CORNERS; b++) stencil[stencil_step(a, b)] += matrix->entries[a][b];
  }
}

static void fill_graded_stiffness(const Assembly *assembly, const Batch *batch) {
  const Level *level = assembly->level;
  Lanes *stencil = assembly->stencils;
  for (int node = 0, at[3]; node < IN_BLOCK(level->side); node++) {
    level_node_indices(level, node, at);
    Lanes mass[3][3], stiffness[3][3];
    for (int axis = 0; axis < 3; axis++) {
      const LineNode *own = batch->lines[level->depth][axis] + at[axis];
      mass[axis][0] = own[-1].next_mass;
      mass[axis][1] = own->own_mass;
      mass[axis][2] = own->next_mass;
      stiffness[axis][0] = -own[-1].conductance;
      stiffness[axis][1] = own[-1].conductance + own->conductance;
      stiffness[axis][2] = -own->conductance;
    }
    for (int i = 0; i < NEIGHBOURS; i++) {
      const int x = i % 3, y = i / 3 % 3, z = DIM == 3 ? i / 9 : 1;
      *stencil++ = stiffness[0][x] * mass[1][y] * mass[2][z] +
                   mass[0][x] * (stiffness[1][y] * mass[2][z] + mass[1][y] * stiffness[2][z]);
    }
  }
}

static void fill_stiffness(const Assembly *assembly, int32_t index, const void *unused) {
  (void)unused;
  const Level *level = assembly->level;
  const Batch *batch = &level->batches->items[index];
  const int side = level->side, nodes = IN_BLOCK(side);
  if (batch->is_graded) {
    fill_graded_stiffness(assembly, batch);
    return;
  }
  if (!batch->is_curved) {
    CellDerivatives shape[DIM];
    CellMatrix matrix;
    cell_shape_at(batch, side, 0, 0, shape);
    cell_matrix(shape, 1, NULL, &matrix);
    for (int z = 0; z < ALONG_Z(level->block); z++)
      for (int y = 0; y < level->block; y++)
        for (int x = 0; x < level->block; x++)
          add_cell(assembly, x + side * (y + side * z), &matrix);
    return;
  }
  const StencilRow *rows = batch->stencil[level->depth] + stencil_margin(side);
  for (ptrdiff_t node = 0; node < nodes; node++)
    for (int edge = 0; edge < STENCIL_EDGES; edge++) {
      const int shift = stencil_offset(edge, 0) +
                        side * (stencil_offset(edge, 1) + side * stencil_offset(edge, 2));
      const Lanes forward = lanes_widen(rows[node].edges[edge]);
      const Lanes backward = lanes_widen(rows[node - shift].edges[edge]);
      Lanes *stencil = assembly->stencils + NEIGHBOURS * node + CENTRE;
      stencil[1 + edge] = forward;
      stencil[-1 - edge] = backward;
      stencil[0] -= forward + backward;
    }
}

PetscErrorCode assembly_set_stiffness(Assembly *assembly) {
  return set_values(assembly, fill_stiffness, NULL, NULL);
}

typedef struct {
  double viscosity;
  double *const *velocity;
  Lanes *planes[3][2];
} Transport;

static void fill_transport(const Assembly *assembly, int32_t index, const void *context) {
  const Transport *transport = context;
  const Level *level = assembly->level;
  const int side = level->side;
  for (int z = 0; z < ALONG_Z(side); z++) {
    const int below = DIM == 3 ? z - 1 : 0;
    for (int j = 0; j < DIM; j++)
      sweep_read_plane(level, index, z, transport->velocity[j], transport->planes[j][z % 2]);
    for (int cell = 0; below >= 0 && cell < level->block * level->block; cell++) {
      const int node = cell % level->block + cell / level->block * side;
      CellDerivatives shape[DIM];
      Lanes velocity[3][CORNERS];
      CellMatrix matrix;
      cell_shape_at(&level->batches->items[index], side, below, node, shape);
      for (int j = 0; j < DIM; j++)
        cell_load(transport->planes[j][below % 2], transport->planes[j][z % 2], node, side,
                  velocity[j]);
      cell_matrix(shape, transport->viscosity, velocity, &matrix);
      add_cell(assembly, node + below * side * side, &matrix);
    }
  }
}

PetscErrorCode assembly_set_transport(Assembly *assembly, double viscosity,
                                      double *const velocity[3], const double *diagonal) {
  const size_t plane = (size_t)assembly->level->side * assembly->level->side;
  Transport transport = {.viscosity = viscosity, .velocity = velocity};
  Lanes *planes = NULL;
  PetscCall(lanes_allocate(6 * plane * sizeof(Lanes), &planes));
  for (int i = 0; i < 6; i++)
    transport.planes[i / 2][i % 2] = planes + i * plane;
  const PetscErrorCode code = set_values(assembly, fill_transport, &transport, diagonal);
  free(planes);
  return code;
}
