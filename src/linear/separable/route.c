/* Nodes that follow each other along x do so in the planes too, forwards or, where the axis is
 * folded, backwards. So the inner rows of a batch move as transposed squares, and the skeleton's
 * strips as runs. The last of a row overlaps the one before. */
#include "linear/separable/route.h"

/* The lowest place of a run, or ~ that if it goes backwards. */
typedef PetscInt Start;

typedef struct {
  PetscInt entry;
  Start start;
} Run;

typedef struct {
  PetscInt entry;
  Start starts[LANES]; /* beyond the planes for a lane that has no run */
} Square;

enum { AHEAD = 12 }; /* squares, runs or groups of singles */

/* Over the places on this rank, which are negative for other entries. */
static bool find_run(const PetscInt *places, ptrdiff_t stride, int length, Start *start) {
  const PetscInt step = places[stride] - places[0];
  for (int i = 0; i < length; i++)
    if (places[i * stride] < 0 || places[i * stride] != places[0] + i * step)
      return false;
  *start = step > 0 ? places[0] : ~places[(length - 1) * stride];
  return step == 1 || step == -1;
}

static void add_square(Route *route, const PetscInt *places, PetscInt entry, bool *is_taken) {
  Square square = {.entry = entry};
  bool has_runs = false;
  for (int lane = 0; lane < LANES; lane++) {
    const bool is_run = find_run(places + entry + lane, LANES, route->length, &square.starts[lane]);
    if (!is_run)
      square.starts[lane] = route->own_size;
    for (int i = 0; is_run && i < route->length; i++)
      is_taken[entry + lane + i * LANES] = has_runs = true;
  }
  if (has_runs)
    *(Square *)list_push(&route->squares) = square;
}

/* A lane without a run gets zeros, which must not replace what an earlier square gave it. */
static void find_squares(const Level *level, Route *route, const PetscInt *places, bool *is_taken) {
  const int row = level->block - 1;
  for (PetscInt first = 0; first < level->skeleton_start; first += row * LANES)
    for (int x = 0; x < row; x += route->length) {
      const PetscInt entry = first + PetscMin(x, row - route->length) * LANES;
      memset(is_taken + entry, 0, (size_t)route->length * LANES);
      add_square(route, places, entry, is_taken);
    }
}

static void find_runs(const Level *level, Route *route, const PetscInt *places, bool *is_taken) {
  for (PetscInt entry = level->skeleton_start; entry + route->length <= level->size; entry++) {
    Start start, next;
    if (!find_run(places + entry, 1, route->length, &start) ||
        is_taken[entry + route->length - 1] ||
        (is_taken[entry] && entry + route->length < level->size &&
         find_run(places + entry + 1, 1, route->length, &next)))
      continue;
    *(Run *)list_push(&route->runs) = (Run){entry, start};
    memset(is_taken + entry, true, (size_t)route->length);
  }
}

static PetscErrorCode list_own(const Level *level, PetscInt count, const PetscInt *places,
                               Route *route) {
  bool *is_taken;
  PetscCall(PetscCalloc1(count, &is_taken));
  route->length = !level ? 0 : level->block > LANES ? LANES : LANES - 1;
  if (level && level->block >= PetscMax(LANES, 4)) {
    find_squares(level, route, places, is_taken);
    find_runs(level, route, places, is_taken);
  }
  for (PetscInt i = 0; i < count; i++)
    if (places[i] >= 0 && !is_taken[i])
      *(Run *)list_push(&route->singles) = (Run){i, places[i]};
  return PetscFree(is_taken);
}

PetscErrorCode route_create(MPI_Comm comm, const Level *level, PetscInt entry_count,
                            const double *places, PetscInt own_size, Route *route) {
  *route = (Route){.squares = LIST_OF(Square),
                   .runs = LIST_OF(Run),
                   .singles = LIST_OF(Run),
                   .own_size = own_size,
                   .type = MPI_DOUBLE};
  if (!level) {
    PetscCallMPI(MPI_Type_contiguous(LANES, MPI_DOUBLE, &route->type));
    PetscCallMPI(MPI_Type_commit(&route->type));
  }
  PetscInt *own, *entries, *targets, count = 0, first, end;
  PetscLayout layout;
  PetscCall(PetscLayoutCreateFromSizes(comm, own_size, PETSC_DECIDE, 1, &layout));
  PetscCall(PetscLayoutGetRange(layout, &first, &end));
  PetscCall(PetscMalloc3(entry_count, &own, entry_count, &entries, entry_count, &targets));
  for (PetscInt i = 0; i < entry_count; i++) {
    const PetscInt place = (PetscInt)places[i] - 1;
    own[i] = place >= first && place < end ? place - first : -1;
    if (own[i] < 0 && place >= 0) {
      entries[count] = i;
      targets[count++] = place;
    }
  }
  PetscCall(list_own(level, entry_count, own, route));
  PetscCall(PetscSFCreate(comm, &route->others));
  PetscCall(
      PetscSFSetGraphLayout(route->others, layout, count, entries, PETSC_COPY_VALUES, targets));
  PetscCall(PetscSFSetUp(route->others));
  PetscCall(PetscLayoutDestroy(&layout));
  return PetscFree3(own, entries, targets);
}

