/* Take the differences d from a node's velocity to its neighbours'. In a smooth flow opposite
 * ones cancel, and at a jump or a thin layer only one is large. Only at a zigzag do several point
 * the same way, so that |sum d|^2 exceeds sum |d|^2: by 8 a^2, if its amplitude along one line is
 * a. This asks only which nodes are neighbours, so the shape of the cells plays no part. */
#include "flow/measures/noise.h"

#include "base/log.h"
#include "base/ranks.h"
#include "flow/composition.h"

enum { STEPS_BETWEEN_LOOKS = 100, NEIGHBOURS = SIDES };

/* A flow is noisy if the zigzag exceeds a part of the top speed at a share of the nodes. Turbulence
 * that is barely resolved must pass; doc/results.md has the shares of sound and of noisy flows. */
static const struct {
  double amplitude, share;
} LIMITS[NOISE_GRADES] = {[NOISE_MILD] = {0.1, 0.25}, [NOISE_SEVERE] = {0.4, 0.05}};

/* Convection makes the noise, so a flow that has crossed fewer cells has only that of its initial
 * state, or of rounding. */
static const double FEWEST_CELLS_CROSSED = 10;

/* Below this Reynolds number of a cell, central differences make no zigzags. What looks like one
 * there is a singular corner on a very small mesh. */
static const double LEAST_CELL_REYNOLDS = 2;

typedef struct {
  Lanes differences[3], squares;
  double edges;
} NeighbourSums;

/* Over the node's edges in this leaf. One on the leaf's surface is shared with other leaves. */
KERNEL_INLINE NeighbourSums sum_neighbours(const Window *window, int x, int y) {
  const int block = window->level->block, node = x + y * (block + 1), at[3] = {x, y, window->z};
  double shares[3];
  UNROLLED for (int axis = 0; axis < 3; axis++) {
    shares[axis] = axis < DIM && (at[axis] == 0 || at[axis] == block) ? 0.5 : 1;
  }
  NeighbourSums sums = {0};
  UNROLLED for (int edge = 0; edge < NEIGHBOURS; edge++) {
    const int axis = edge / 2, direction = edge % 2 ? 1 : -1;
    if (at[axis] == edge % 2 * block)
      continue;
    const double share = shares[(axis + 1) % 3] * shares[(axis + 2) % 3];
    const int plane = axis == 2 ? HERE + direction : HERE;
    const int neighbour = node + direction * (axis == 0 ? 1 : axis == 1 ? block + 1 : 0);
    sums.edges += share;
    UNROLLED for (int l = 0; l < DIM; l++) {
      const Lanes difference = window->input[l][plane][neighbour] - window->input[l][HERE][node];
      sums.differences[l] += share * difference;
      sums.squares += share * difference * difference;
    }
  }
  return sums;
}

static void sum_squares_and_edges(const Window *window, void *context) {
  (void)context;
  const Lanes filled = batch_filled_lanes(window->batch);
  for (int y = 0, node = 0; y < window->level->side; y++)
    for (int x = 0; x < window->level->side; x++, node++) {
      const NeighbourSums sums = sum_neighbours(window, x, y);
      window->output[0][node] = sums.squares;
      window->output[1][node] = sums.edges * filled;
    }
}

static void sum_differences(const Window *window, void *context) {
  (void)context;
  for (int y = 0, node = 0; y < window->level->side; y++)
    for (int x = 0; x < window->level->side; x++, node++) {
      const NeighbourSums sums = sum_neighbours(window, x, y);
      UNROLLED for (int l = 0; l < DIM; l++) window->output[l][node] = sums.differences[l];
    }
}

/* Turns the squares into the squared zigzags. Each node's sums are scaled to a full set of edges,
 * which mirrors the flow at a boundary. */
static void finish_zigzags(const NodeRun *run, void *squares_and_edges) {
  double *const *fields = squares_and_edges;
  Lanes *squares = (Lanes *)fields[0] + run->first;
  const Lanes *edges = (const Lanes *)fields[1] + run->first;
  for (size_t i = 0; i < run->count; i++) {
    const Lanes scale = NEIGHBOURS / lanes_max(edges[i], lanes_of(0.25));
    Lanes excess = -scale * squares[i];
    for (int l = 0; l < DIM; l++)
      excess += scale * scale * run->sums[l][i] * run->sums[l][i];
    squares[i] = lanes_where_positive(excess, excess / 8);
  }
}

