/* A cell's values are split into modes, one for each set of axes: the mean, the slopes at the
 * centre, and the twists, which have no slope there. The slopes give the viscosity and its stress.
 * The twists take a Laplacian, or nothing would damp them. */
#include "fem/eddy/eddy_cells.h"

enum { FACE_MODES = CORNERS / 2 };

/* Bit a of the index is set if the mode changes sign along axis a. */
typedef Lanes Modes[CORNERS];

/* The same on a face across x, without that bit. */
typedef Lanes FaceModes[FACE_MODES];

KERNEL_INLINE void split(Lanes *low, Lanes *high) {
  const Lanes sum = *high + *low;
  *high -= *low;
  *low = sum;
}

/* The transpose of that. */
KERNEL_INLINE void merge(Lanes *low, Lanes *high) {
  const Lanes difference = *low - *high;
  *high += *low;
  *low = difference;
}

KERNEL_INLINE void transform_face(void (*pair)(Lanes *, Lanes *), FaceModes face) {
  UNROLLED for (int bit = 1; bit < FACE_MODES; bit *= 2) {
    UNROLLED for (int low = 0; low < FACE_MODES; low++) {
      if (!(low & bit))
        pair(&face[low], &face[low | bit]);
    }
  }
}

/* A field in the planes below and above the cells, and its modes on the last face along x. */
typedef struct {
  Lanes *planes[2];
  FaceModes face;
} Walker;

KERNEL_INLINE Lanes *face_node(const Walker *walker, ptrdiff_t node, ptrdiff_t side, int corner) {
  return walker->planes[corner >> 1] + node + (corner & 1) * side;
}

KERNEL_INLINE void read_face(Walker *walker, int node, int side) {
  UNROLLED for (int i = 0; i < FACE_MODES; i++) walker->face[i] = *face_node(walker, node, side, i);
  transform_face(split, walker->face);
}

/* The modes come FACE_MODES times too large. */
KERNEL_INLINE void read_cell(Walker *walker, int node, int side, Modes modes) {
  UNROLLED for (ptrdiff_t i = 0; i < FACE_MODES; i++) modes[2 * i] = walker->face[i];
  read_face(walker, node + 1, side);
  UNROLLED for (ptrdiff_t i = 0; i < FACE_MODES; i++) {
    modes[2 * i + 1] = walker->face[i];
    split(&modes[2 * i], &modes[2 * i + 1]);
  }
}

KERNEL_INLINE void write_face(Walker *walker, int node, int side) {
  transform_face(merge, walker->face);
  UNROLLED for (int i = 0; i < FACE_MODES; i++) * face_node(walker, node, side, i) +=
      walker->face[i];
}

/* The cell's far face waits for the next cell. */
KERNEL_INLINE void write_cell(Walker *walker, int node, int side, Modes modes) {
  UNROLLED for (ptrdiff_t i = 0; i < FACE_MODES; i++) {
    merge(&modes[2 * i], &modes[2 * i + 1]);
    walker->face[i] += modes[2 * i];
  }
  write_face(walker, node, side);
  UNROLLED for (ptrdiff_t i = 0; i < FACE_MODES; i++) walker->face[i] = modes[2 * i + 1];
}

KERNEL_INLINE bool is_twist(int mode) {
  return mode & (mode - 1);
}

/* The mean of a twist's squared gradient over the cell. */
KERNEL_INLINE Lanes twist_stiffness(const Lanes stiffnesses[DIM], int mode) {
  Lanes sum = lanes_of(-0.0);
  UNROLLED for (int axis = 0; axis < DIM; axis++) {
    if (mode >> axis & 1)
      sum += stiffnesses[axis];
  }
  return sum * (mode == 7 ? 1.0 / 9 : 1.0 / 3);
}

typedef struct {
  PointShape shape;
  Lanes stiffnesses[DIM];
  Modes coordinates[DIM]; /* of a curved cell */
} Cell;

