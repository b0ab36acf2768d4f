#include "fem/layout/seam.h"

#include "fem/layout/hanging.h"
#include "geometry/sector.h"

/* In place of an azimuth, and larger than any. */
static const double ON_AXIS = 10;

/* A node is on the axis within this part of its leaf's shortest edge. */
static const double AXIS_TOLERANCE = 1e-4;

/* A node as one leaf sees it. */
typedef struct {
  int32_t *number;
  double azimuth;
  bool may_be_home;
} Sighting;

static double shortest_edge(const Forest *forest, const Leaf *leaf) {
  Vector3 corners[4] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  forest_map_leaf(forest, leaf, DIM + 1, corners);
  double shortest = INFINITY;
  for (int axis = 0; axis < DIM; axis++)
    shortest = fmin(shortest, point_distance(corners[0], corners[1 + axis]));
  return shortest;
}

static void sight_leaf(const Forest *forest, const ForestNodes *nodes, int32_t index,
                       List *sightings) {
  const int block = forest->block, side = block + 1;
  const Basis *basis = basis_of_degree(forest->degree);
  const Axis *axis = &forest->mesh->sector.axis;
  const Leaf *leaf = &forest->leaves[index];
  const double tolerance = AXIS_TOLERANCE * shortest_edge(forest, leaf);
  for (int node = 0; node < IN_BLOCK(side); node++) {
    const int at[3] = {node % side, node / side % side, node / side / side};
    if (at[0] % block && at[1] % block && (DIM == 2 || at[2] % block))
      continue;
    const bool hangs = hanging_covers(nodes->hanging[index], block, at);
    Vector3 point, offset;
    for (int j = 0; j < 3; j++)
      point[j] = basis_place(basis, block, at[j]);
    if (hangs)
      hanging_parent_place(basis, nodes->hanging[index], block, node, point);
    forest_map_leaf(forest, leaf, 1, &point);
    const bool is_on_axis = axis_offset(axis, point, offset) < tolerance;
    *(Sighting *)list_push(sightings) =
        (Sighting){nodes->leaf_nodes + (size_t)index * IN_BLOCK(side) + node,
                   is_on_axis ? ON_AXIS : axis_azimuth(axis, point), is_on_axis || !hangs};
  }
}

/* The azimuth of each node's home: the greatest among the leaves in which it does not hang. */
static PetscErrorCode find_home_azimuths(const Forest *forest, const ForestNodes *nodes,
                                         const List *sightings, double *homes) {
  int32_t *same;
  PetscCall(PetscMalloc1(nodes->node_count, &same));
  for (int32_t node = 0; node < nodes->node_count; node++) {
    same[node] = node;
    homes[node] = -INFINITY;
  }
  for (size_t i = 0; i < sightings->count; i++) {
    const Sighting *seen = &ITEMS(Sighting, *sightings)[i];
    if (seen->may_be_home)
      homes[*seen->number] = fmax(homes[*seen->number], seen->azimuth);
  }
  Halo halo;
  PetscCall(
      halo_create(forest->comm, nodes->neighbour_count, nodes->neighbours, 0, NULL, same, &halo));
  halo_combine(&halo, HALO_MAX, 1, &homes);
  halo_destroy(&halo);
  return PetscFree(same);
}

/* The side that this rank sees first keeps the node's number. */
static PetscErrorCode number_sides(const List *sightings, const double *homes, ForestNodes *nodes,
                                   Seam *seam) {
  int32_t(*numbers)[2]; /* plus one, on the home's side and on the other */
  PetscCall(PetscCalloc1(nodes->node_count, &numbers));
  List listed = LIST_OF(SeamNode);
  for (size_t i = 0; i < sightings->count; i++) {
    const Sighting *seen = &ITEMS(Sighting, *sightings)[i];
    const int32_t node = *seen->number;
    const bool is_on_axis = homes[node] == ON_AXIS;
    const double angle = is_on_axis || isinf(homes[node])
                             ? 0
                             : sector_nearest_angle(seam->sector, seen->azimuth - homes[node]);
    int32_t *own = &numbers[node][angle != 0];
    if (*own == 0) {
      const bool is_twin = numbers[node][angle == 0] != 0;
      *own = 1 + (is_twin ? nodes->node_count++ : node);
      if (is_twin)
        *(Twin *)list_push(&nodes->twins) = (Twin){*own - 1, node};
      if (is_on_axis || angle != 0)
        *(SeamNode *)list_push(&listed) =
            (SeamNode){*own - 1, is_on_axis ? 0 : cos(angle), sin(angle)};
    }
    *seen->number = *own - 1;
  }
  seam->count = (int32_t)listed.count;
  PetscCall(PetscMalloc1(seam->count, &seam->nodes));
  PetscCall(PetscArraycpy(seam->nodes, ITEMS(SeamNode, listed), seam->count));
  list_reset(&listed);
  return PetscFree(numbers);
}

