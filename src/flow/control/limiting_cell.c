#include "flow/control/limiting_cell.h"

#include "base/ranks.h"
#include "fem/locate.h"
#include "flow/composition.h"
#include "flow/control/limits.h"

const char *const LIMIT_CAUSE_WORDS[] = {[LIMIT_NONE] = "none",
                                         [LIMIT_CONVECTION] = "convection",
                                         [LIMIT_OUTFLOW] = "outflow",
                                         [LIMIT_VISCOSITY] = "viscosity",
                                         [LIMIT_DIFFUSION] = "diffusion"};

/* Rates that differ by less than this part are equal but for rounding. */
static const double SAME_RATE = 1e-6;

/* A leaf's nodes: their positions, and the velocity or else in the first array a rate. */
typedef struct {
  Vector3 *points;
  double *values[3];
} LeafNodes;

static LimitCause find_cause(const Flow *flow) {
  const FlowStatus *status = &flow->status;
  const Scheme *scheme = flow->method.scheme;
  if (scheme->has_implicit_convection || isinf(status->stable_step))
    return LIMIT_NONE;
  if (!scheme->has_implicit_viscosity && status->viscous_limit < status->convective_limit)
    return status->pace.diffusive_rate >
                   flow->method.settings->viscosity * flow->operators.largest_eigenvalue
               ? LIMIT_DIFFUSION
               : LIMIT_VISCOSITY;
  if (status->top_rate <= status->pace.buoyancy_frequency)
    return LIMIT_NONE;
  FlowStatus without = *status;
  without.outflow_decay = without.pace.outflow_decay = 0;
  limits_update(&flow->method, flow->operators.largest_eigenvalue, &without);
  return status->convective_limit < without.convective_limit ? LIMIT_OUTFLOW : LIMIT_CONVECTION;
}

static void find_node_rates(const Flow *flow, LimitCause cause, double *rates) {
  const Space *space = flow->operators.space;
  const NodeList *open = &flow->boundary.outflow.list;
  if (cause != LIMIT_OUTFLOW)
    operator_apply_to(&space->levels[0], OPERATOR_VISCOUS_BOUND, NULL, sweep_store, &rates, NULL);
  for (int32_t i = 0; cause == LIMIT_OUTFLOW && i < open->count; i++) {
    Vector3 velocity;
    vector_at(flow->fields.velocity, open->nodes[i], velocity);
    rates[open->nodes[i]] = fabs(vector3_dot(velocity, open->normals[i]));
  }
  for (int32_t i = 0; i < space->size; i++)
    rates[i] *= space->inverse_mass[i];
}

/* Of the box of nodes from `first` on, `reach` apart: the gradients of its three coordinates, and
 * the mean of the values at its corners. */
static void measure_box(const LeafNodes *leaf, int side, int first, int reach, Vector3 gradients[3],
                        double mean[3]) {
  Vector3 edges[3] = {[2] = {0, 0, DIM == 2}};
  mean[0] = mean[1] = mean[2] = 0;
  for (int corner = 0; corner < CORNERS; corner++) {
    const int node =
        first + reach * ((corner & 1) + side * ((corner >> 1 & 1) + side * (corner >> 2)));
    for (int axis = 0; axis < DIM; axis++) {
      point_move(edges[axis], (corner >> axis & 1 ? 2.0 : -2.0) / CORNERS, leaf->points[node]);
      mean[axis] += leaf->values[axis][node] / CORNERS;
    }
  }
  const double volume = triple_product(edges[0], edges[1], edges[2]);
  for (int axis = 0; axis < 3; axis++) {
    vector3_cross(edges[(axis + 1) % 3], edges[(axis + 2) % 3], gradients[axis]);
    for (int j = 0; j < 3; j++)
      gradients[axis][j] /= volume;
  }
}

/* The most elements that the flow crosses in unit time, between any of this one's nodes. */
static double crossing_rate(const LeafNodes *leaf, BlockElement element) {
  const int degree = element.basis->degree;
  double fastest = 0;
  for (int part = 0; part < IN_BLOCK(degree); part++) {
    const int at[3] = {part % degree, part / degree % degree, part / degree / degree};
    Vector3 gradients[3], velocity, rates = {0, 0, 0};
    measure_box(leaf, element.side,
                element.first_node + at[0] + element.side * (at[1] + element.side * at[2]), 1,
                gradients, velocity);
    for (int axis = 0; axis < DIM; axis++)
      rates[axis] = vector3_dot(gradients[axis], velocity) *
                    (element.basis->nodes[at[axis] + 1] - element.basis->nodes[at[axis]]);
    fastest = fmax(fastest, vector3_norm(rates));
  }
  return fastest;
}

