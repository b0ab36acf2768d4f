/* The values move twice. For x and y, each rank takes whole planes. For z it takes columns: a few
 * vectors' width of every plane. In 2D a plane is a row along x, and the columns run along y. */
#include "linear/separable/separable_solver.h"

#include "base/ranks.h"
#include "linear/separable/bands.h"
#include "linear/separable/route.h"

/* A column is one tile wide. In 2D so many rows are transformed at once. */
enum { LAST = DIM - 1, ROWS_AT_ONCE = 16 };

struct SeparableSolver {
  const Space *space;
  Modes modes[DIM];
  Bands bands;                   /* of the last axis, unless that is periodic */
  PetscInt row_size, plane_size; /* in Lanes */
  PetscInt plane_count, column_count;
  Lanes *planes_with_margins, *planes, *work, *amplitudes;
  Lanes *columns;      /* NULL on a lone rank, which finds them in its planes */
  Lanes *plane_values; /* for each column: the sum of the eigenvalues of x and y */
  Route field_route, column_route;
};

static bool is_transformed(const Grid *grid, int along) {
  return along < LAST || grid->axes[along].is_periodic;
}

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
  PetscCall(route_create(space->comm, &space->levels[0], space->size, places,
                         solver->plane_count * solver->plane_size * LANES, &solver->field_route));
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
  PetscCall(route_create(comm, NULL, size, places, solver->plane_count * solver->plane_size,
                         &solver->column_route));
  return PetscFree(places);
}

PetscErrorCode separable_solver_create(const Grid *grid, SeparableSolver **created) {
  PetscCall(PetscNew(created));
  SeparableSolver *solver = *created;
  const Space *space = solver->space = grid->space;
  Modes *modes = solver->modes;
  for (int along = 0; along < DIM && is_transformed(grid, along); along++)
    PetscCall(modes_create(&grid->axes[along], space->forest->degree, along == 0 ? LANES : 1,
                           &modes[along]));
  if (!is_transformed(grid, LAST)) {
    modes_keep_nodes(&grid->axes[LAST], &modes[LAST]);
    PetscCall(bands_create(&grid->axes[LAST], space->forest->degree, &solver->bands));
  }
  solver->row_size = modes[0].size / LANES;
  solver->plane_size = solver->row_size * ALONG_Z(modes[1].size);
  PetscInt first;
  PetscCall(share_out(space->comm, modes[LAST].size, &first, &solver->plane_count));
  const size_t plane = sizeof(Lanes) * solver->plane_size,
               column = sizeof(Lanes) * modes[LAST].size * TILE_WIDTH;
  PetscCall(lanes_allocate(solver->plane_count * plane + 2 * sizeof(Lanes),
                           &solver->planes_with_margins));
  solver->planes = solver->planes_with_margins + 1;
  PetscCall(lanes_allocate(PetscMax((DIM == 3 ? 1 : ROWS_AT_ONCE) * plane, column), &solver->work));
  PetscCall(lanes_allocate(column, &solver->amplitudes));
  PetscCall(connect_field(grid, solver));
  return connect_columns(solver);
}

void separable_solver_destroy(SeparableSolver **destroyed) {
  SeparableSolver *solver = *destroyed;
  if (!solver)
    return;
  route_destroy(&solver->field_route);
  route_destroy(&solver->column_route);
  bands_destroy(&solver->bands);
  for (int along = 0; along < DIM; along++)
    modes_destroy(&solver->modes[along]);
  free(solver->planes_with_margins);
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

static void solve_by_modes(const SeparableSolver *solver, int width, const Lanes *plane_values,
                           Rows column) {
  const Modes *z = &solver->modes[LAST];
  const Rows amplitudes = {solver->amplitudes, width};
  transform_across_rows(z, TO_MODES, width, column, amplitudes, solver->work);
  Lanes *amplitude = amplitudes.values;
  for (int mode = 0; mode < z->size; mode++)
    for (int j = 0; j < width; j++, amplitude++) {
      const Lanes value = plane_values[j] + z->values[mode];
      *amplitude = lanes_where_positive(value, *amplitude / value);
    }
  transform_across_rows(z, TO_NODES, width, amplitudes, column, solver->work);
}

static void solve_columns(const SeparableSolver *solver) {
  for (ptrdiff_t first = 0; first < solver->column_count * TILE_WIDTH; first += TILE_WIDTH) {
    const int width =
        solver->columns ? TILE_WIDTH : (int)PetscMin(TILE_WIDTH, solver->plane_size - first);
    const Rows column = solver->columns
                            ? (Rows){solver->columns + first * solver->modes[LAST].size, width}
                            : (Rows){solver->planes + first, solver->plane_size};
    if (solver->bands.work)
      bands_solve(&solver->bands, width, solver->plane_values + first, column);
    else
      solve_by_modes(solver, width, solver->plane_values + first, column);
  }
}

PetscErrorCode separable_solve(const SeparableSolver *solver, const double *b, double *x) {
  PetscCall(route_to_planes(&solver->field_route, b, solver->planes));
  transform_planes(solver, TO_MODES);
  if (solver->columns)
    PetscCall(route_from_planes(&solver->column_route, solver->planes, solver->columns));
  solve_columns(solver);
  if (solver->columns)
    PetscCall(route_to_planes(&solver->column_route, solver->columns, solver->planes));
  transform_planes(solver, TO_NODES);
  return route_from_planes(&solver->field_route, solver->planes, x);
}