/* Turns a field's modes into what the test function's are multiplied by. A linear field has the
 * twists of the cell's own shape, so only the rest counts. */
KERNEL_INLINE void test_modes(bool is_box, const Cell *cell, Lanes factor,
                              const Lanes gradient[DIM], Lanes flux[DIM], Modes modes) {
  modes[0] = lanes_of(0);
  UNROLLED for (int mode = 3; mode < CORNERS; mode++) {
    if (!is_twist(mode))
      continue;
    UNROLLED for (int j = 0; j < DIM * !is_box; j++) modes[mode] -=
        gradient[j] * cell->coordinates[j][mode];
    modes[mode] *= factor * twist_stiffness(cell->stiffnesses, mode);
    UNROLLED for (int j = 0; j < DIM * !is_box; j++) flux[j] -=
        modes[mode] * cell->coordinates[j][mode];
  }
  UNROLLED for (int axis = 0; axis < DIM; axis++) modes[1 << axis] =
      eddy_flux_across(is_box, &cell->shape, flux, axis);
}

KERNEL_INLINE Lanes cell_eigenvalue(bool is_box, const Cell *cell) {
  Lanes bound = cell->stiffnesses[0];
  UNROLLED for (int axis = 1; axis < DIM; axis++) bound =
      is_box ? lanes_max(bound, cell->stiffnesses[axis]) : bound + cell->stiffnesses[axis];
  return 4 * bound;
}

/* Replaces the modes of the inputs by those of the outputs. */
KERNEL_INLINE void do_cell(bool is_box, EddyJob job, const Eddy *eddy, size_t index,
                           const Cell *cell, Modes *modes, EddyStress *stress) {
  const double scale = 1.0 / FACE_MODES;
  const int count = job == EDDY_STRESS ? DIM : job == EDDY_DIFFUSION;
  Lanes slopes[DIM][DIM], gradient[DIM][DIM], fluxes[DIM][DIM], viscosity;
  UNROLLED for (int l = 0; l < count; l++) {
    UNROLLED for (int axis = 0; axis < DIM; axis++) slopes[l][axis] = modes[l][1 << axis];
    eddy_gradient(is_box, &cell->shape, slopes[l], gradient[l]);
  }
  if (job == EDDY_STRESS) {
    viscosity = scale * eddy_viscosity(eddy, index, slopes, gradient);
    if (eddy->is_open)
      viscosity *= lanes_widen(eddy->is_open[index]);
    eddy->viscosities[index] = lanes_narrow(viscosity);
    eddy_raise_rates(stress, viscosity, cell_eigenvalue(is_box, cell), &stress->rates);
  } else {
    viscosity = lanes_widen(eddy->viscosities[index]);
  }
  const Lanes factor = (scale * scale) * cell->shape.volume * viscosity;
  if (job == EDDY_STRESS)
    eddy_stress(factor, gradient, fluxes);
  else if (job == EDDY_DIFFUSION)
    UNROLLED for (int j = 0; j < DIM; j++) fluxes[0][j] = factor * gradient[0][j];
  else
    UNROLLED for (int mode = 0; mode < CORNERS; mode++) modes[0][mode] =
        mode == 0 ? factor * (0.5 * FACE_MODES) : lanes_of(0);
  UNROLLED for (int l = 0; l < count; l++)
      test_modes(is_box, cell, factor, gradient[l], fluxes[l], modes[l]);
}

KERNEL_INLINE void read_curved_cell(Walker points[DIM], int node, int side, Cell *cell) {
  Lanes tangents[DIM][DIM];
  UNROLLED for (int j = 0; j < DIM; j++) {
    read_cell(&points[j], node, side, cell->coordinates[j]);
    UNROLLED for (int mode = 1; mode < CORNERS; mode++) cell->coordinates[j][mode] *=
        1.0 / FACE_MODES;
    UNROLLED for (int axis = 0; axis < DIM; axis++) tangents[axis][j] =
        cell->coordinates[j][1 << axis];
  }
  cell->shape = eddy_curved_shape(cell_metric_of_tangents(tangents));
}

