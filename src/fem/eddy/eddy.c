#include "fem/eddy/eddy.h"

#include "fem/eddy/eddy_cells.h"
#include "fem/eddy/eddy_elements.h"
#include "fem/immersed/cut_cells.h"
#include "fem/locate.h"

/* The squared edge of a cube as large as the element. A slab's thickness means nothing, so there it
 * is that of a square. */
static double squared_edge(BlockElement element, Vector3 *points, int slab_axis) {
  const int degree = element.basis->degree, side = element.side;
  Vector3 edges[3] = {{0, 0, 0}, {0, 0, 0}, {0, 0, DIM == 2}}, face;
  for (int corner = 0; corner < CORNERS; corner++) {
    const int node = (corner & 1) + side * ((corner >> 1 & 1) + side * (corner >> 2));
    for (int entry = 0; entry < 3 * DIM; entry++)
      edges[entry / 3][entry % 3] += (corner >> entry / 3 & 1 ? 2.0 : -2.0) / CORNERS *
                                     points[element.first_node + degree * node][entry % 3];
  }
  const int across = slab_axis < 0 ? 2 : slab_axis;
  vector3_cross(edges[(across + 1) % 3], edges[(across + 2) % 3], face);
  if (DIM == 2 || slab_axis >= 0)
    return vector3_norm(face);
  const double edge = cbrt(fabs(vector3_dot(face, edges[2])));
  return edge * edge;
}

static PetscErrorCode find_wale_factors(const Space *space, double constant, Eddy *eddy) {
  const Forest *forest = space->forest;
  const double length = constant / forest->degree;
  Vector3 *points;
  PetscCall(
      lanes_allocate(sizeof(Lanes) * space->batches.count * eddy->elements, &eddy->wale_factors));
  PetscCall(PetscMalloc1(space->leaf_nodes, &points));
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++) {
    const int32_t slot = space->batches.slot_of_leaf[leaf];
    const int slab_axis = coarse_mesh_slab_axis(forest->mesh, forest->leaves[leaf].tree);
    Lanes *factors = eddy->wale_factors + (size_t)(slot / LANES) * eddy->elements;
    space_leaf_points(space, leaf, points);
    for (int i = 0; i < eddy->elements; i++)
      factors[i][slot % LANES] =
          length * length *
          squared_edge(block_element(space->levels[0].basis, space->block, i), points, slab_axis);
  }
  return PetscFree(points);
}

/* The model would take the kink at an immersed wall for eddies. */
static PetscErrorCode find_open_cells(const Space *space, Eddy *eddy) {
  double *distances;
  PetscCall(
      lanes_allocate(sizeof(FloatLanes) * space->batches.count * eddy->elements, &eddy->is_open));
  PetscCall(PetscMalloc1(space->leaf_nodes, &distances));
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    const int32_t slot = space->batches.slot_of_leaf[leaf];
    space_read_leaf(space, space->distance, leaf, distances);
    for (int i = 0; i < eddy->elements; i++)
      eddy->is_open[(size_t)(slot / LANES) * eddy->elements + i][slot % LANES] =
          cell_is_positive(space, distances, cell_first_node(space, i));
  }
  return PetscFree(distances);
}

PetscErrorCode eddy_create(const Space *space, const CaseTurbulence *settings, Eddy *eddy) {
  const int degree = space->forest->degree, line = degree + 1, side = space->block + 1;
  *eddy = (Eddy){0};
  if (settings->model == MODEL_NONE)
    return 0;
  *eddy = (Eddy){.model = settings->model,
                 .vreman_factor = settings->constant / (degree * degree),
                 .elements = IN_BLOCK(forest_leaf_cells(space->forest)),
                 .points = degree > 1 ? IN_BLOCK(line) : 1};
  PetscCall(
      lanes_allocate(sizeof(FloatLanes) * space->batches.count * eddy->elements * eddy->points,
                     &eddy->viscosities));
  PetscCall(lanes_allocate(sizeof(Lanes) * DIM * side * side, &eddy->carried));
  PetscCall(lanes_allocate(sizeof(double) * eddy->points, &eddy->weights));
  const double *weights = space->levels[0].basis->weights;
  for (int i = 0; i < eddy->points; i++)
    eddy->weights[i] =
        weights[i % line] * weights[i / line % line] * ALONG_Z(weights[i / line / line]);
  if (space->distance)
    PetscCall(find_open_cells(space, eddy));
  return eddy->model == MODEL_WALE ? find_wale_factors(space, settings->constant, eddy) : 0;
}

void eddy_destroy(Eddy *eddy) {
  free(eddy->viscosities);
  free(eddy->wale_factors);
  free(eddy->is_open);
  free(eddy->carried);
  free(eddy->weights);
  *eddy = (Eddy){0};
}

static void add_job(const Window *window, EddyJob job, EddyStress *stress) {
  (window->height ? eddy_elements_add : eddy_cells_add)(window, job, stress);
}

void eddy_add_stress(const Window *window, EddyStress *stress) {
  add_job(window, EDDY_STRESS, stress);
}

typedef struct {
  EddyJob job;
  const Eddy *eddy;
} Order;

static void do_job_alone(const Window *window, void *context) {
  const Order *order = context;
  const size_t side = (size_t)window->level->side;
  memset(window->output[0], 0, sizeof(Lanes) * side * side * ALONG_Z(window->height + 1));
  add_job(window, order->job, &(EddyStress){.eddy = order->eddy});
}

static void sweep_job(const Space *space, Order order, Sweep sweep) {
  const int degree = space->forest->degree;
  sweep.output_count = 1;
  sweep.layer_height = degree > 1 ? degree : 0;
  sweep.box_kernel = sweep.curved_kernel = do_job_alone;
  sweep.kernel_context = &order;
  sweep_run(&space->levels[0], &sweep);
}

void eddy_diffuse(const Space *space, const Eddy *eddy, const double *field, RunFinisher finish,
                  void *context) {
  sweep_job(
      space, (Order){EDDY_DIFFUSION, eddy},
      (Sweep){.input_count = 1, .inputs = {field}, .finish = finish, .finish_context = context});
}

/* Hanging nodes of a high degree pass some of their share on with a negative weight. */
void eddy_fill_field(const Space *space, const Eddy *eddy, double *field) {
  sweep_job(space, (Order){EDDY_INTEGRAL, eddy},
            (Sweep){.finish = sweep_store, .finish_context = &field});
  for (int32_t i = 0; i < space->size; i++)
    field[i] = fmax(field[i] * space->inverse_mass[i], 0);
}
