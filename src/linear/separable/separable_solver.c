/* The values move twice. For x and y, each rank takes whole planes. For z it takes columns: a few
 * vectors' width of every plane. In 2D a plane is a row along x, and the columns run along y. */
#include "linear/separable/separable_solver.h"

#include "base/ranks.h"
#include "linear/separable/transforms.h"
#include <petscsf.h>

/* A column is one tile wide. In 2D so many rows are transformed at once. */
enum { LAST = DIM - 1, ROWS_AT_ONCE = 16 };

/* Entries of an array, and their places in the planes of all ranks. */
typedef struct {
  PetscInt own_count, *own_entries,
      *own_places; /* on this rank: PetscSF would take twice as long */
  PetscSF others;
} Connection;

struct SeparableSolver {
  const Space *space;
  Modes modes[DIM];
  PetscInt row_size, plane_size; /* in Lanes */
  PetscInt plane_count, column_count;
  Lanes *planes, *work, *amplitudes;
  Lanes *columns;      /* NULL on a lone rank, which finds them in its planes */
  Lanes *plane_values; /* for each column: the sum of the eigenvalues of x and y */
  Connection field_to_planes, columns_to_planes;
  MPI_Datatype lanes_type;
};

int separable_solver_work(const Grid *grid) {
  int work = 0;
  for (int along = 0; along < DIM; along++)
    work += modes_largest_part(&grid->axes[along], grid->space->forest->degree);
  return work;
}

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
                              const double *places, Connection *connection) {
  PetscInt *entries, *targets, count = 0, first, end;
  PetscLayout layout;
  PetscCall(PetscLayoutCreateFromSizes(comm, own_size, PETSC_DECIDE, 1, &layout));
  PetscCall(PetscLayoutGetRange(layout, &first, &end));
  PetscCall(PetscMalloc2(entry_count, &entries, entry_count, &targets));
  PetscCall(
      PetscMalloc2(entry_count, &connection->own_entries, entry_count, &connection->own_places));
  for (PetscInt i = 0; i < entry_count; i++) {
    const PetscInt place = (PetscInt)places[i] - 1;
    if (place >= first && place < end) {
      connection->own_entries[connection->own_count] = i;
      connection->own_places[connection->own_count++] = place - first;
    } else if (place >= 0) {
      entries[count] = i;
      targets[count++] = place;
    }
  }
  PetscCall(PetscSFCreate(comm, &connection->others));
  PetscCall(PetscSFSetGraphLayout(connection->others, layout, count, entries, PETSC_COPY_VALUES,
                                  targets));
  PetscCall(PetscSFSetUp(connection->others));
  PetscCall(PetscLayoutDestroy(&layout));
  return PetscFree2(entries, targets);
}

static void disconnect(Connection *connection) {
  (void)PetscSFDestroy(&connection->others);
  (void)PetscFree2(connection->own_entries, connection->own_places);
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
        at[along] = solver->modes[along].places[first[along] + at[along]];
      const double row = (double)at[2] * solver->modes[1].size + at[1];
      values[node] =
          at[0] < 0 || at[1] < 0 || at[2] < 0 ? 0 : 1 + at[0] + row * solver->modes[0].size;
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
  const PetscInt width = solver->column_count * TILE_WIDTH, size = width * modes[LAST].size;
  PetscCall(lanes_allocate(width * sizeof(Lanes), &solver->plane_values));
  const PetscInt start = first * TILE_WIDTH, filled = PetscMin(width, solver->plane_size - start);
  for (PetscInt i = 0, at = start; i < filled; i++, at++)
    solver->plane_values[i] = ((const Lanes *)modes[0].values)[at % solver->row_size] +
                              (DIM == 3 ? modes[1].values[at / solver->row_size] : 0);
  if (rank_count(comm) == 1)
    return 0;
  double *places;
  PetscCall(PetscCalloc1(size, &places));
  PetscCall(lanes_allocate(size * sizeof(Lanes), &solver->columns));
  for (PetscInt i = 0; i < filled; i++)
    for (PetscInt z = 0; z < modes[LAST].size; z++)
      places[(i / TILE_WIDTH * modes[LAST].size + z) * TILE_WIDTH + i % TILE_WIDTH] =
          (double)(1 + z * solver->plane_size + start + i);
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
    PetscCall(modes_create(&grid->axes[along], space->forest->degree, along == 0 ? LANES : 1,
                           &modes[along]));
  solver->row_size = modes[0].size / LANES;
  solver->plane_size = solver->row_size * ALONG_Z(modes[1].size);
  PetscInt first;
  PetscCall(share_out(space->comm, modes[LAST].size, &first, &solver->plane_count));
  const size_t plane = sizeof(Lanes) * solver->plane_size,
               column = sizeof(Lanes) * modes[LAST].size * TILE_WIDTH;
  PetscCall(lanes_allocate(solver->plane_count * plane, &solver->planes));
  PetscCall(lanes_allocate(PetscMax((DIM == 3 ? 1 : ROWS_AT_ONCE) * plane, column), &solver->work));
  PetscCall(lanes_allocate(column, &solver->amplitudes));
  PetscCallMPI(MPI_Type_contiguous(LANES, MPI_DOUBLE, &solver->lanes_type));
  PetscCallMPI(MPI_Type_commit(&solver->lanes_type));
  PetscCall(connect_field(grid, solver));
  return connect_columns(solver);
}