KERNEL_INLINE void add_row(bool is_box, EddyJob job, const Window *window,
                           const ElementLengths *lines, int y, EddyStress *stress) {
  const Eddy eddy = *stress->eddy;
  const int block = window->level->block, side = block + 1;
  const int input_count = job == EDDY_STRESS ? DIM : job == EDDY_DIFFUSION,
            output_count = job == EDDY_STRESS ? DIM : 1;
  const ptrdiff_t plane = (ptrdiff_t)side * side;
  const size_t first =
      (size_t)window->batch_index * eddy.elements + (size_t)(window->z * block + y) * block;
  Walker inputs[DIM], outputs[DIM], points[DIM];
  UNROLLED for (int l = 0; l < input_count; l++) {
    inputs[l] =
        (Walker){.planes = {(Lanes *)window->input[l][HERE], (Lanes *)window->input[l][ABOVE]}};
    read_face(&inputs[l], y * side, side);
  }
  UNROLLED for (int l = 0; l < output_count; l++) outputs[l] =
      (Walker){.planes = {window->output[l], eddy.carried + l * plane}};
  UNROLLED for (int j = 0; j < DIM * !is_box; j++) {
    Lanes *lower = (Lanes *)batch_points(window->batch, side, j, window->z);
    points[j] = (Walker){.planes = {lower, lower + plane}};
    read_face(&points[j], y * side, side);
  }
  for (int x = 0, node = y * side; x < block; x++, node++) {
    Cell cell;
    Modes modes[DIM];
    if (is_box)
      cell.shape = eddy_box_shape(lines, x, y);
    else
      read_curved_cell(points, node, side, &cell);
    UNROLLED for (int axis = 0; axis < DIM; axis++) cell.stiffnesses[axis] =
        eddy_axis_stiffness(is_box, &cell.shape, axis);
    UNROLLED for (int l = 0; l < input_count; l++) read_cell(&inputs[l], node, side, modes[l]);
    do_cell(is_box, job, &eddy, first + x, &cell, modes, stress);
    UNROLLED for (int l = 0; l < output_count; l++) write_cell(&outputs[l], node, side, modes[l]);
  }
  UNROLLED for (int l = 0; l < output_count; l++) write_face(&outputs[l], y * side + block, side);
}

KERNEL_INLINE void add_layer(EddyJob job, const Window *window, EddyStress *given) {
  EddyStress stress = *given;
  ElementLengths lines[DIM];
  if (eddy_is_on_boxes(window)) {
    eddy_describe_boxes(window, lines);
    for (int y = 0; y < window->level->block; y++)
      add_row(true, job, window, lines, y, &stress);
  } else {
    for (int y = 0; y < window->level->block; y++)
      add_row(false, job, window, NULL, y, &stress);
  }
  given->rates = stress.rates;
}

/* Leaves zeros for the next layer, and after the last for the next batch. */
static void take_carried(const Window *window, int count, Lanes *carried) {
  const int plane = window->level->side * window->level->side;
  for (int l = 0; l < count; l++)
    for (int node = 0; node < plane; node++, carried++) {
      window->output[l][node] += *carried;
      *carried = lanes_of(0);
    }
}

void eddy_cells_add(const Window *window, EddyJob job, EddyStress *stress) {
  if (window->z > 0)
    take_carried(window, job == EDDY_STRESS ? DIM : 1, stress->eddy->carried);
  if (!window_starts_cells(window))
    return;
  if (job == EDDY_STRESS)
    add_layer(EDDY_STRESS, window, stress);
  else if (job == EDDY_DIFFUSION)
    add_layer(EDDY_DIFFUSION, window, stress);
  else
    add_layer(EDDY_INTEGRAL, window, stress);
}