/* Several elements have the worst node, and their other nodes decide between them. */
static double rate_of_nodes(const LeafNodes *leaf, BlockElement element) {
  const int count = element_node_count(element);
  double largest = 0, sum = 0;
  for (int node = 0; node < count; node++) {
    largest = fmax(largest, leaf->values[0][element_node(element, node)]);
    sum += leaf->values[0][element_node(element, node)];
  }
  return largest + 0.01 * sum / count;
}

static void describe(const Space *space, int32_t index, int cell, const LeafNodes *nodes,
                     LimitingCell *found) {
  const Forest *forest = space->forest;
  const Leaf *leaf = &forest->leaves[index];
  const int cells = forest_leaf_cells(forest);
  const BlockElement element = block_element(space->levels[0].basis, space->block, cell);
  Vector3 gradients[3], unused;
  measure_box(nodes, element.side, element.first_node, forest->degree, gradients, unused);
  found->thickness = INFINITY;
  for (int axis = 0; axis < DIM; axis++)
    found->thickness = fmin(found->thickness, 1 / vector3_norm(gradients[axis]));
  for (int axis = 0, rest = cell; axis < 3; axis++, rest /= cells)
    found->centre[axis] = ldexp(leaf->position[axis] + (rest % cells + 0.5) / cells, -leaf->level);
  found->label = coarse_mesh_label_at(forest->mesh, leaf->tree, found->centre);
  coarse_mesh_map(forest->mesh, leaf->tree, 1, &found->centre, &found->centre);
}

/* Returns this rank's worst rate. `rates` is a field, or NULL for the flow's. */
static double search(const Flow *flow, const double *rates, const LeafNodes *nodes,
                     LimitingCell *found) {
  const Space *space = flow->operators.space;
  double worst = -1;
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    space_leaf_points(space, leaf, nodes->points);
    for (int l = 0; l < (rates ? 1 : DIM); l++)
      space_read_leaf(space, rates ? rates : flow->fields.velocity[l], leaf, nodes->values[l]);
    int worst_cell = -1;
    for (int cell = 0; cell < IN_BLOCK(forest_leaf_cells(space->forest)); cell++) {
      const BlockElement element = block_element(space->levels[0].basis, space->block, cell);
      const double rate = rates ? rate_of_nodes(nodes, element) : crossing_rate(nodes, element);
      if (rate > worst * (1 + SAME_RATE)) {
        worst = rate;
        worst_cell = cell;
      }
    }
    if (worst_cell >= 0)
      describe(space, leaf, worst_cell, nodes, found);
  }
  return worst;
}

static PetscErrorCode agree_on_worst(MPI_Comm comm, double own, LimitingCell *cell) {
  double worst;
  PetscCallMPI(MPI_Allreduce(&own, &worst, 1, MPI_DOUBLE, MPI_MAX, comm));
  int rank = own * (1 + SAME_RATE) < worst ? rank_count(comm) - 1 : rank_of(comm);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &rank, 1, MPI_INT, MPI_MIN, comm));
  PetscCallMPI(MPI_Bcast(cell, sizeof *cell, MPI_BYTE, rank, comm));
  return 0;
}

PetscErrorCode limiting_cell_find(const Flow *flow, LimitingCell *cell) {
  const Space *space = flow->operators.space;
  *cell = (LimitingCell){.cause = find_cause(flow)};
  if (cell->cause == LIMIT_NONE)
    return 0;
  double *rates = NULL;
  if (cell->cause != LIMIT_CONVECTION) {
    PetscCall(space_new_field(space, &rates));
    find_node_rates(flow, cell->cause, rates);
  }
  LeafNodes nodes;
  const int count = space->leaf_nodes;
  PetscCall(PetscCalloc4(count, &nodes.points, count, &nodes.values[0], count, &nodes.values[1],
                         count, &nodes.values[2]));
  const double worst = search(flow, rates, &nodes, cell);
  free(rates);
  PetscCall(PetscFree4(nodes.points, nodes.values[0], nodes.values[1], nodes.values[2]));
  if (!flow->method.settings->mesh.file)
    cell->label = 0;
  return agree_on_worst(space->comm, worst, cell);
}