void separable_solver_destroy(SeparableSolver **destroyed) {
  SeparableSolver *solver = *destroyed;
  if (!solver)
    return;
  disconnect(&solver->field_to_planes);
  disconnect(&solver->columns_to_planes);
  MPI_Type_free(&solver->lanes_type);
  for (int along = 0; along < DIM; along++)
    modes_destroy(&solver->modes[along]);
  free(solver->planes);
  free(solver->columns);
  free(solver->work);
  free(solver->amplitudes);
  free(solver->plane_values);
  (void)PetscFree(*destroyed);
}

static void transform_planes(const SeparableSolver *solver, Direction direction) {
  const Modes *x = &solver->modes[0], *y = &solver->modes[1];
  for (ptrdiff_t z = 0; z < solver->plane_count; z += DIM == 3 ? 1 : ROWS_AT_ONCE) {
    const Rows plane = {solver->planes + z * solver->plane_size, solver->row_size};
    const int rows = DIM == 3 ? y->size : (int)PetscMin(ROWS_AT_ONCE, solver->plane_count - z);
    transform_within_rows(x, direction, rows, plane.values, solver->work);
    if (DIM == 3)
      transform_across_rows(y, direction, solver->row_size, plane, plane, solver->work);
  }
}

static void solve_columns(const SeparableSolver *solver) {
  const Modes *z = &solver->modes[LAST];
  for (ptrdiff_t first = 0; first < solver->column_count * TILE_WIDTH; first += TILE_WIDTH) {
    const ptrdiff_t width =
        solver->columns ? TILE_WIDTH : PetscMin(TILE_WIDTH, solver->plane_size - first);
    const Rows column = solver->columns ? (Rows){solver->columns + first * z->size, width}
                                        : (Rows){solver->planes + first, solver->plane_size};
    const Rows amplitudes = {solver->amplitudes, width};
    transform_across_rows(z, TO_MODES, width, column, amplitudes, solver->work);
    Lanes *amplitude = amplitudes.values;
    for (int mode = 0; mode < z->size; mode++)
      for (int j = 0; j < width; j++, amplitude++) {
        const Lanes value = solver->plane_values[first + j] + z->values[mode];
        *amplitude = lanes_where_positive(value, *amplitude / value);
      }
    transform_across_rows(z, TO_NODES, width, amplitudes, column, solver->work);
  }
}

/* Neighbours in a field lie in different rows of the planes. Each group fetches ahead for one. */
KERNEL_INLINE void copy_entries(size_t bytes, PetscInt count, const PetscInt *sources,
                                const char *from, const PetscInt *targets, char *to) {
  enum { GROUP = 8, AHEAD = 512 };
  PetscInt done = 0;
  for (; bytes == sizeof(double) && done + AHEAD + GROUP <= count; done += GROUP) {
    const PetscInt coming = done + AHEAD + done / GROUP % GROUP;
    __builtin_prefetch(from + bytes * sources[coming]);
    __builtin_prefetch(to + bytes * targets[coming], 1);
    double values[GROUP];
    PetscInt places[GROUP];
    UNROLLED for (int i = 0; i < GROUP; i++) {
      places[i] = targets[done + i];
      values[i] = ((const double *)from)[sources[done + i]];
    }
    UNROLLED for (int i = 0; i < GROUP; i++)((double *)to)[places[i]] = values[i];
  }
  for (; done < count; done++)
    memcpy(to + bytes * targets[done], from + bytes * sources[done], bytes);
}

KERNEL_INLINE PetscErrorCode to_planes(const Connection *route, MPI_Datatype type, size_t bytes,
                                       const void *from, void *planes) {
  PetscCall(PetscSFReduceBegin(route->others, type, from, planes, MPI_REPLACE));
  copy_entries(bytes, route->own_count, route->own_entries, from, route->own_places, planes);
  return PetscSFReduceEnd(route->others, type, from, planes, MPI_REPLACE);
}

KERNEL_INLINE PetscErrorCode from_planes(const Connection *route, MPI_Datatype type, size_t bytes,
                                         const void *planes, void *to) {
  PetscCall(PetscSFBcastBegin(route->others, type, planes, to, MPI_REPLACE));
  copy_entries(bytes, route->own_count, route->own_places, planes, route->own_entries, to);
  return PetscSFBcastEnd(route->others, type, planes, to, MPI_REPLACE);
}

PetscErrorCode separable_solve(const SeparableSolver *solver, const double *b, double *x) {
  const Connection *field = &solver->field_to_planes, *columns = &solver->columns_to_planes;
  MPI_Datatype lanes = solver->lanes_type;
  PetscCall(to_planes(field, MPI_DOUBLE, sizeof(double), b, solver->planes));
  transform_planes(solver, TO_MODES);
  if (solver->columns)
    PetscCall(from_planes(columns, lanes, sizeof(Lanes), solver->planes, solver->columns));
  solve_columns(solver);
  if (solver->columns)
    PetscCall(to_planes(columns, lanes, sizeof(Lanes), solver->columns, solver->planes));
  transform_planes(solver, TO_NODES);
  return from_planes(field, MPI_DOUBLE, sizeof(double), solver->planes, x);
}
