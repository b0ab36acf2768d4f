#include "flow/bodies/body_survey.h"

#include "base/ranks.h"
#include "fem/immersed/distance.h"
#include "geometry/bodies/bodies.h"

/* A wall of two cells has a dry one in it, wherever it lies. */
static const double RESOLVED_CELLS = 2;

/* The thickness is probed at about so many nodes. */
static const double MOST_PROBES = 20000;

static double cell_at(const Space *space, int32_t node) {
  return edge_of_volume(1 / space->inverse_mass[node]);
}

PetscErrorCode body_survey_sizes(const Space *space, BodySize *sizes) {
  const Bodies *bodies = space->forest->mesh->bodies;
  double sums[CASE_MAX_BODIES][2] = {{0}}, least[CASE_MAX_BODIES][2];
  for (int i = 0; i < bodies->count; i++)
    least[i][0] = least[i][1] = INFINITY;
  for (int32_t node = 0; node < space->size; node++) {
    const double mass = space->owned_mass[node], fluid = space->fluid_mass[node];
    if (mass == 0)
      continue;
    const BodyLabel label = distance_label(space, node);
    if (!bodies->items[label.body].settings->holds_fluid)
      sums[label.body][0] += mass - fluid;
    if (bodies->items[label.vessel].settings->holds_fluid)
      sums[label.vessel][0] += fluid;
    sums[label.body][1] += space->distance[node] <= 0;
    const double cell = cell_at(space, node), gap = fabs(space->distance[node]) / cell;
    least[label.body][0] = fmin(least[label.body][0], gap);
    if (gap < 1)
      least[label.body][1] = fmin(least[label.body][1], cell);
  }
  const int count = 2 * bodies->count;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, count, MPI_DOUBLE, MPI_SUM, space->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, least, count, MPI_DOUBLE, MPI_MIN, space->comm));
  for (int i = 0; i < bodies->count; i++)
    sizes[i] = (BodySize){sums[i][0], sums[i][1], least[i][0], least[i][1]};
  return 0;
}

static void append_extent(const char *subject, const Extent *extent, size_t size, char *text) {
  const double *min = extent->min, *max = extent->max;
  const size_t used = strlen(text);
  if (DIM == 3 || min[2] != max[2])
    snprintf(text + used, size - used, "%s (%.4g, %.4g, %.4g) to (%.4g, %.4g, %.4g)", subject,
             min[0], min[1], min[2], max[0], max[1], max[2]);
  else
    snprintf(text + used, size - used, "%s (%.4g, %.4g) to (%.4g, %.4g)", subject, min[0], min[1],
             max[0], max[1]);
}

static PetscErrorCode refuse(const Bodies *bodies, const Body *body, const char *fault,
                             const char *remedy) {
  char extents[400] = "";
  append_extent("The domain spans", &bodies->domain.extent, sizeof extents, extents);
  const bool is_file = body->settings->file;
  if (is_file)
    append_extent(DIM == 3 ? ", and the body" : " in the plane z = 0, and the body",
                  &body->shape.extent, sizeof extents, extents);
  const bool is_huge = is_file && extent_diagonal(&body->shape.extent) >
                                      10 * extent_diagonal(&bodies->domain.extent);
  return error_raise(ERROR_INPUT, "%s: %s. %s. %s", body->settings->wall.place, fault, extents,
                     is_huge ? "If the file is in millimetres, give scale: 0.001" : remedy);
}

static PetscErrorCode check_body(const Space *space, const Body *body, BodySize size) {
  static const char MOVE[] = "Check its units and its place; scale and translate change them";
  const Bodies *bodies = space->forest->mesh->bodies;
  const bool holds_fluid = body->settings->holds_fluid;
  if (holds_fluid ? size.volume > 0 && size.solid_nodes > 0 : size.solid_nodes > 0)
    return 0;
  if (holds_fluid && size.volume > 0)
    return refuse(bodies, body, "the body swallows the whole domain, so it has no wall in it",
                  MOVE);
  const bool is_apart =
      body->settings->file ? !extents_meet(&body->shape.extent, &bodies->domain.extent, 0) : false;
  if (size.gap < 1 && !is_apart)
    return refuse(bodies, body,
                  "the body is smaller or thinner than the cells, so the mesh does not see it",
                  "Raise its `refine`, or check its units");
  return refuse(bodies, body,
                bodies->count > 1 && !is_apart
                    ? "the body lies outside the domain, or is hidden in another"
                    : "the body lies outside the domain",
                MOVE);
}

PetscErrorCode body_survey_check(const Space *space) {
  const Bodies *bodies = space->forest->mesh->bodies;
  BodySize sizes[CASE_MAX_BODIES];
  if (!bodies)
    return 0;
  PetscCall(body_survey_sizes(space, sizes));
  int largest = 0;
  for (int i = 0; i < bodies->count; i++)
    largest = sizes[i].solid_nodes > sizes[largest].solid_nodes ? i : largest;
  if (space->fluid_volume == 0 && !bodies->items[largest].settings->holds_fluid)
    return refuse(bodies, &bodies->items[largest],
                  "the body swallows the whole domain, so there is no fluid",
                  bodies->items[largest].settings->file
                      ? "Check its units, or give `inside: fluid` for a flow within it"
                      : "Its distance must be negative inside it, and positive in the fluid");
  for (int i = 0; i < bodies->count; i++)
    PetscCall(check_body(space, &bodies->items[i], sizes[i]));
  return 0;
}