PetscErrorCode seam_create(const Forest *forest, ForestNodes *nodes, Seam *seam) {
  *seam = (Seam){0};
  if (forest->mesh->sector.angle_count == 0)
    return 0;
  seam->sector = &forest->mesh->sector;
  bool *is_at_seam;
  double *homes;
  List sightings = LIST_OF(Sighting);
  PetscCall(sector_find_seam_trees(forest->mesh, &is_at_seam));
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++)
    if (is_at_seam[forest->leaves[leaf].tree])
      sight_leaf(forest, nodes, leaf, &sightings);
  PetscCall(PetscFree(is_at_seam));
  PetscCall(PetscMalloc1(nodes->node_count, &homes));
  PetscCall(find_home_azimuths(forest, nodes, &sightings, homes));
  PetscCall(number_sides(&sightings, homes, nodes, seam));
  list_reset(&sightings);
  return PetscFree(homes);
}

void seam_destroy(Seam *seam) {
  (void)PetscFree(seam->nodes);
}

static void turn_entries(const Seam *seam, SeamWay way, bool are_points, double *const arrays[]) {
  for (int32_t i = 0; i < seam->count; i++) {
    const SeamNode *at = &seam->nodes[i];
    Vector3 value = {0, 0, 0};
    for (int j = 0; j < DIM; j++)
      value[j] = arrays[j][at->node];
    if (!are_points)
      axis_turn(&seam->sector->axis, at->cosine, way * at->sine, value);
    else if (isfinite(value[0]))
      axis_turn_point(&seam->sector->axis, at->cosine, way * at->sine, value);
    for (int j = 0; j < DIM; j++)
      arrays[j][at->node] = value[j];
  }
}

void seam_turn_vector(const Seam *seam, SeamWay way, double *const vector[]) {
  turn_entries(seam, way, false, vector);
}

void seam_turn_points(const Seam *seam, SeamWay way, double *const points[]) {
  turn_entries(seam, way, true, points);
}

static void turn_matrix(const Axis *axis, double cosine, double sine, Vector3 matrix[3]) {
  Vector3 columns[3];
  for (int i = 0; i < 3; i++)
    axis_turn(axis, cosine, sine, matrix[i]);
  for (int j = 0; j < 3; j++) {
    for (int i = 0; i < 3; i++)
      columns[j][i] = matrix[i][j];
    axis_turn(axis, cosine, sine, columns[j]);
    for (int i = 0; i < 3; i++)
      matrix[i][j] = columns[j][i];
  }
}

/* Three or more sectors all leave the same part of a tensor, so four stand for them. */
static void average_about_axis(const Sector *sector, Vector3 matrix[3]) {
  const int count = cos(sector->angles[0]) < -0.999 ? 2 : 4;
  Vector3 turned[3];
  memcpy(turned, matrix, sizeof turned);
  memset(matrix, 0, sizeof turned);
  for (int turn = 0; turn < count; turn++) {
    turn_matrix(&sector->axis, count == 2 ? -1 : 0, count == 4, turned);
    for (int i = 0; i < 3; i++)
      point_move(matrix[i], 1.0 / count, turned[i]);
  }
}

void seam_turn_tensor(const Seam *seam, SeamWay way, double *tensor[3][3]) {
  for (int32_t i = 0; i < seam->count; i++) {
    const SeamNode *at = &seam->nodes[i];
    Vector3 matrix[3] = {{0}};
    for (int j = 0; j < DIM * DIM; j++)
      matrix[j / DIM][j % DIM] = tensor[j / DIM][j % DIM][at->node];
    if (seam_node_is_on_axis(at))
      average_about_axis(seam->sector, matrix);
    else
      turn_matrix(&seam->sector->axis, at->cosine, way * at->sine, matrix);
    for (int j = 0; j < DIM * DIM; j++)
      tensor[j / DIM][j % DIM][at->node] = matrix[j / DIM][j % DIM];
  }
}
