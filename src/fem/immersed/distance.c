#include "fem/immersed/distance.h"

#include "geometry/bodies/bodies.h"

/* A node within this part of its cell from a wall is on it, and so solid. */
static const double ON_WALL = 1e-4;

/* Searching a file's triangles is dear. A node is interpolated between others if they are all
 * farther from the wall than this many diagonals of the cube that they are corners of. */
static const double FAR_IN_DIAGONALS = 1.05;

typedef struct {
  const Level *level;
  const Bodies *bodies;
  Vector3 *points;
  double *distances, *labels;
} LeafNodes;

static int node_at(const Level *level, const int at[3]) {
  return at[0] + level->side * (at[1] + level->side * at[2]);
}

/* Of the cube of so many cells that the node lies in. */
static double diagonal_at(const LeafNodes *leaf, const int at[3], int cells) {
  int low[3] = {0}, high[3] = {0};
  cells = PetscMin(cells, leaf->level->block);
  for (int axis = 0; axis < DIM; axis++) {
    low[axis] = PetscMin(at[axis] - at[axis] % cells, leaf->level->block - cells);
    high[axis] = low[axis] + cells;
  }
  return point_distance(leaf->points[node_at(leaf->level, low)],
                        leaf->points[node_at(leaf->level, high)]);
}

static double shortest_edge_at(const LeafNodes *leaf, const int at[3]) {
  const int node = node_at(leaf->level, at);
  double shortest = INFINITY;
  for (int axis = 0, stride = 1; axis < DIM; axis++, stride *= leaf->level->side) {
    const int next = at[axis] > 0 ? node - stride : node + stride;
    shortest = fmin(shortest, point_distance(leaf->points[node], leaf->points[next]));
  }
  return shortest;
}

static PetscErrorCode measure_node(const LeafNodes *leaf, const int at[3]) {
  const int node = node_at(leaf->level, at);
  const double *point = leaf->points[node], near = diagonal_at(leaf, at, 2);
  const BodySample sample = bodies_sample(leaf->bodies, point, near);
  if (isnan(sample.distance))
    return error_raise(ERROR_INPUT, "%s: the expression is not finite at the point (%g, %g, %g)",
                       expression_place(leaf->bodies->items[sample.body].settings->distance),
                       point[0], point[1], point[2]);
  const double gap = fabs(sample.distance);
  leaf->distances[node] =
      gap < ON_WALL * near && gap < ON_WALL * shortest_edge_at(leaf, at) ? 0 : sample.distance;
  leaf->labels[node] =
      sample.body + CASE_MAX_BODIES * (sample.vessel + CASE_MAX_BODIES * sample.image);
  return 0;
}

/* From the nodes of twice the stride around it. False if a wall may be near. */
static bool interpolate_node(const LeafNodes *leaf, const int at[3], int stride) {
  const double far = FAR_IN_DIAGONALS * diagonal_at(leaf, at, 2 * stride);
  const int node = node_at(leaf->level, at);
  double sum = 0;
  for (int corner = 0, first = 0; corner < CORNERS; corner++) {
    int around[3] = {0};
    for (int axis = 0; axis < DIM; axis++)
      around[axis] = at[axis] + (at[axis] % (2 * stride)) * (corner >> axis & 1 ? 1 : -1);
    const int source = node_at(leaf->level, around);
    first = corner == 0 ? source : first;
    if (fabs(leaf->distances[source]) < far || leaf->distances[source] * sum < 0)
      return false;
    sum += leaf->distances[source];
    leaf->labels[node] = leaf->labels[first];
  }
  leaf->distances[node] = sum / CORNERS;
  return true;
}

static PetscErrorCode measure_leaf(const LeafNodes *leaf) {
  const int block = leaf->level->block;
  const bool interpolates = leaf->bodies->has_files && leaf->bodies->are_distances;
  for (int stride = block; stride > 0; stride /= 2)
    for (int z = 0; z < ALONG_Z(block + 1); z += stride)
      for (int y = 0; y <= block; y += stride)
        for (int x = 0; x <= block; x += stride) {
          const int at[3] = {x, y, z};
          const bool is_done = stride < block && ((x | y | z) & stride) == 0;
          if (!is_done && !(interpolates && stride < block && interpolate_node(leaf, at, stride)))
            PetscCall(measure_node(leaf, at));
        }
  return 0;
}

/* `old_leaves` tells which were copied, as in space_copy_leaves. */
static void copy_from_old(const Space *old, Space *space, int32_t *old_leaves) {
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    const int32_t same = old ? forest_find_leaf(old->forest, &space->forest->leaves[leaf]) : -1;
    old_leaves[leaf] = same >= 0 ? same : NO_LEAF;
  }
  if (old)
    space_copy_leaves(old, old_leaves, space, 2, (double *[]){old->distance, old->body_labels},
                      (double *[]){space->distance, space->body_labels});
}

PetscErrorCode distance_build(const Space *old, Space *space) {
  LeafNodes nodes = {.level = &space->levels[0], .bodies = space->forest->mesh->bodies};
  PetscCall(space_new_field(space, &space->distance));
  PetscCall(space_new_field(space, &space->body_labels));
  PetscCall(PetscCalloc3(space->leaf_nodes, &nodes.points, space->leaf_nodes, &nodes.distances,
                         space->leaf_nodes, &nodes.labels));
  int32_t *old_leaves;
  PetscCall(PetscMalloc1(space->forest->leaf_count, &old_leaves));
  copy_from_old(old, space, old_leaves);
  PetscErrorCode code = 0;
  for (int32_t leaf = 0; leaf < space->forest->leaf_count && !code; leaf++) {
    if (old_leaves[leaf] != NO_LEAF)
      continue;
    space_leaf_points(space, leaf, nodes.points);
    code = measure_leaf(&nodes);
    space_write_leaf(space, space->distance, leaf, nodes.distances);
    space_write_leaf(space, space->body_labels, leaf, nodes.labels);
  }
  PetscCall(PetscFree(old_leaves));
  PetscCall(PetscFree3(nodes.points, nodes.distances, nodes.labels));
  space_share(space, 2, (double *[]){space->distance, space->body_labels});
  return error_agree(space->comm, code);
}

double distance_fluid_share(const Space *space, NodeRef node) {
  if (!space->distance || node >= 0)
    return !space->distance || space->distance[node] > 0;
  NodeSources sources;
  level_node_sources(&space->levels[0], node, &sources);
  double share = 0;
  for (int i = 0; i < sources.count; i++)
    share += space->distance[sources.entries[i]] > 0 ? sources.weights[i] : 0;
  return share;
}

PetscErrorCode distance_find_points(const Space *space, double *points[3]) {
  Vector3 *places;
  double *values;
  PetscCall(PetscMalloc2(space->leaf_nodes, &places, space->leaf_nodes, &values));
  points[2] = NULL;
  for (int axis = 0; axis < DIM; axis++)
    PetscCall(space_new_field(space, &points[axis]));
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    space_leaf_points(space, leaf, places);
    for (int axis = 0; axis < DIM; axis++) {
      for (int node = 0; node < space->leaf_nodes; node++)
        values[node] = places[node][axis];
      space_write_leaf(space, points[axis], leaf, values);
    }
  }
  space_share(space, DIM, points);
  const Bodies *bodies = space->forest->mesh->bodies;
  for (int32_t i = 0; i < space->size && bodies->domain.period_count > 0; i++) {
    const BodyLabel label = distance_label(space, i);
    for (int axis = 0; axis < DIM; axis++)
      points[axis][i] -= bodies->items[label.body].images[label.image][axis];
  }
  return PetscFree2(places, values);
}
