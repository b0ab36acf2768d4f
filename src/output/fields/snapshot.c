#include "output/fields/snapshot.h"

#include "formats/number_map.h"
#include <stdlib.h>

/* Tags find the points that leaves share. Each node of the space gets a random one, which hanging
 * nodes inherit by interpolation; so equal tags mean one node, or its image across a periodic box.
 * They are small enough for the rounding errors of that to stay far below one. */
static double node_tag(int32_t node) {
  uint64_t bits = ((uint64_t)node + 1) * 0x9e3779b97f4a7c15U;
  bits = (bits ^ bits >> 31) * 0xd6e8feb86659fd93U;
  return (double)((bits >> 28) + 1);
}

static int32_t add_point(SnapshotGrid *grid, const Vector3 position) {
  memcpy(grid->points[grid->point_count], position, sizeof(Vector3));
  return grid->point_count++;
}

static double distance(const Vector3 a, const Vector3 b) {
  return vector3_norm((Vector3){a[0] - b[0], a[1] - b[1], a[2] - b[2]});
}

/* The images of a node have one tag, and take the keys that follow it. */
static int32_t find_or_add_point(SnapshotGrid *grid, NumberMap *shared, double tag,
                                 const Vector3 position, double tolerance) {
  int64_t key = llround(tag);
  for (int32_t point; (point = number_map_get(shared, key)) != NOT_MAPPED; key++)
    if (distance(grid->points[point], position) <= tolerance)
      return point;
  number_map_set(shared, key, grid->point_count);
  return add_point(grid, position);
}

/* Gives each node of each leaf its point. */
static PetscErrorCode number_points(SnapshotGrid *grid, const Space *space, int32_t *node_points) {
  const int block = space->block, nodes = space->leaf_nodes;
  const size_t leaves = (size_t)space->forest->leaf_count;
  NumberMap shared = {0};
  double *tags, *leaf_tags;
  Vector3 *positions;
  PetscCall(PetscMalloc2(nodes, &leaf_tags, nodes, &positions));
  PetscCall(PetscMalloc1(leaves * nodes, &grid->points));
  PetscCall(space_new_field(space, &tags));
  for (int32_t node = 0; node < space->size; node++)
    tags[node] = node_tag(node);

  int32_t *point = node_points;
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    space_leaf_points(space, leaf, positions);
    space_read_leaf(space, tags, leaf, leaf_tags);
    const double tolerance = 1e-6 * distance(positions[0], positions[nodes - 1]);
    for (int k = 0, node = 0; k < ALONG_Z(block + 1); k++)
      for (int j = 0; j <= block; j++)
        for (int i = 0; i <= block; i++, node++)
          *point++ =
              i % block && j % block && (DIM == 2 || k % block)
                  ? add_point(grid, positions[node])
                  : find_or_add_point(grid, &shared, leaf_tags[node], positions[node], tolerance);
  }
  free(tags);
  PetscCall(PetscFree2(leaf_tags, positions));
  number_map_reset(&shared);
  return 0;
}

/* Leaves may disagree in the last bit about a point that they share, which would leave holes in a
 * slice along cell faces. Rounding to twelve digits of the domain's extent makes them agree. */
static void round_points(SnapshotGrid *grid, MPI_Comm comm) {
  double *coordinates = (double *)grid->points, largest = 0;
  const size_t count = 3 * (size_t)grid->point_count;
  for (size_t i = 0; i < count; i++)
    largest = PetscMax(largest, fabs(coordinates[i]));
  MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, comm);
  const double quantum = ldexp(1, ilogb(largest) - 40), inverse = 1 / quantum;
  for (size_t i = 0; i < count; i++)
    coordinates[i] = quantum * rint(coordinates[i] * inverse);
}

static PetscErrorCode list_cells(SnapshotGrid *grid, const Space *space,
                                 const int32_t *node_points) {
  const Forest *forest = space->forest;
  const int block = space->block, row = block + 1, plane = row * row;
  const int corners[8] = {0, 1, row + 1, row, plane, plane + 1, plane + row + 1, plane + row};
  int32_t *levels, *ranks;
  int rank;
  MPI_Comm_rank(space->comm, &rank);
  grid->cell_count = forest->leaf_count * IN_BLOCK(block);
  grid->corner_count = CORNERS;
  PetscCall(PetscMalloc1((size_t)CORNERS * grid->cell_count, &grid->cells));
  PetscCall(PetscMalloc1(grid->cell_count, &levels));
  PetscCall(PetscMalloc1(grid->cell_count, &ranks));
  grid->cell_fields[0] = (SnapshotCellField){"level", levels};
  grid->cell_fields[1] = (SnapshotCellField){"rank", ranks};

  for (int32_t leaf = 0, cell = 0; leaf < forest->leaf_count; leaf++) {
    const int32_t *points = node_points + (size_t)leaf * space->leaf_nodes;
    for (int k = 0; k < ALONG_Z(block); k++)
      for (int j = 0; j < block; j++)
        for (int i = 0; i < block; i++, cell++) {
          for (int corner = 0; corner < CORNERS; corner++)
            grid->cells[(size_t)CORNERS * cell + corner] =
                points[i + row * j + plane * k + corners[corner]];
          levels[cell] = forest->leaves[leaf].level - forest->base_level;
          ranks[cell] = rank;
        }
  }
  return 0;
}

