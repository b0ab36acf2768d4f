/* The values move twice. For x and y, each rank takes whole planes. For z it takes columns: a few
 * vectors' width of every plane. In 2D a plane is a row along x, and the columns run along y. */
#include "linear/separable/separable_solver.h"

#include "linear/separable/modes.h"
#include <petscsf.h>

/* A product is made in tiles that fill the registers. A column is one tile wide. */
enum { TILE_ROWS = 4, TILE_WIDTH = 3, LAST = DIM - 1 };

struct SeparableSolver {
  const Space *space;
  Modes modes[DIM];
  PetscInt row_size, plane_size; /* in Lanes */
  PetscInt plane_count, column_count;
  Lanes *planes, *columns, *work;
  Lanes *plane_values; /* for each column: the sum of the eigenvalues of x and y */
  PetscSF field_to_planes, columns_to_planes;
  MPI_Datatype lanes_type;
};

/* `first` is that of this rank's even share. */
static PetscErrorCode share_out(MPI_Comm comm, PetscInt total, PetscInt *first, PetscInt *count) {
  *count = PETSC_DECIDE;
  PetscCall(PetscSplitOwnership(comm, count, &total));
  PetscCallMPI(MPI_Scan(count, first, 1, MPIU_INT, MPI_SUM, comm));
  *first -= *count;
  return 0;
}

/* `places` has for each entry its place in the planes of all ranks, plus one; or zero. */
static PetscErrorCode connect(MPI_Comm comm, PetscInt own_size, PetscInt entry_count,
                              const double *places, PetscSF *forest) {
  PetscInt *entries, *targets, count = 0;
  PetscLayout layout;
  PetscCall(PetscMalloc2(entry_count, &entries, entry_count, &targets));
  for (PetscInt i = 0; i < entry_count; i++)
    if (places[i] > 0) {
      entries[count] = i;
      targets[count++] = (PetscInt)places[i] - 1;
    }
  PetscCall(PetscLayoutCreateFromSizes(comm, own_size, PETSC_DECIDE, 1, &layout));
  PetscCall(PetscSFCreate(comm, forest));
  PetscCall(PetscSFSetGraphLayout(*forest, layout, count, entries, PETSC_COPY_VALUES, targets));
  PetscCall(PetscSFSetUp(*forest));
  PetscCall(PetscLayoutDestroy(&layout));
  return PetscFree2(entries, targets);
}

static PetscErrorCode connect_field(const Grid *grid, SeparableSolver *solver) {
  const Space *space = grid->space;
  double *places, *values;
  PetscCall(space_new_field(space, &places));
  PetscCall(PetscMalloc1(space->leaf_nodes, &values));
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    int first[3], at[3];
    grid_locate_leaf(grid, leaf, first);
    for (int node = 0; node < space->leaf_nodes; node++) {
      level_node_indices(&space->levels[0], node, at);
      for (int along = 0; along < DIM; along++)
        at[along] = grid_free_place(&grid->axes[along], first[along] + at[along]);
      const double row = (double)at[2] * solver->modes[1].padded + at[1];
      values[node] =
          at[0] < 0 || at[1] < 0 || at[2] < 0 ? 0 : 1 + at[0] + row * solver->modes[0].padded;
    }
    space_write_leaf(space, places, leaf, values);
  }
  PetscCall(connect(space->comm, solver->plane_count * solver->plane_size * LANES, space->size,
                    places, &solver->field_to_planes));
  free(places);
  return PetscFree(values);
}

