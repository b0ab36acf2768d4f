#include "flow/potential.h"

#include "fem/geometry.h"
#include "fem/kernels.h"

/* Two paths to a node may differ by this part of the potential's range in the leaf. */
static const double PATH_TOLERANCE = 1e-8;

/* By Gauss' rule of four points. Where the force is not finite, neither is the result. */
static double work_between(Expression *const force[3], const double from[3], const double to[3]) {
  static const double PLACES[] = {0.06943184420297371, 0.33000947820757187, 0.6699905217924281,
                                  0.9305681557970262};
  static const double WEIGHTS[] = {0.17392742256872692, 0.32607257743127305, 0.32607257743127305,
                                   0.17392742256872692};
  Vector3 points[4];
  for (int i = 0; i < 4; i++)
    for (int j = 0; j < 3; j++)
      points[i][j] = from[j] + PLACES[i] * (to[j] - from[j]);
  double work = 0, values[4];
  for (int j = 0; j < 3; j++) {
    if (to[j] == from[j])
      continue;
    if (expression_evaluate(force[j], 0, 4, points, values))
      return NAN;
    for (int i = 0; i < 4; i++)
      work += WEIGHTS[i] * values[i] * (to[j] - from[j]);
  }
  return work;
}

/* Reaches each node from the leaf's first, along the axes in rising or in falling order. */
static void integrate_paths(const Level *level, Expression *const force[3], Vector3 *points,
                            bool is_rising, double *potential) {
  const int side = level->side, strides[3] = {1, side, side * side};
  potential[0] = 0;
  for (int node = 1, at[3]; node < side * side * side; node++) {
    level_node_indices(level, node, at);
    int last = is_rising ? 2 : 0;
    while (at[last] == 0)
      last += is_rising ? -1 : 1;
    const int before = node - strides[last];
    potential[node] = potential[before] + work_between(force, points[before], points[node]);
  }
}

/* A hanging node takes the mean over its sources, as in any field. */
static void constrain_hanging(const Space *space, int32_t leaf, Expression *const force[3],
                              Vector3 *points, double *potential) {
  const Level *level = &space->levels[0];
  const Hanging hanging = space->batches.hanging[leaf];
  for (int i = 0, at[3]; i < level->surface_size; i++) {
    const int node = level->surface_nodes[i];
    level_node_indices(level, node, at);
    if (!hanging_covers(hanging, level->block, at))
      continue;
    int sources[4];
    Vector3 parents[4];
    hanging_sources(hanging, level->block, at, sources);
    for (int source = 0; source < 4; source++)
      geometry_parent_reference(level, hanging, sources[source], parents[source]);
    forest_map_leaf(space->forest, &space->forest->leaves[leaf], 4, parents);
    for (int source = 0; source < 4; source++)
      potential[node] += work_between(force, points[node], parents[source]) / 4;
  }
}

/* The potentials of all leaves, by batch and node, with a margin of zeros for the kernels. */
typedef struct {
  Lanes *values;
  ptrdiff_t margin;
  PlaneKernel box_kernel, curved_kernel;
} Potentials;

static PetscErrorCode integrate_leaves(const Space *space, Expression *const force[3],
                                       Potentials *potentials, bool *has_curl) {
  const int nodes = space->leaf_nodes;
  Vector3 *points;
  double *rising, *falling;
  PetscCall(PetscMalloc3(nodes, &points, nodes, &rising, nodes, &falling));
  for (int32_t leaf = 0; leaf < space->forest->leaf_count && !*has_curl; leaf++) {
    space_leaf_points(space, leaf, points);
    integrate_paths(&space->levels[0], force, points, true, rising);
    integrate_paths(&space->levels[0], force, points, false, falling);
    double range = 0;
    for (int node = 0; node < nodes; node++)
      range = fmax(range, fabs(rising[node]));
    for (int node = 0; node < nodes; node++)
      *has_curl |= !(fabs(rising[node] - falling[node]) <= PATH_TOLERANCE * range);
    constrain_hanging(space, leaf, force, points, rising);
    const int32_t slot = space->batches.slot_of_leaf[leaf];
    Lanes *block = potentials->values + potentials->margin + (ptrdiff_t)(slot / LANES) * nodes;
    for (int node = 0; node < nodes; node++) {
      block[node][slot % LANES] = rising[node];
      *has_curl |= !isfinite(rising[node]);
    }
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, has_curl, 1, MPI_C_BOOL, MPI_LOR, space->comm));
  return PetscFree3(points, rising, falling);
}

static void apply_to_potential(const Window *given, void *context) {
  const Potentials *potentials = context;
  const ptrdiff_t side = given->level->side, plane = side * side;
  const Lanes *here =
      potentials->values + potentials->margin + (given->batch_index * side + given->z) * plane;
  Window window = *given;
  window.input[0][BELOW] = given->z > 0 ? here - plane : given->zeros;
  window.input[0][HERE] = here;
  window.input[0][ABOVE] = given->z < side - 1 ? here + plane : given->zeros;
  (given->batch->is_curved ? potentials->curved_kernel : potentials->box_kernel)(&window, NULL);
}

static void sweep_potential(const Space *space, Potentials *potentials, int count,
                            double *const *outputs) {
  sweep_run(&space->levels[0], &(Sweep){.output_count = count,
                                        .box_kernel = apply_to_potential,
                                        .curved_kernel = apply_to_potential,
                                        .kernel_context = potentials,
                                        .finish = sweep_store,
                                        .finish_context = (void *)outputs});
}

static void subtract_sums(const NodeRun *run, void *field) {
  for (size_t i = 0; i < run->count; i++)
    ((Lanes *)field)[run->first + i] -= run->sums[0][i];
}

PetscErrorCode potential_replace_force(const Space *space, Expression *const force[3],
                                       double *const values[3], double **stabilisation) {
  Potentials potentials = {NULL, space->block + 2, box_gradient, curved_gradient};
  const size_t count = (size_t)space->batches.count * space->leaf_nodes + 2 * potentials.margin;
  bool has_curl = false;
  *stabilisation = NULL;
  PetscCall(lanes_allocate(count * sizeof(Lanes), &potentials.values));
  PetscErrorCode code = integrate_leaves(space, force, &potentials, &has_curl);
  if (!code && !has_curl)
    code = space_new_field(space, stabilisation);
  if (*stabilisation) {
    sweep_potential(space, &potentials, 3, values);
    for (int l = 0; l < 3; l++)
      for (int32_t i = 0; i < space->size; i++)
        values[l][i] *= space->inverse_mass[i];
    potentials.box_kernel = box_stiffness;
    potentials.curved_kernel = curved_stiffness;
    sweep_potential(space, &potentials, 1, stabilisation);
    sweep_divergence(&space->levels[0], values, subtract_sums, *stabilisation);
  }
  free(potentials.values);
  return code;
}