/* The points are numbered in the order in which the leaves first meet them. */
static PetscErrorCode list_entries(SnapshotGrid *grid, const Space *space,
                                   const int32_t *node_points) {
  const Level *level = grid->level = &space->levels[0];
  PetscCall(PetscMalloc1(grid->point_count, &grid->entries));
  int32_t point = 0;
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++)
    for (int node = 0; node < space->leaf_nodes; node++) {
      if (*node_points++ == point)
        grid->entries[point++] = level_node_ref(level, leaf, node);
    }
  return 0;
}

static PetscErrorCode build_grid(Snapshot *snapshot, const Flow *flow) {
  snapshot_clear(snapshot);
  const Space *space = flow_space(flow);
  int32_t *node_points;
  PetscCall(PetscMalloc1((size_t)space->forest->leaf_count * space->leaf_nodes, &node_points));
  PetscCall(number_points(&snapshot->grid, space, node_points));
  round_points(&snapshot->grid, space->comm);
  PetscCall(list_cells(&snapshot->grid, space, node_points));
  PetscCall(list_entries(&snapshot->grid, space, node_points));
  PetscCall(PetscFree(node_points));
  FlowWrittenField written[FLOW_MAX_FIELDS];
  snapshot->point_field_count = flow_written_fields(flow, written);
  for (int index = 0; index < snapshot->point_field_count; index++) {
    SnapshotPointField *field = &snapshot->point_fields[index];
    memcpy(field->name, written[index].name, sizeof field->name);
    field->components = written[index].components;
    PetscCall(PetscMalloc1((size_t)snapshot->grid.point_count * field->components, &field->values));
  }
  snapshot->grid.mesh_version = flow_status(flow)->mesh_version;
  snapshot->has_grid = true;
  return 0;
}

/* Inlined for each count, so that the inner loop unrolls. */
KERNEL_INLINE void copy_to_points(const SnapshotGrid *grid, int count,
                                  const double *const *components, double *values) {
  for (int32_t point = 0; point < grid->point_count; point++) {
    for (int i = 0; i < count; i++)
      *values++ = DIM == 2 && !components[i]
                      ? 0
                      : level_node_value(grid->level, grid->entries[point], components[i]);
  }
}

/* Above degree 1, a hanging node may overshoot. */
static void clip_points(const SnapshotGrid *grid, ValueRange bounds, double *values) {
  for (int32_t point = 0; point < grid->point_count; point++)
    values[point] = PetscClipInterval(values[point], bounds.low, bounds.high);
}

static PetscErrorCode fill_fields(Snapshot *snapshot, Flow *flow) {
  FlowWrittenField written[FLOW_MAX_FIELDS];
  flow_written_fields(flow, written);
  for (int index = 0; index < snapshot->point_field_count; index++) {
    const SnapshotPointField *field = &snapshot->point_fields[index];
    const double *components[FLOW_MAX_COMPONENTS];
    PetscCall(flow_written_values(flow, index, components));
    if (field->components == 3)
      copy_to_points(&snapshot->grid, 3, components, field->values);
    else if (field->components == 1)
      copy_to_points(&snapshot->grid, 1, components, field->values);
    else
      copy_to_points(&snapshot->grid, field->components, components, field->values);
    if (written[index].scalar >= 0)
      clip_points(&snapshot->grid, flow_scalar_bounds(flow, written[index].scalar), field->values);
  }
  snapshot->step = flow_status(flow)->step;
  snapshot->has_fields = true;
  return 0;
}

PetscErrorCode snapshot_update(Snapshot *snapshot, Flow *flow) {
  const FlowStatus *status = flow_status(flow);
  if (!snapshot->has_grid || snapshot->grid.mesh_version != status->mesh_version)
    PetscCall(build_grid(snapshot, flow));
  if (!snapshot->has_fields || snapshot->step != status->step)
    PetscCall(fill_fields(snapshot, flow));
  return 0;
}

PetscErrorCode snapshot_single_precision(const Snapshot *snapshot, const SnapshotPointField *field,
                                         float **values) {
  const size_t count = (size_t)snapshot->grid.point_count * field->components;
  PetscCall(PetscMalloc1(count, values));
  for (size_t index = 0; index < count; index++)
    (*values)[index] = (float)field->values[index];
  return 0;
}

void snapshot_clear(Snapshot *snapshot) {
  (void)PetscFree(snapshot->grid.points);
  (void)PetscFree(snapshot->grid.cells);
  (void)PetscFree(snapshot->grid.entries);
  for (int index = 0; index < SNAPSHOT_CELL_FIELDS; index++)
    (void)PetscFree(snapshot->grid.cell_fields[index].values);
  for (int index = 0; index < snapshot->point_field_count; index++)
    (void)PetscFree(snapshot->point_fields[index].values);
  *snapshot = (Snapshot){0};
}