static PetscErrorCode connect_columns(SeparableSolver *solver) {
  MPI_Comm comm = solver->space->comm;
  const Modes *modes = solver->modes;
  PetscInt first;
  PetscCall(share_out(comm, (solver->plane_size + TILE_WIDTH - 1) / TILE_WIDTH, &first,
                      &solver->column_count));
  const PetscInt width = solver->column_count * TILE_WIDTH, size = width * modes[LAST].padded;
  double *places;
  PetscCall(PetscCalloc1(size, &places));
  PetscCall(lanes_allocate(size * sizeof(Lanes), &solver->columns));
  PetscCall(lanes_allocate(width * sizeof(Lanes), &solver->plane_values));
  for (PetscInt i = 0, at = first * TILE_WIDTH; i < width && at < solver->plane_size; i++, at++) {
    solver->plane_values[i] = ((const Lanes *)modes[0].values)[at % solver->row_size] +
                              (DIM == 3 ? modes[1].values[at / solver->row_size] : 0);
    for (PetscInt z = 0; z < modes[LAST].count; z++)
      places[(i / TILE_WIDTH * modes[LAST].padded + z) * TILE_WIDTH + i % TILE_WIDTH] =
          (double)(1 + z * solver->plane_size + at);
  }
  PetscCall(connect(comm, solver->plane_count * solver->plane_size, size, places,
                    &solver->columns_to_planes));
  return PetscFree(places);
}

PetscErrorCode separable_solver_create(const Grid *grid, SeparableSolver **created) {
  PetscCall(PetscNew(created));
  SeparableSolver *solver = *created;
  const Space *space = solver->space = grid->space;
  Modes *modes = solver->modes;
  for (int along = 0; along < DIM; along++)
    PetscCall(modes_create(&grid->axes[along], space->forest->degree, &modes[along]));
  solver->row_size = modes[0].padded / LANES;
  solver->plane_size = solver->row_size * ALONG_Z(modes[1].padded);
  PetscInt first;
  PetscCall(share_out(space->comm, modes[LAST].count, &first, &solver->plane_count));
  /* In 2D the planes are the rows of one product. */
  const PetscInt at_once = DIM == 3 ? 1 : solver->plane_count + TILE_ROWS;
  PetscCall(
      lanes_allocate(sizeof(Lanes) * PetscMax(solver->plane_count, at_once) * solver->plane_size,
                     &solver->planes));
  PetscCall(lanes_allocate(
      sizeof(Lanes) * PetscMax(at_once * solver->plane_size, modes[LAST].padded * TILE_WIDTH),
      &solver->work));
  PetscCallMPI(MPI_Type_contiguous(LANES, MPI_DOUBLE, &solver->lanes_type));
  PetscCallMPI(MPI_Type_commit(&solver->lanes_type));
  PetscCall(connect_field(grid, solver));
  return connect_columns(solver);
}

void separable_solver_destroy(SeparableSolver **destroyed) {
  SeparableSolver *solver = *destroyed;
  if (!solver)
    return;
  (void)PetscSFDestroy(&solver->field_to_planes);
  (void)PetscSFDestroy(&solver->columns_to_planes);
  MPI_Type_free(&solver->lanes_type);
  for (int along = 0; along < DIM; along++)
    modes_destroy(&solver->modes[along]);
  free(solver->planes);
  free(solver->columns);
  free(solver->work);
  free(solver->plane_values);
  (void)PetscFree(*destroyed);
}

/* The left factor has rows of `stride` numbers, of which `inner` count. The right one and the
 * product have rows of `width` vectors. Rows are rounded up to whole tiles. The reference BLAS,
 * which many systems have, would be far slower. */
typedef struct {
  ptrdiff_t rows, inner, stride, width;
} Shape;

KERNEL_INLINE void multiply_strip(int width, Shape shape, const double *left, const Lanes *right,
                                  Lanes *product) {
  for (ptrdiff_t row = 0; row < shape.rows; row += TILE_ROWS) {
    Lanes sums[TILE_ROWS][TILE_WIDTH] = {0};
    for (ptrdiff_t k = 0; k < shape.inner; k++) {
      UNROLLED for (int i = 0; i < TILE_ROWS; i++) {
        UNROLLED for (int j = 0; j < width; j++) sums[i][j] +=
            left[(row + i) * shape.stride + k] * right[k * shape.width + j];
      }
    }
    UNROLLED for (int i = 0; i < TILE_ROWS; i++) {
      UNROLLED for (int j = 0; j < width; j++) product[(row + i) * shape.width + j] = sums[i][j];
    }
  }
}

