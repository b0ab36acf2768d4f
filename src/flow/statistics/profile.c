#include "flow/statistics/profile.h"

#include "base/list.h"
#include "base/ranks.h"
#include "fem/leaf_weights.h"

/* As a part of the box: places that are closer count as one. */
static const double TOLERANCE = 1e-11;

enum { SHARE = PROFILE_MEANS + STRESS_ENTRIES, FIELD_COUNT };
enum { ROW_VALUES = sizeof(ProfileRow) / sizeof(double) };

/* A place along one axis at which a leaf is read, from `count` nodes. */
typedef struct {
  int row, first, count;
  double weight, factors[MAX_LINE_NODES];
} Station;

typedef struct {
  const Space *space;
  const CaseMesh *box;
  Profile *profile;
  const double *sources[FIELD_COUNT];
  Vector3 *points;
  double *values; /* of a leaf, by field and node */
  List stations[3];
} Averaging;

static double tolerance_along(const CaseMesh *box, int axis) {
  return TOLERANCE * (fabs(box->min[axis]) + fabs(box->max[axis]));
}

static PetscErrorCode sort_and_thin(List *places, double tolerance) {
  double *values = ITEMS(double, *places);
  size_t kept = 0;
  PetscCall(PetscSortReal((PetscInt)places->count, values));
  for (size_t i = 0; i < places->count; i++)
    if (kept == 0 || values[i] - values[kept - 1] > tolerance)
      values[kept++] = values[i];
  list_resize(places, kept);
  return 0;
}

static PetscErrorCode gather_places(MPI_Comm comm, const List *own, List *all) {
  const int ranks = rank_count(comm), count = (int)own->count;
  int *counts, *starts;
  PetscCall(PetscCalloc2(ranks, &counts, ranks + 1, &starts));
  PetscCallMPI(MPI_Allgather(&count, 1, MPI_INT, counts, 1, MPI_INT, comm));
  for (int rank = 0; rank < ranks; rank++)
    starts[rank + 1] = starts[rank] + counts[rank];
  list_resize(all, (size_t)starts[ranks]);
  PetscCallMPI(
      MPI_Allgatherv(own->items, count, MPI_DOUBLE, all->items, counts, starts, MPI_DOUBLE, comm));
  return PetscFree2(counts, starts);
}

static PetscErrorCode find_places(Averaging *averaging, int axis) {
  const Space *space = averaging->space;
  const double tolerance = tolerance_along(averaging->box, axis);
  const int side = space->block + 1, stride = axis == 0 ? 1 : axis == 1 ? side : side * side;
  List own = LIST_OF(double), all = LIST_OF(double);
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++)
    for (int i = 0; i < side; i++) {
      Vector3 point;
      space_node_point(space, leaf, i * stride, point);
      *(double *)list_push(&own) = point[axis];
    }
  PetscCall(sort_and_thin(&own, tolerance));
  PetscCall(gather_places(space->comm, &own, &all));
  PetscCall(sort_and_thin(&all, tolerance));
  Profile *profile = averaging->profile;
  profile->counts[axis] = (int)all.count;
  PetscCall(PetscMalloc1(all.count, &profile->places[axis]));
  PetscCall(PetscArraycpy(profile->places[axis], ITEMS(double, all), all.count));
  list_reset(&own);
  list_reset(&all);
  return 0;
}

static Station station_at(const Basis *basis, const LeafLine *line, double place,
                          double tolerance) {
  int node = 0;
  while (node + 1 < line->count && line->places[node + 1] <= place + tolerance)
    node++;
  if (place - line->places[node] <= tolerance || node + 1 == line->count)
    return (Station){.first = node, .count = 1, .weight = 1, .factors = {1}};
  Station station = {.first = node - node % basis->degree, .count = basis->degree + 1, .weight = 1};
  const double *ends = line->places + station.first;
  basis_values(basis, (place - ends[0]) / (ends[basis->degree] - ends[0]), station.factors);
  return station;
}

/* A row between two leaves belongs to the upper one. */
static void list_stations(Averaging *averaging, int axis, const LeafLine *line) {
  const double *places = averaging->profile->places[axis];
  const int count = averaging->profile->counts[axis];
  List *stations = &averaging->stations[axis];
  list_resize(stations, 0);
  for (int i = 0; !places && i < line->count; i++)
    *(Station *)list_push(stations) = (Station){0, i, 1, line->weights[i], {1}};
  const double tolerance = tolerance_along(averaging->box, axis),
               top = line->places[line->count - 1];
  for (int row = 0; places && row < count; row++) {
    if (places[row] < line->places[0] - tolerance ||
        places[row] > top + (row == count - 1 ? tolerance : -tolerance))
      continue;
    Station *station = list_push(stations);
    *station = station_at(averaging->space->levels[0].basis, line, places[row], tolerance);
    station->row = row;
  }
}

static void read_at(const Averaging *averaging, const Station *const at[3],
                    double values[FIELD_COUNT]) {
  const ptrdiff_t side = averaging->space->block + 1, nodes = averaging->space->leaf_nodes;
  memset(values, 0, FIELD_COUNT * sizeof *values);
  for (int z = 0; z < at[2]->count; z++)
    for (int y = 0; y < at[1]->count; y++)
      for (int x = 0; x < at[0]->count; x++) {
        const double factor = at[0]->factors[x] * at[1]->factors[y] * at[2]->factors[z];
        const double *value = averaging->values + at[0]->first + x +
                              side * (at[1]->first + y + side * (at[2]->first + z));
        for (int field = 0; field < FIELD_COUNT; field++)
          values[field] += factor * value[field * nodes];
      }
}