/* How far the cells around a leaf's node reach along a direction. */
static double reach_along(const Space *space, Vector3 *points, int node,
                          const double direction[3]) {
  int at[3];
  level_node_indices(&space->levels[0], node, at);
  double squared = 0;
  for (int axis = 0, stride = 1; axis < DIM; axis++, stride *= space->block + 1) {
    Vector3 edge;
    point_difference(points[at[axis] > 0 ? node - stride : node + stride], points[node], edge);
    squared += PetscSqr(vector3_dot(edge, direction));
  }
  return sqrt(squared);
}

typedef struct {
  double area, thin_areas[THIN_KINDS];
} Tally;

/* From the node's foot on the wall, looks into the solid and into the fluid. What lies beyond the
 * domain is no part of either. */
static void probe(const Space *space, Vector3 *points, int node, double cell, Tally *tallies,
                  BodyThinness *thinness) {
  const Bodies *bodies = space->forest->mesh->bodies;
  const BodySample sample = bodies_sample(bodies, points[node], INFINITY);
  Vector3 normal, foot = {points[node][0], points[node][1], points[node][2]};
  const double slope = bodies_normal(bodies, foot, 1e-3 * cell, normal);
  if (!(slope > 0))
    return;
  point_move(foot, -sample.distance / slope, normal);
  const double depth = 0.99 * RESOLVED_CELLS * reach_along(space, points, node, normal);
  const double area = IN_FACE(cell);
  tallies[sample.body].area += area;
  for (int kind = 0; kind < THIN_KINDS; kind++)
    for (int part = 1; part <= 2; part++) {
      Vector3 point = {foot[0], foot[1], foot[2]};
      point_move(point, (kind == THIN_SOLID ? -depth : depth) / part, normal);
      if (extent_squared_distance(&bodies->domain.extent, point) > 0 ||
          (bodies_sample(bodies, point, 0).distance > 0) == (kind == THIN_FLUID))
        continue;
      tallies[sample.body].thin_areas[kind] += area;
      memcpy(thinness[sample.body].places[kind], foot, sizeof foot);
      break;
    }
}

static double count_wall_nodes(const Space *space) {
  double count = 0;
  for (int32_t node = 0; node < space->size; node++)
    count += space->owned_mass[node] > IN_BLOCK(fabs(space->distance[node]));
  MPI_Allreduce(MPI_IN_PLACE, &count, 1, MPI_DOUBLE, MPI_SUM, space->comm);
  return count;
}

/* The choice of the nodes does not depend on the ranks. */
static PetscErrorCode probe_leaves(const Space *space, Tally *tallies, BodyThinness *thinness) {
  const double chosen_part = MOST_PROBES / count_wall_nodes(space);
  Vector3 *points;
  double *distances, *inverse_masses;
  PetscCall(PetscMalloc3(space->leaf_nodes, &points, space->leaf_nodes, &distances,
                         space->leaf_nodes, &inverse_masses));
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    space_leaf_points(space, leaf, points);
    space_read_leaf(space, space->distance, leaf, distances);
    space_read_leaf(space, space->inverse_mass, leaf, inverse_masses);
    const double first = (double)(space->forest->first_leaf + leaf) * space->leaf_nodes;
    for (int node = 0; node < space->leaf_nodes; node++)
      if (IN_BLOCK(fabs(distances[node])) * inverse_masses[node] < 1 &&
          fmod((first + node) * 0.6180339887498949, 1) < chosen_part)
        probe(space, points, node, edge_of_volume(1 / inverse_masses[node]), tallies, thinness);
  }
  return PetscFree3(points, distances, inverse_masses);
}

PetscErrorCode body_survey_thinness(const Space *space, BodyThinness *thinness) {
  const int count = space->forest->mesh->bodies->count;
  Tally own[CASE_MAX_BODIES] = {{0}}, all[CASE_MAX_BODIES];
  PetscCall(PetscArrayzero(thinness, count));
  PetscCall(probe_leaves(space, own, thinness));
  PetscCallMPI(MPI_Allreduce(own, all, count * (1 + THIN_KINDS), MPI_DOUBLE, MPI_SUM, space->comm));
  for (int i = 0; i < count; i++)
    for (int kind = 0; kind < THIN_KINDS; kind++) {
      if (all[i].thin_areas[kind] == 0)
        continue;
      thinness[i].shares[kind] = all[i].thin_areas[kind] / all[i].area;
      int last = own[i].thin_areas[kind] > 0 ? rank_of(space->comm) : 0;
      PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &last, 1, MPI_INT, MPI_MAX, space->comm));
      PetscCallMPI(MPI_Bcast(thinness[i].places[kind], 3, MPI_DOUBLE, last, space->comm));
    }
  return 0;
}
