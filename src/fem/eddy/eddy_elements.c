#include "fem/eddy/eddy_elements.h"

#include "fem/spectral/element.h"

/* All jobs and shapes share one copy of these two for each degree. */
__attribute__((noinline)) static void differentiate(const LineOperators *line, Nodes nodes,
                                                    Lanes *slopes) {
  FOR_DEGREE(line->basis->degree, element_differentiate, line, nodes, slopes);
}

__attribute__((noinline)) static void test_slopes(const LineOperators *line, const Lanes *fluxes,
                                                  Nodes sums) {
  FOR_DEGREE(line->basis->degree, element_test_slopes, line, fluxes, NULL, sums);
}

typedef struct {
  const LineOperators *line;
  size_t index; /* through all batches */
  Lanes *slopes,
      *tangents; /* by field or coordinate, axis and node; the fluxes replace the first */
  PointShape box;
} Element;

KERNEL_INLINE PointShape shape_at(bool is_box, const Element *element, int node) {
  return is_box ? element->box
                : eddy_curved_shape(
                      element_metric(element->line->basis->degree + 1, element->tangents, node));
}

KERNEL_INLINE Lanes stiffness_of_shape(bool is_box, const PointShape *shape) {
  Lanes sum = lanes_of(-0.0);
  UNROLLED for (int axis = 0; axis < DIM; axis++) sum += eddy_axis_stiffness(is_box, shape, axis);
  return sum;
}

KERNEL_INLINE void find_stresses(bool is_box, Element element, EddyStress *context) {
  const Eddy eddy = *context->eddy;
  const ptrdiff_t size = eddy.points;
  FloatLanes *kept = eddy.viscosities + element.index * size;
  Lanes largest = lanes_of(0);
  Lanes stiffness = is_box ? stiffness_of_shape(true, &element.box) : lanes_of(0);
  for (int node = 0; node < size; node++) {
    const PointShape shape = shape_at(is_box, &element, node);
    Lanes slopes[DIM][DIM], gradient[DIM][DIM], stress[DIM][DIM];
    UNROLLED for (int i = 0; i < DIM * DIM; i++) slopes[i / DIM][i % DIM] =
        element.slopes[i * size + node];
    UNROLLED for (int l = 0; l < DIM; l++) eddy_gradient(is_box, &shape, slopes[l], gradient[l]);
    const Lanes viscosity = eddy_viscosity(&eddy, element.index, slopes, gradient);
    eddy_stress(eddy.weights[node] * shape.volume * viscosity, gradient, stress);
    UNROLLED for (int i = 0; i < DIM * DIM; i++) element.slopes[i * size + node] =
        eddy_flux_across(is_box, &shape, stress[i / DIM], i % DIM);
    kept[node] = lanes_narrow(viscosity);
    largest = lanes_max(largest, viscosity);
    if (!is_box)
      stiffness = lanes_max(stiffness, stiffness_of_shape(false, &shape));
  }
  eddy_raise_rates(context, largest, element.line->viscous_rate * stiffness, &context->rates);
}

KERNEL_INLINE Lanes weighted_viscosity(const Eddy *eddy, const Element *element,
                                       const PointShape *shape, int node) {
  return eddy->weights[node] * shape->volume *
         lanes_widen(eddy->viscosities[element->index * eddy->points + node]);
}

KERNEL_INLINE void find_fluxes(bool is_box, Element element, const Eddy *eddy) {
  const ptrdiff_t size = eddy->points;
  for (int node = 0; node < size; node++) {
    const PointShape shape = shape_at(is_box, &element, node);
    const Lanes factor = weighted_viscosity(eddy, &element, &shape, node);
    Lanes slopes[DIM], gradient[DIM];
    UNROLLED for (int axis = 0; axis < DIM; axis++) slopes[axis] =
        element.slopes[axis * size + node];
    eddy_gradient(is_box, &shape, slopes, gradient);
    UNROLLED for (int axis = 0; axis < DIM; axis++) element.slopes[axis * size + node] =
        factor * eddy_flux_across(is_box, &shape, gradient, axis);
  }
}

static void add_integrals(bool is_box, const Element *element, const Eddy *eddy, Nodes sums) {
  const int n = element->line->basis->degree + 1;
  for (int node = 0; node < eddy->points; node++) {
    const PointShape shape = shape_at(is_box, element, node);
    nodes_line(sums, 0, node / n % n, node / n / n)[node % n] +=
        weighted_viscosity(eddy, element, &shape, node);
  }
}

/* `first` is the element's first node in the layer. */
KERNEL_INLINE void add_element(bool is_box, const Window *window, EddyJob job,
                               const Element *element, ptrdiff_t first, EddyStress *stress) {
  const ptrdiff_t side = window->level->side, size = (ptrdiff_t)DIM * stress->eddy->points;
  const int count = job == EDDY_STRESS ? DIM : job == EDDY_DIFFUSION;
  for (int j = 0; !is_box && j < DIM; j++)
    differentiate(element->line,
                  nodes_in(batch_points(window->batch, side, j, window->z) + first, side),
                  element->tangents + j * size);
  for (int l = 0; l < count; l++)
    differentiate(element->line, nodes_in(window->input[l][HERE] + first, side),
                  element->slopes + l * size);
  if (job == EDDY_STRESS)
    find_stresses(is_box, *element, stress);
  else if (job == EDDY_DIFFUSION)
    find_fluxes(is_box, *element, stress->eddy);
  else
    add_integrals(is_box, element, stress->eddy, nodes_in(window->output[0] + first, side));
  for (int l = count - 1; l >= 0; l--)
    test_slopes(element->line, element->slopes + l * size,
                nodes_in(window->output[l] + first, side));
}

void eddy_elements_add(const Window *window, EddyJob job, EddyStress *stress) {
  const Eddy *eddy = stress->eddy;
  const int degree = window->height, count = window->level->block / degree;
  const bool is_box = eddy_is_on_boxes(window);
  Element element = {.line = line_operators(degree),
                     .index = (size_t)window->batch_index * eddy->elements +
                              (size_t)(window->z / degree) * count * count,
                     .slopes = window->scratch,
                     .tangents = window->scratch + (ptrdiff_t)DIM * DIM * eddy->points};
  ElementLengths lines[DIM];
  if (is_box)
    eddy_describe_boxes(window, lines);
  for (int y = 0; y < count; y++)
    for (int x = 0; x < count; x++, element.index++) {
      const ptrdiff_t first = degree * (x + (ptrdiff_t)y * window->level->side);
      if (is_box) {
        element.box = eddy_box_shape(lines, x, y);
        add_element(true, window, job, &element, first, stress);
      } else {
        add_element(false, window, job, &element, first, stress);
      }
    }
}