/* Without `means` it adds up the means, and with them the stresses about them. */
static void add_point(const Averaging *averaging, const Station *const at[3],
                      const ProfileRow *means, ProfileRow *sums) {
  const int *counts = averaging->profile->counts;
  const size_t row = at[0]->row + (size_t)counts[0] * (at[1]->row + (size_t)counts[1] * at[2]->row);
  double values[FIELD_COUNT];
  read_at(averaging, at, values);
  const double weight = at[0]->weight * at[1]->weight * at[2]->weight *
                        (averaging->sources[SHARE] ? fmax(values[SHARE], 0) : 1);
  sums[row].weight += weight;
  for (int i = 0; i < PROFILE_MEANS; i++) {
    sums[row].means[i] += weight * values[i];
    values[i] -= means ? means[row].means[i] : 0;
  }
  for (int i = 0; means && i < STRESS_ENTRIES; i++)
    sums[row].stresses[i] += weight * (values[PROFILE_MEANS + i] +
                                       values[stress_axis(i, 0)] * values[stress_axis(i, 1)]);
}

static void add_leaf(Averaging *averaging, int32_t leaf, const ProfileRow *means,
                     ProfileRow *sums) {
  const Space *space = averaging->space;
  const List *stations = averaging->stations;
  LeafLine lines[3];
  space_leaf_points(space, leaf, averaging->points);
  leaf_find_lines(space, averaging->points, lines);
  for (int axis = 0; axis < 3; axis++)
    list_stations(averaging, axis, &lines[axis]);
  for (ptrdiff_t field = 0; field < FIELD_COUNT; field++)
    space_read_leaf(space, averaging->sources[field], leaf,
                    averaging->values + field * space->leaf_nodes);
  for (size_t z = 0; z < stations[2].count; z++)
    for (size_t y = 0; y < stations[1].count; y++)
      for (size_t x = 0; x < stations[0].count; x++)
        add_point(averaging,
                  (const Station *[]){ITEMS(Station, stations[0]) + x,
                                      ITEMS(Station, stations[1]) + y,
                                      ITEMS(Station, stations[2]) + z},
                  means, sums);
}

static PetscErrorCode average(Averaging *averaging, const ProfileRow *means, ProfileRow **rows) {
  const Space *space = averaging->space;
  const int *counts = averaging->profile->counts;
  const size_t count = (size_t)counts[0] * counts[1] * counts[2];
  PetscCheck(count < INT_MAX / ROW_VALUES, PETSC_COMM_SELF, PETSC_ERR_MEM,
             "the averaged statistics have too many rows: %zu", count);
  PetscCall(PetscCalloc1(count, rows));
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++)
    add_leaf(averaging, leaf, means, *rows);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, *rows, (int)count * ROW_VALUES, MPI_DOUBLE, MPI_SUM,
                             space->comm));
  for (ProfileRow *row = *rows; row < *rows + count; row++) {
    for (int i = 0; i < PROFILE_MEANS && row->weight > 0; i++)
      row->means[i] /= row->weight;
    for (int i = 0; i < STRESS_ENTRIES && row->weight > 0; i++)
      row->stresses[i] /= row->weight;
  }
  return 0;
}

PetscErrorCode profile_create(const Derived *derived, Profile *profile) {
  const Case *settings = derived->method->settings;
  const Space *space = derived->operators->space;
  const Fields *fields = derived->fields;
  *profile = (Profile){.counts = {1, 1, 1}};
  Averaging averaging = {space,
                         &settings->mesh,
                         profile,
                         {fields->mean_velocity[0], fields->mean_velocity[1],
                          fields->mean_velocity[2], fields->mean_pressure},
                         .stations = {LIST_OF(Station), LIST_OF(Station), LIST_OF(Station)}};
  for (int i = 0; i < STRESS_ENTRIES; i++)
    averaging.sources[PROFILE_MEANS + i] = fields->reynolds_stress[i];
  for (int i = 0; i < settings->scalar_count; i++)
    averaging.sources[CASE_FLOW_VARIABLES + i] = fields->scalars[i].mean;
  averaging.sources[SHARE] = derived->operators->fluid_share;
  for (int axis = 0; axis < DIM; axis++)
    if (!settings->statistics.averages[axis])
      PetscCall(find_places(&averaging, axis));
  PetscCall(PetscMalloc2(space->leaf_nodes, &averaging.points,
                         (size_t)FIELD_COUNT * space->leaf_nodes, &averaging.values));
  ProfileRow *means;
  PetscCall(average(&averaging, NULL, &means));
  PetscCall(average(&averaging, means, &profile->rows));
  PetscCall(PetscFree(means));
  for (int axis = 0; axis < 3; axis++)
    list_reset(&averaging.stations[axis]);
  return PetscFree2(averaging.points, averaging.values);
}

void profile_destroy(Profile *profile) {
  for (int axis = 0; axis < 3; axis++)
    (void)PetscFree(profile->places[axis]);
  (void)PetscFree(profile->rows);
}