void route_destroy(Route *route) {
  if (!route->others)
    return;
  (void)PetscSFDestroy(&route->others);
  if (route->type != MPI_DOUBLE)
    MPI_Type_free(&route->type);
  list_reset(&route->squares);
  list_reset(&route->runs);
  list_reset(&route->singles);
}

KERNEL_INLINE PetscInt lowest_place(Start start) {
  return start < 0 ? ~start : start;
}

KERNEL_INLINE Lanes load_run(int length, const double *planes, Start start) {
  return start >= 0 ? *(const Lanes *)(planes + start)
                    : lanes_reverse(*(const Lanes *)(planes + ~start - (LANES - length)));
}

KERNEL_INLINE void store_run(int length, Lanes values, double *planes, Start start) {
  if (start >= 0) {
    memcpy(planes + start, &values, length * sizeof(double));
  } else {
    const Lanes reversed = lanes_reverse(values);
    memcpy(planes + ~start, (const double *)&reversed + (LANES - length), length * sizeof(double));
  }
}

KERNEL_INLINE void move_squares(int length, bool is_outward, const List *list, double *entries,
                                double *planes) {
  const Square *square = list->items;
  for (size_t left = list->count; left > 0; left--, square++) {
    const Square *coming = left > AHEAD ? square + AHEAD : square;
    Lanes rows[LANES], *nodes = (Lanes *)(entries + square->entry);
    UNROLLED for (int i = 0; i < LANES; i++) {
      __builtin_prefetch(planes + lowest_place(coming->starts[i]) + LANES / 2);
      __builtin_prefetch((Lanes *)(entries + coming->entry) + i);
      rows[i] = !is_outward  ? load_run(length, planes, square->starts[i])
                : i < length ? nodes[i]
                             : lanes_of(0);
    }
    lanes_transpose(rows);
    UNROLLED for (int i = 0; i < LANES; i++) {
      if (is_outward)
        store_run(length, rows[i], planes, square->starts[i]);
      else if (i < length)
        nodes[i] = rows[i];
    }
  }
}

KERNEL_INLINE void move_runs(int length, bool is_outward, const List *list, double *entries,
                             double *planes) {
  const Run *run = list->items;
  for (size_t left = list->count; left > 0; left--, run++) {
    __builtin_prefetch(planes + lowest_place(run[left > 4 * AHEAD ? 4 * AHEAD : 0].start) +
                       LANES / 2);
    if (is_outward)
      store_run(length, load_run(length, entries, run->entry), planes, run->start);
    else
      store_run(length, load_run(length, planes, run->start), entries, run->entry);
  }
}

KERNEL_INLINE void move_singles(size_t bytes, bool is_outward, const List *list, char *entries,
                                char *planes) {
  const Run *single = list->items;
  for (size_t left = list->count; left > 0; left--, single++) {
    __builtin_prefetch(planes + bytes * single[left > 8 * AHEAD ? 8 * AHEAD : 0].start);
    char *entry = entries + bytes * single->entry, *place = planes + bytes * single->start;
    memcpy(is_outward ? place : entry, is_outward ? entry : place, bytes);
  }
}

KERNEL_INLINE void move_own(const Route *route, bool is_outward, void *entries, void *planes) {
  if (route->type != MPI_DOUBLE) {
    move_singles(sizeof(Lanes), is_outward, &route->singles, entries, planes);
    return;
  }
  memset((double *)planes + route->own_size, 0, sizeof(Lanes));
  UNROLLED for (int length = LANES - 1; length <= LANES; length++) {
    if (length != route->length)
      continue;
    move_squares(length, is_outward, &route->squares, entries, planes);
    move_runs(length, is_outward, &route->runs, entries, planes);
  }
  move_singles(sizeof(double), is_outward, &route->singles, entries, planes);
}

PetscErrorCode route_to_planes(const Route *route, const void *entries, void *planes) {
  PetscCall(PetscSFReduceBegin(route->others, route->type, entries, planes, MPI_REPLACE));
  move_own(route, true, (void *)entries, planes);
  return PetscSFReduceEnd(route->others, route->type, entries, planes, MPI_REPLACE);
}

PetscErrorCode route_from_planes(const Route *route, void *planes, void *entries) {
  PetscCall(PetscSFBcastBegin(route->others, route->type, planes, entries, MPI_REPLACE));
  move_own(route, false, entries, planes);
  return PetscSFBcastEnd(route->others, route->type, planes, entries, MPI_REPLACE);
}