static PetscErrorCode find_squared_zigzags(const Boundary *boundary, double *const velocity[3],
                                           double *zigzags) {
  const Space *space = boundary->space;
  double *fields[SWEEP_MAX_FIELDS] = {zigzags};
  PetscCall(space_new_field(space, &fields[1]));
  Sweep sweep = {.input_count = DIM,
                 .output_count = 2,
                 .inputs = {velocity[0], velocity[1], velocity[2]},
                 .box_kernel = sum_squares_and_edges,
                 .curved_kernel = sum_squares_and_edges,
                 .finish = sweep_store,
                 .finish_context = fields};
  sweep_run(&space->levels[0], &sweep);
  sweep.output_count = DIM;
  sweep.sums_vector = true;
  sweep.box_kernel = sweep.curved_kernel = sum_differences;
  sweep.finish = finish_zigzags;
  sweep_run(&space->levels[0], &sweep);
  free(fields[1]);
  for (int32_t i = 0; i < boundary->prescribed.count; i++)
    zigzags[boundary->prescribed.nodes[i]] = 0;
  return 0;
}

/* Leaves the squared zigzags in the work field. */
PetscErrorCode noise_measure(Flow *flow, Noise *noise) {
  const Space *space = flow->operators.space;
  double *zigzags = flow->operators.work;
  PetscCall(find_squared_zigzags(&flow->boundary, flow->fields.velocity, zigzags));
  const double speed = flow->status.top_speed;
  const double least_volume =
      pow(LEAST_CELL_REYNOLDS * flow->method.settings->viscosity / speed, DIM);
  int64_t counts[NOISE_GRADES] = {0};
  double largest = 0;
  for (int32_t node = 0; node < space->size; node++) {
    largest = PetscMax(largest, zigzags[node]);
    for (int grade = 0; grade < NOISE_GRADES && space->owned_mass[node] > least_volume; grade++)
      counts[grade] += zigzags[node] > PetscSqr(LIMITS[grade].amplitude * speed);
  }
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, counts, NOISE_GRADES, MPI_INT64_T, MPI_SUM, space->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, space->comm));
  noise->largest = sqrt(largest);
  for (int grade = 0; grade < NOISE_GRADES; grade++)
    noise->shares[grade] = (double)counts[grade] / (double)space->global_node_count;
  return 0;
}

bool noise_is_excessive(const Noise *noise) {
  return noise->shares[NOISE_MILD] >= LIMITS[NOISE_MILD].share ||
         noise->shares[NOISE_SEVERE] >= LIMITS[NOISE_SEVERE].share;
}

static PetscErrorCode locate_largest(const Space *space, const double *field, double point[3]) {
  struct {
    double value;
    int rank;
  } largest = {-1, rank_of(space->comm)};
  double *values;
  PetscCall(PetscMalloc1(space->leaf_nodes, &values));
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    space_read_leaf(space, field, leaf, values);
    for (int node = 0; node < space->leaf_nodes; node++)
      if (values[node] > largest.value) {
        largest.value = values[node];
        space_node_point(space, leaf, node, point);
      }
  }
  PetscCall(PetscFree(values));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE_INT, MPI_MAXLOC, space->comm));
  PetscCallMPI(MPI_Bcast(point, 3, MPI_DOUBLE, largest.rank, space->comm));
  return 0;
}

PetscErrorCode noise_watch(Flow *flow, bool is_last_step, bool *has_warned) {
  const FlowStatus *status = &flow->status;
  const bool is_due = is_last_step || status->step % STEPS_BETWEEN_LOOKS == 0;
  if (*has_warned || !is_due || status->top_rate * status->time < FEWEST_CELLS_CROSSED)
    return 0;
  Noise noise;
  PetscCall(noise_measure(flow, &noise));
  if (!noise_is_excessive(&noise))
    return 0;
  Vector3 point = {0, 0, 0};
  PetscCall(locate_largest(flow->operators.space, flow->operators.work, point));
  log_warning(
      "the mesh does not resolve the flow: at t = %g the velocity zigzags from node to node "
      "at %.0f%% of the nodes, most of all near (%g, %g, %g). This noise makes the results "
      "unreliable. Refine the mesh with mesh.refine, mesh.regions or adapt, or lower the "
      "Reynolds number with a larger fluid.viscosity%s",
      status->time, 100 * noise.shares[NOISE_MILD], point[0], point[1], point[2],
      flow->method.settings->time.damping > 0 ? ""
                                              : ". Mild noise also yields to time.damping: 0.3");
  *has_warned = true;
  return 0;
}
