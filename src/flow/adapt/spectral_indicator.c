#include "flow/adapt/spectral_indicator.h"

#include "fem/layout/sweep.h"
#include "fem/locate.h"
#include "fem/spectral/line.h"
#include <petscdt.h>

/* From the element's middle node, and the middles of its faces. */
static void add_element(const Space *space, double *const velocity[3], int32_t leaf,
                        BlockElement element, LeafMeasure *measure) {
  const Level *level = &space->levels[0];
  const int middle = element_node(element, element_node_count(element) / 2);
  Vector3 edges[3] = {[2] = {0, 0, 1}}, normal, flow = {0};
  for (int axis = 0, reach = element.basis->degree / 2; axis < DIM; axis++, reach *= element.side) {
    Vector3 start;
    space_node_point(space, leaf, middle - reach, start);
    space_node_point(space, leaf, middle + reach, edges[axis]);
    for (int j = 0; j < 3; j++)
      edges[axis][j] -= start[j];
    flow[axis] = level_node_value(level, level_node_ref(level, leaf, middle), velocity[axis]);
  }
  for (int face = 0; face < SIDES; face++) {
    const int axis = face / 2;
    vector3_cross(edges[(axis + 1) % 3], edges[(axis + 2) % 3], normal);
    const double volume = vector3_dot(edges[axis], normal);
    const double rate = vector3_dot(flow, normal) / (volume * forest_leaf_cells(space->forest));
    measure->travel[face] = fmax(measure->travel[face], face % 2 ? rate : -rate);
    measure->volume += volume / SIDES;
  }
}

void spectral_measure_travel(const Space *space, double *const velocity[3], LeafMeasure *measures) {
  const int cells = forest_leaf_cells(space->forest);
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    measures[leaf] = (LeafMeasure){0};
    for (int cell = 0; cell < IN_BLOCK(cells); cell++)
      add_element(space, velocity, leaf, block_element(space->levels[0].basis, space->block, cell),
                  &measures[leaf]);
  }
}

/* The modes of the element's degree, and of one and three less. */
enum { TOP, TOP_ODD, NEXT_ODD, MODES };

typedef struct {
  double rows[MODES][MAX_LINE_NODES]; /* from a line's values to the coefficients */
  LeafMeasure *measures;
} ModeSweep;

static void find_row(const Basis *basis, PetscInt mode, double row[MAX_LINE_NODES]) {
  double norm = 0;
  for (int i = 0; i <= basis->degree; i++) {
    const PetscReal x = 2 * basis->nodes[i] - 1;
    PetscReal value;
    PetscCallAbort(PETSC_COMM_SELF, PetscDTLegendreEval(1, &x, 1, &mode, &value, NULL, NULL));
    row[i] = basis->weights[i] * value;
    norm += row[i] * value;
  }
  for (int i = 0; i <= basis->degree; i++)
    row[i] /= norm;
}

/* The top mode is even, and blind to a layer in the element's middle. So the odd modes count too,
 * carried on to the top one's place at the rate at which they fall. */
KERNEL_INLINE Lanes squared_amplitude(int n, const ModeSweep *sweep, const Window *window,
                                      ptrdiff_t first, int axis) {
  const ptrdiff_t side = window->level->side, strides[3] = {1, side, side * side};
  Lanes largest[MODES] = {0};
  for (int line = 0; line < IN_FACE(n); line++) {
    const ptrdiff_t start =
        first + line % n * strides[(axis + 1) % DIM] + line / n * strides[(axis + 2) % 3];
    Lanes squares[MODES] = {0};
    for (int l = 0; l < DIM; l++) {
      Line values;
      line_load(n, window->input[l][HERE] + start, strides[axis], values);
      UNROLLED for (int mode = 0; mode < MODES; mode++) {
        Lanes coefficient = lanes_of(0);
        UNROLLED for (int i = 0; i < n; i++) coefficient += sweep->rows[mode][i] * values[i];
        squares[mode] += coefficient * coefficient;
      }
    }
    for (int mode = 0; mode < MODES; mode++)
      largest[mode] = lanes_max(largest[mode], squares[mode]);
  }
  for (int lane = 0; lane < LANES; lane++) {
    const double odd = largest[TOP_ODD][lane], next = largest[NEXT_ODD][lane];
    largest[TOP][lane] += odd < next ? odd * sqrt(odd / next) : odd;
  }
  return largest[TOP];
}

static void measure_layer(const Window *window, void *context) {
  const ModeSweep *sweep = context;
  const int degree = window->height, count = window->level->block / degree;
  Lanes largest = lanes_of(0);
  for (int cell = 0; cell < count * count; cell++) {
    const int first = block_element(window->level->basis, window->level->block, cell).first_node;
    Lanes sum = lanes_of(0);
    for (int axis = 0; axis < DIM; axis++)
      sum += degree == 4 ? squared_amplitude(5, sweep, window, first, axis)
                         : squared_amplitude(9, sweep, window, first, axis);
    largest = lanes_max(largest, sum);
  }
  for (int lane = 0; lane < LANES && window->batch->leaves[lane] != NO_LEAF; lane++) {
    LeafMeasure *measure = &sweep->measures[window->batch->leaves[lane]];
    measure->value = fmax(measure->value, sqrt(largest[lane]));
  }
}

void spectral_measure_modes(const Space *space, double *const velocity[3], LeafMeasure *measures) {
  const Basis *basis = space->levels[0].basis;
  ModeSweep sweep = {.measures = measures};
  find_row(basis, basis->degree, sweep.rows[TOP]);
  find_row(basis, basis->degree - 1, sweep.rows[TOP_ODD]);
  find_row(basis, basis->degree - 3, sweep.rows[NEXT_ODD]);
  sweep_run(&space->levels[0], &(Sweep){.input_count = DIM,
                                        .inputs = {velocity[0], velocity[1], velocity[2]},
                                        .layer_height = basis->degree,
                                        .box_kernel = measure_layer,
                                        .curved_kernel = measure_layer,
                                        .kernel_context = &sweep});
}

void spectral_measure_vorticity(const Space *space, const double *const vorticity[3],
                                LeafMeasure *measures) {
  double values[3][IN_BLOCK(MAX_BLOCK + 1)];
  for (int32_t leaf = 0; leaf < space->forest->leaf_count; leaf++) {
    for (int l = 0; l < 3; l++)
      space_read_leaf(space, vorticity[l], leaf, values[l]);
    double largest = 0;
    for (int node = 0; node < space->leaf_nodes; node++) {
      const Vector3 curl = {values[0][node], values[1][node], values[2][node]};
      largest = PetscMax(largest, vector3_dot(curl, curl));
    }
    measures[leaf].value = sqrt(largest) * edge_of_volume(measures[leaf].volume) / space->block;
  }
}
