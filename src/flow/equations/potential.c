#include "flow/equations/potential.h"

#include "fem/operators.h"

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
  for (int node = 1, at[3]; node < IN_BLOCK(side); node++) {
    level_node_indices(level, node, at);
    int last = is_rising ? DIM - 1 : 0;
    for (int skipped = 0; skipped < DIM - 1 && at[last] == 0; skipped++)
      last += is_rising ? -1 : 1;
    const int before = node - strides[last];
    potential[node] = potential[before] + work_between(force, points[before], points[node]);
  }
}

/* A hanging node is made up of its sources, as in any field. */
static void constrain_hanging(const Space *space, int32_t leaf, Expression *const force[3],
                              Vector3 *points, double *potential) {
  const Level *level = &space->levels[0];
  const Hanging hanging = space->batches.hanging[leaf];
  for (int i = 0, at[3]; i < level->surface_size; i++) {
    const int node = level->surface_nodes[i];
    level_node_indices(level, node, at);
    if (!hanging_covers(hanging, level->block, at))
      continue;
    int sources[MAX_SOURCES];
    const HangingRule rule = hanging_rule(level->basis, hanging, level->block, at, sources);
    for (int source = 0; source < hanging_source_count(&rule); source++) {
      Vector3 parent;
      hanging_parent_place(level->basis, hanging, level->block, sources[source], parent);
      forest_map_leaf(space->forest, &space->forest->leaves[leaf], 1, &parent);
      potential[node] += hanging_weight(&rule, source) * work_between(force, points[node], parent);
    }
  }
}

/* The potentials are by batch and node. */
static PetscErrorCode integrate_leaves(const Space *space, Expression *const force[3],
                                       Lanes *potentials, bool *has_curl) {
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
    Lanes *block = potentials + (ptrdiff_t)(slot / LANES) * nodes;
    for (int node = 0; node < nodes; node++) {
      block[node][slot % LANES] = rising[node];
      *has_curl |= !isfinite(rising[node]);
    }
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, has_curl, 1, MPI_C_BOOL, MPI_LOR, space->comm));
  return PetscFree3(points, rising, falling);
}

static void apply(const Space *space, Operator which, const Lanes *potentials,
                  double *const *outputs) {
  operator_apply(
      &space->levels[0], which,
      (Sweep){.leaf_values = potentials, .finish = sweep_store, .finish_context = (void *)outputs});
}

static void subtract_sums(const NodeRun *run, void *field) {
  for (size_t i = 0; i < run->count; i++)
    ((Lanes *)field)[run->first + i] -= run->sums[0][i];
}

PetscErrorCode potential_replace_force(const Space *space, Expression *const force[3],
                                       double *const values[3], double **stabilisation) {
  Lanes *potentials;
  const size_t count = (size_t)space->batches.count * space->leaf_nodes;
  bool has_curl = false;
  *stabilisation = NULL;
  PetscCall(lanes_allocate(count * sizeof(Lanes), &potentials));
  PetscErrorCode code = integrate_leaves(space, force, potentials, &has_curl);
  if (!code && !has_curl)
    code = space_new_field(space, stabilisation);
  if (*stabilisation) {
    apply(space, OPERATOR_GRADIENT, potentials, values);
    for (int l = 0; l < DIM; l++)
      for (int32_t i = 0; i < space->size; i++)
        values[l][i] *= space->inverse_mass[i];
    apply(space, OPERATOR_STIFFNESS, potentials, stabilisation);
    operator_divergence(&space->levels[0], values, subtract_sums, *stabilisation);
  }
  free(potentials);
  return code;
}
