#include "output/monitors/sampler.h"

#include "base/ranks.h"
#include "fem/locate.h"

enum { MAX_LEAF_NODES = IN_BLOCK(MAX_BLOCK + 1) };

/* How far outside a cell a point may lie, in lengths of an unrefined cell. A circle of eight
 * facets bulges by a tenth of a facet; a box has no excuse but the digits of the case file. */
static const double curved_reach = 0.1, box_reach = 1e-6;

struct SamplerSite {
  int32_t leaf; /* -1: not on this rank */
  BlockElement element;
  PointWeights weights;
};

/* The layout of MPI_DOUBLE_INT. */
typedef struct {
  double distance;
  int rank;
} Claim;

typedef struct {
  Vector3 min, max;
} Bounds;

static Bounds find_bounds(int count, Vector3 *points) {
  Bounds bounds = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
  for (int index = 0; index < count; index++)
    for (int axis = 0; axis < 3; axis++) {
      bounds.min[axis] = PetscMin(bounds.min[axis], points[index][axis]);
      bounds.max[axis] = PetscMax(bounds.max[axis], points[index][axis]);
    }
  return bounds;
}

static double longest_side(const Bounds *bounds) {
  return fmax(bounds->max[0] - bounds->min[0],
              fmax(bounds->max[1] - bounds->min[1], bounds->max[2] - bounds->min[2]));
}

static bool is_near(const Bounds *bounds, const Vector3 point, double margin) {
  for (int axis = 0; axis < 3; axis++)
    if (point[axis] < bounds->min[axis] - margin || point[axis] > bounds->max[axis] + margin)
      return false;
  return true;
}

/* Refining leaves the reach as it was, so a point stays found while the mesh adapts. */
static double leaf_reach(const Forest *forest, int32_t leaf) {
  Vector3 origin, size;
  const Leaf *place = &forest->leaves[leaf];
  const bool is_box = coarse_mesh_tree_is_box(forest->mesh, place->tree, origin, size) ||
                      coarse_mesh_tree_is_graded(forest->mesh, place->tree);
  return ldexp(is_box ? box_reach : curved_reach, place->level - forest->base_level);
}

/* Among the cells that hold a point the first along the curve wins, whatever the partition. */
static void search_leaf(const Level *level, int32_t leaf, Vector3 *nodes, double reach,
                        const Vector3 point, SamplerSite *site, double *nearest) {
  const int cells = level->block / level->basis->degree;
  for (int cell = 0; cell < IN_BLOCK(cells) && *nearest != 0; cell++) {
    const BlockElement element = block_element(level->basis, level->block, cell);
    SamplerSite candidate = {.leaf = leaf, .element = element};
    Vector3 own[MAX_LINE_NODES * MAX_SOURCES];
    for (int node = 0; node < element_node_count(element); node++)
      memcpy(own[node], nodes[element_node(element, node)], sizeof(Vector3));
    const Bounds bounds = find_bounds(element_node_count(element), own);
    const double length = longest_side(&bounds);
    if (!is_near(&bounds, point, reach * length))
      continue;
    const double distance = element_locate(element, nodes, point, &candidate.weights);
    if (distance <= reach * length && distance < *nearest) {
      *site = candidate;
      *nearest = distance <= 1e-12 * length ? 0 : distance;
    }
  }
}

PetscErrorCode sampler_locate(Sampler *sampler, const Flow *flow) {
  const int64_t mesh_version = flow_status(flow)->mesh_version;
  if (sampler->count == 0 || (sampler->is_located && sampler->mesh_version == mesh_version))
    return 0;
  const Space *space = flow_space(flow);
  const int rank = rank_of(space->comm);
  Claim *claims;
  Vector3 *nodes;
  PetscCall(PetscMalloc2(sampler->count, &claims, space->leaf_nodes, &nodes));
  for (int index = 0; index < sampler->count; index++)
    claims[index] = (Claim){INFINITY, rank};

  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    space_leaf_points(space, leaf, nodes);
    const Bounds bounds = find_bounds(space->leaf_nodes, nodes);
    const double reach = leaf_reach(space->forest, leaf), margin = reach * longest_side(&bounds);
    for (int index = 0; index < sampler->count; index++)
      if (is_near(&bounds, sampler->points[index], margin))
        search_leaf(&space->levels[0], leaf, nodes, reach, sampler->points[index],
                    &sampler->sites[index], &claims[index].distance);
  }

  MPI_Allreduce(MPI_IN_PLACE, claims, sampler->count, MPI_DOUBLE_INT, MPI_MINLOC, space->comm);
  for (int index = 0; index < sampler->count; index++) {
    sampler->is_inside[index] = isfinite(claims[index].distance);
    if (!sampler->is_inside[index] || claims[index].rank != rank)
      sampler->sites[index].leaf = -1;
  }
  PetscCall(PetscFree2(claims, nodes));
  sampler->is_located = true;
  sampler->mesh_version = mesh_version;
  return 0;
}

static void read_field(Sampler *sampler, const Space *space, const double *field, ValueRange bounds,
                       int column) {
  double nodes[MAX_LEAF_NODES];
  int32_t leaf = -1;
  for (int index = 0; index < sampler->count; index++) {
    const SamplerSite *site = &sampler->sites[index];
    double value = sampler->is_inside[index] ? 0 : NAN;
    if (site->leaf >= 0) {
      if (site->leaf != leaf)
        space_read_leaf(space, field, site->leaf, nodes);
      leaf = site->leaf;
      value = element_value(site->element, &site->weights, nodes);
      value = value < bounds.low ? bounds.low : value > bounds.high ? bounds.high : value;
    }
    sampler_values(sampler, index)[column] = value;
  }
}

PetscErrorCode sampler_read(Sampler *sampler, Flow *flow) {
  if (sampler->count == 0)
    return 0;
  const Space *space = flow_space(flow);
  const double *pressure;
  PetscCall(sampler_locate(sampler, flow));
  PetscCall(flow_pressure(flow, &pressure));
  for (int column = 0; column < SAMPLE_SCALARS; column++)
    read_field(sampler, space, column < 3 ? flow_velocity(flow, column) : pressure,
               (ValueRange){-INFINITY, INFINITY}, column);
  for (int i = 0; i < flow_scalar_count(flow); i++)
    read_field(sampler, space, flow_scalar(flow, i), flow_scalar_bounds(flow, i),
               SAMPLE_SCALARS + i);
  MPI_Allreduce(MPI_IN_PLACE, sampler->values, sampler->width * sampler->count, MPI_DOUBLE, MPI_SUM,
                space->comm);
  return 0;
}

PetscErrorCode sampler_allocate(Sampler *sampler, const Flow *flow, int count) {
  *sampler = (Sampler){.count = count, .width = SAMPLE_SCALARS + flow_scalar_count(flow)};
  PetscCall(PetscCalloc4(count, &sampler->points, (size_t)count * sampler->width, &sampler->values,
                         count, &sampler->sites, count, &sampler->is_inside));
  return 0;
}

void sampler_clear(Sampler *sampler) {
  (void)PetscFree4(sampler->points, sampler->values, sampler->sites, sampler->is_inside);
  *sampler = (Sampler){0};
}