static void multiply(Shape shape, const void *left, const void *right, Lanes *product) {
  ptrdiff_t done = 0;
  for (; done + TILE_WIDTH <= shape.width; done += TILE_WIDTH)
    multiply_strip(TILE_WIDTH, shape, left, (const Lanes *)right + done, product + done);
  if (shape.width - done == 2)
    multiply_strip(2, shape, left, (const Lanes *)right + done, product + done);
  else if (shape.width - done == 1)
    multiply_strip(1, shape, left, (const Lanes *)right + done, product + done);
}

static void transform_planes(const SeparableSolver *solver, bool to_modes) {
  const Modes *x = &solver->modes[0], *y = &solver->modes[1];
  if (DIM == 2) {
    multiply((Shape){solver->plane_count, x->count, x->padded, solver->row_size}, solver->planes,
             to_modes ? x->by_node : x->by_mode, solver->work);
    memcpy(solver->planes, solver->work, sizeof(Lanes) * solver->plane_count * solver->plane_size);
    return;
  }
  for (ptrdiff_t z = 0; z < solver->plane_count; z++) {
    Lanes *plane = solver->planes + z * solver->plane_size;
    multiply((Shape){y->count, x->count, x->padded, solver->row_size}, plane,
             to_modes ? x->by_node : x->by_mode, solver->work);
    multiply((Shape){y->count, y->count, y->padded, solver->row_size},
             to_modes ? y->by_mode : y->by_node, solver->work, plane);
  }
}

static void solve_columns(const SeparableSolver *solver) {
  const Modes *z = &solver->modes[LAST];
  const Shape shape = {z->count, z->count, z->padded, TILE_WIDTH};
  for (ptrdiff_t index = 0; index < solver->column_count; index++) {
    Lanes *column = solver->columns + index * z->padded * TILE_WIDTH, *amplitude = solver->work;
    multiply(shape, z->by_mode, column, solver->work);
    for (int mode = 0; mode < z->count; mode++)
      for (int j = 0; j < TILE_WIDTH; j++, amplitude++) {
        const Lanes value = solver->plane_values[index * TILE_WIDTH + j] + z->values[mode];
        *amplitude = lanes_where_positive(value, *amplitude / value);
      }
    multiply(shape, z->by_node, solver->work, column);
  }
}

static PetscErrorCode to_planes(PetscSF forest, MPI_Datatype type, const void *from, void *planes) {
  PetscCall(PetscSFReduceBegin(forest, type, from, planes, MPI_REPLACE));
  return PetscSFReduceEnd(forest, type, from, planes, MPI_REPLACE);
}

static PetscErrorCode from_planes(PetscSF forest, MPI_Datatype type, const void *planes, void *to) {
  PetscCall(PetscSFBcastBegin(forest, type, planes, to, MPI_REPLACE));
  return PetscSFBcastEnd(forest, type, planes, to, MPI_REPLACE);
}

PetscErrorCode separable_solve(const SeparableSolver *solver, const double *b, double *x) {
  PetscCall(to_planes(solver->field_to_planes, MPI_DOUBLE, b, solver->planes));
  transform_planes(solver, true);
  PetscCall(
      from_planes(solver->columns_to_planes, solver->lanes_type, solver->planes, solver->columns));
  solve_columns(solver);
  PetscCall(
      to_planes(solver->columns_to_planes, solver->lanes_type, solver->columns, solver->planes));
  transform_planes(solver, false);
  memset(x, 0, sizeof(double) * solver->space->size);
  return from_planes(solver->field_to_planes, MPI_DOUBLE, solver->planes, x);
}
