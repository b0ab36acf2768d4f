#include "fem/spectral/spectral_curved.h"

#include "fem/kernels/terms.h"
#include "fem/spectral/element.h"

typedef struct {
  const Window *window;
  const LineOperators *line;
  Nodes points[DIM], inputs[SWEEP_MAX_FIELDS], outputs[SWEEP_MAX_FIELDS];
  Lanes *tangents, *spare; /* DIM * DIM arrays, and the rest of the scratch space */
} Element;

typedef void (*ElementKernel)(int n, const Element *element, void *context);

/* Of a prism's nine tangents, five are the same in the whole layer. */
KERNEL_INLINE void set_tangents_across_prisms(int n, const Window *window, Lanes *tangents) {
  const ptrdiff_t side = window->level->side, plane = side * side, size = (ptrdiff_t)IN_BLOCK(n);
  const Lanes *heights = window->batch->points + (2 * side + window->z) * plane;
  memset(tangents + 2 * size, 0, sizeof(Lanes) * size);
  memset(tangents + 5 * size, 0, 3 * sizeof(Lanes) * size);
  for (ptrdiff_t node = 0; node < size; node++)
    tangents[8 * size + node] = heights[(n - 1) * plane] - heights[0];
}

/* The others, of x and y along the first two axes, are the same in each plane of an element. */
KERNEL_INLINE void differentiate_section(int n, const LineOperators *line, Nodes nodes,
                                         Lanes *slopes) {
  UNROLLED for (int axis = 0; axis < 2; axis++) {
    const Nodes target = {slopes + (ptrdiff_t)axis * IN_BLOCK(n), n};
    for (int row = 0; row < n; row++) {
      Line values, product;
      line_load(n, nodes.first + row * nodes_stride(nodes, !axis), nodes_stride(nodes, axis),
                values);
      line_multiply(n, &line->derivative, -1, values, product);
      for (int z = 0; z < n; z++)
        line_store(n, product,
                   target.first + row * nodes_stride(target, !axis) + z * nodes_stride(target, 2),
                   nodes_stride(target, axis));
    }
  }
}

KERNEL_INLINE void for_each_element(int n, const Window *window, int output_count,
                                    ElementKernel kernel, void *context) {
  const ptrdiff_t side = window->level->side, plane = side * side, size = (ptrdiff_t)IN_BLOCK(n);
  Element element = {.window = window,
                     .line = line_operators(n - 1),
                     .tangents = window->scratch,
                     .spare = window->scratch + DIM * DIM * size};
  for (int i = 0; i < output_count; i++)
    memset(window->output[i], 0, sizeof(Lanes) * ALONG_Z(n) * plane);
  const bool is_prism = DIM == 3 && window->batch->is_extruded;
  if (is_prism)
    set_tangents_across_prisms(n, window, element.tangents);
  for (ptrdiff_t y = 0; y < side - 1; y += n - 1)
    for (ptrdiff_t first = y * side; first < y * side + side - 1; first += n - 1) {
      for (int j = 0; j < DIM; j++) {
        element.points[j] = nodes_in(batch_points(window->batch, side, j, window->z) + first, side);
        element.inputs[j] = nodes_in(window->input[j][HERE] + first, side);
        element.outputs[j] = nodes_in(window->output[j] + first, side);
        if (!is_prism)
          element_differentiate(n, element.line, element.points[j],
                                element.tangents + DIM * size * j);
        else if (j < 2)
          differentiate_section(n, element.line, element.points[j],
                                element.tangents + DIM * size * j);
      }
      element.inputs[TRANSPORTED] = nodes_in(window->input[TRANSPORTED][HERE] + first, side);
      kernel(n, &element, context);
    }
}

/* Runs over the nodes with their weights. `at` is the node's place in the layer, from the first. */
#define FOR_EACH_NODE(n, element, ...)                                                             \
  FOR_EACH_LINE(n, y, z)                                                                           \
  for (int x = 0; x < (n); x++) {                                                                  \
    const double *weights = (element)->line->basis->weights;                                       \
    const double weight = weights[x] * line_weight(weights, y, z);                                 \
    const ptrdiff_t side = (element)->points[0].side, at = x + side * (y + side * z);              \
    const int node = x + (n) * (y + (n)*z);                                                        \
    (void)at;                                                                                      \
    __VA_ARGS__                                                                                    \
  }

/* The gradient times the determinant. */
KERNEL_INLINE void to_space(int n, const CellMetric *metric, const Lanes *slopes, int node,
                            Lanes gradient[DIM]) {
  Lanes along[DIM];
  UNROLLED for (int axis = 0; axis < DIM; axis++) along[axis] = slopes[axis * IN_BLOCK(n) + node];
  cell_to_space(metric, along, gradient);
}

KERNEL_INLINE Lanes across(const CellMetric *metric, int axis, const Lanes vector[DIM]) {
  return lanes_dot(metric->normals[axis], vector);
}

KERNEL_INLINE void mass_of_element(int n, const Element *element, void *unused) {
  (void)unused;
  const Lanes filled = batch_filled_lanes(element->window->batch);
  FOR_EACH_NODE(n, element, {
    element->outputs[0].first[at] +=
        weight * filled * element_metric(n, element->tangents, node).determinant;
  })
}

void spectral_curved_mass(const Window *window, void *unused) {
  FOR_DEGREE(window->height, for_each_element, window, 1, mass_of_element, unused);
}

KERNEL_INLINE void gradient_of_element(int n, const Element *element, void *unused) {
  (void)unused;
  element_differentiate(n, element->line, element->inputs[0], element->spare);
  FOR_EACH_NODE(n, element, {
    const CellMetric metric = element_metric(n, element->tangents, node);
    Lanes gradient[DIM];
    to_space(n, &metric, element->spare, node, gradient);
    UNROLLED for (int j = 0; j < DIM; j++) element->outputs[j].first[at] += weight * gradient[j];
  })
}

void spectral_curved_gradient(const Window *window, void *unused) {
  FOR_DEGREE(window->height, for_each_element, window, DIM, gradient_of_element, unused);
}

KERNEL_INLINE void divergence_of_element(int n, const Element *element, void *unused) {
  (void)unused;
  FOR_EACH_NODE(n, element, {
    const CellMetric metric = element_metric(n, element->tangents, node);
    Lanes vector[DIM];
    UNROLLED for (int j = 0; j < DIM; j++) vector[j] = weight * element->inputs[j].first[at];
    UNROLLED for (int axis = 0; axis < DIM; axis++) element->spare[axis * IN_BLOCK(n) + node] =
        across(&metric, axis, vector);
  })
  element_test_slopes(n, element->line, element->spare, NULL, element->outputs[0]);
}

void spectral_curved_divergence(const Window *window, void *unused) {
  FOR_DEGREE(window->height, for_each_element, window, 1, divergence_of_element, unused);
}

/* The penalty on the line through a node that is its middle. It acts on what the highest mode has
 * beyond that of a linear function with the gradient there, so that a hydrostatic pressure is free.
 */
KERNEL_INLINE Lanes penalise_line(int n, const Element *element, int axis, int a, int b,
                                  Lanes stiffness, const Lanes gradient[DIM], Lanes flux[DIM]) {
  Lanes excess = element_top_mode(n, element->line, element->inputs[0], axis, a, b), bend[DIM];
  UNROLLED for (int j = 0; j < DIM; j++) {
    bend[j] = element_top_mode(n, element->line, element->points[j], axis, a, b);
    excess -= bend[j] * gradient[j];
  }
  UNROLLED for (int j = 0; j < DIM; j++) flux[j] -= stiffness * excess * bend[j];
  return stiffness * excess;
}

KERNEL_INLINE void stiffness_of_element(int n, const Element *element, void *unused) {
  (void)unused;
  const LineOperators *line = element->line;
  Lanes *slopes = element->spare, *tops = slopes + (ptrdiff_t)DIM * IN_BLOCK(n);
  element_differentiate(n, line, element->inputs[0], slopes);
  FOR_EACH_NODE(n, element, {
    const CellMetric metric = element_metric(n, element->tangents, node);
    const Lanes inverse = 1 / metric.determinant;
    const int place[3] = {x, y, z};
    Lanes gradient[DIM], flux[DIM], penalties[DIM] = {0};
    to_space(n, &metric, slopes, node, gradient);
    UNROLLED for (int j = 0; j < DIM; j++) gradient[j] *= inverse;
    UNROLLED for (int axis = 0; axis < DIM; axis++) {
      if (n == 3 || place[axis] != n / 2)
        continue;
      const int a = place[(axis + 1) % DIM], b = DIM == 3 ? place[(axis + 2) % 3] : 0;
      const Lanes stiffness = line->penalty * line_weight(weights, a, b) * inverse *
                              across(&metric, axis, metric.normals[axis]);
      tops[line_number(n, axis, a, b)] =
          penalise_line(n, element, axis, a, b, stiffness, gradient, penalties);
    }
    UNROLLED for (int j = 0; j < DIM; j++) flux[j] = weight * gradient[j] + inverse * penalties[j];
    UNROLLED for (int axis = 0; axis < DIM; axis++) slopes[axis * IN_BLOCK(n) + node] =
        across(&metric, axis, flux);
  })
  element_test_slopes(n, line, slopes, n == 3 ? NULL : tops, element->outputs[0]);
}

void spectral_curved_stiffness(const Window *window, void *unused) {
  FOR_DEGREE(window->height, for_each_element, window, 1, stiffness_of_element, unused);
}

typedef struct {
  const MomentumTerms *terms;
  Survey survey;
} Momentum;

/* The damping of some inputs on each line, from the flows through the nodes' cross-sections. */
KERNEL_INLINE void find_damping(int n, const Element *element, int first, int count,
                                double strength, const Lanes *flows, Lanes *tops) {
  const LineOperators *line = element->line;
  UNROLLED for (int axis = 0; axis < DIM; axis++) {
    const Nodes source = nodes_in(flows + (ptrdiff_t)axis * IN_BLOCK(n), n);
    FOR_EACH_LINE(n, a, b) {
      Line speeds;
      line_load(n, nodes_line(source, axis, a, b), nodes_stride(source, axis), speeds);
      const Lanes factor =
          strength * line_weight(line->basis->weights, a, b) * line_damping(n, line, speeds);
      for (int l = 0; l < count; l++)
        tops[line_number(n, axis + DIM * l, a, b)] =
            factor * element_top_mode(n, line, element->inputs[first + l], axis, a, b);
    }
  }
}

KERNEL_INLINE void tally_node(Lanes gradient[DIM][DIM], const Lanes velocity[DIM],
                              const Lanes flows[DIM], Lanes volume, Lanes inverse, Survey *survey) {
  Lanes sizes[DIM];
  UNROLLED for (int axis = 0; axis < DIM; axis++) sizes[axis] = lanes_abs(flows[axis]);
  const Lanes rate = inverse * line_combine_rates(sizes), divergence = gradient_trace(gradient);
  survey->curl_squared += volume * gradient_curl_squared(gradient);
  survey->divergence_squared += volume * divergence * divergence;
  survey->rate_squared = lanes_max(survey->rate_squared, rate * rate);
  survey->speed_squared = lanes_max(survey->speed_squared, lanes_dot(velocity, velocity));
}

KERNEL_INLINE void momentum_of_element(int n, const Element *element, void *context) {
  Momentum *momentum = context;
  const MomentumTerms terms = *momentum->terms;
  const double advective = form_advective_share(terms.form),
               share = form_boundary_share(terms.form);
  const ptrdiff_t size = (ptrdiff_t)IN_BLOCK(n);
  Lanes *slopes = element->spare, *all_flows = slopes + DIM * DIM * size,
        *tops = all_flows + DIM * size;
  Survey survey = momentum->survey;
  for (int l = 0; l < DIM; l++)
    element_differentiate(n, element->line, element->inputs[l], slopes + DIM * size * l);
  FOR_EACH_NODE(n, element, {
    const CellMetric metric = element_metric(n, element->tangents, node);
    const Lanes inverse = 1 / metric.determinant, volume = weight * metric.determinant;
    Lanes velocity[DIM], flows[DIM], gradient[DIM][DIM];
    UNROLLED for (int l = 0; l < DIM; l++) velocity[l] = element->inputs[l].first[at];
    UNROLLED for (int axis = 0; axis < DIM; axis++) all_flows[axis * size + node] = flows[axis] =
        across(&metric, axis, velocity);
    UNROLLED for (int l = 0; l < DIM; l++) {
      Lanes stress[DIM], carried = lanes_of(0);
      to_space(n, &metric, slopes + DIM * size * l, node, gradient[l]);
      UNROLLED for (int j = 0; j < DIM; j++) {
        gradient[l][j] *= inverse;
        stress[j] = (weight * terms.viscosity) * gradient[l][j] -
                    (weight * share * velocity[l]) * velocity[j];
        carried += velocity[j] * gradient[l][j];
      }
      element->outputs[l].first[at] += advective * volume * carried;
      UNROLLED for (int axis = 0; axis < DIM; axis++) slopes[(DIM * l + axis) * size + node] =
          across(&metric, axis, stress);
    }
    tally_node(gradient, velocity, flows, volume, inverse, &survey);
  })
  momentum->survey = survey;
  find_damping(n, element, 0, DIM, terms.damping, all_flows, tops);
  for (int l = 0; l < DIM; l++)
    element_test_slopes(n, element->line, slopes + DIM * size * l,
                        tops + line_number(n, DIM * l, 0, 0), element->outputs[l]);
}

void spectral_curved_momentum(const Window *window, void *terms) {
  Momentum momentum = {.terms = terms};
  FOR_DEGREE(window->height, for_each_element, window, DIM, momentum_of_element, &momentum);
  if (momentum.terms->survey)
    survey_add(momentum.terms->survey, &momentum.survey,
               line_operators(window->height)->convective_rate);
}

/* Each line counts as straight from end to end. */
KERNEL_INLINE void unalias_element(int n, const Element *element, double buoyancy,
                                   const Lanes *flows) {
  const Nodes scalar = element->inputs[TRANSPORTED], sums = element->outputs[TRANSPORT_TERMS];
  for (int axis = 0; axis < DIM; axis++) {
    const Nodes source = nodes_in(flows + (ptrdiff_t)axis * IN_BLOCK(n), n);
    const ptrdiff_t stride = nodes_stride(scalar, axis);
    FOR_EACH_LINE(n, a, b) {
      const ptrdiff_t start = nodes_line(scalar, axis, a, b) - scalar.first;
      Lanes chord[DIM], velocity[DIM], speed = lanes_of(0);
      UNROLLED for (int j = 0; j < DIM; j++) chord[j] =
          element->points[j].first[start + (n - 1) * stride] - element->points[j].first[start];
      for (int i = 0; i < n; i++) {
        UNROLLED for (int j = 0; j < DIM; j++) velocity[j] =
            element->inputs[j].first[start + i * stride];
        speed = lanes_max(speed, lanes_abs(lanes_dot(velocity, chord)));
      }
      const Lanes inverse = 1 / lanes_dot(chord, chord);
      Line carrier, values, change;
      line_load(n, nodes_line(source, axis, a, b), nodes_stride(source, axis), carrier);
      line_load(n, scalar.first + start, stride, values);
      line_unalias(n, element->line, carrier, values, speed * inverse,
                   buoyancy * buoyancy * inverse, change);
      for (int i = 0; i < n; i++)
        sums.first[start + i * stride] +=
            line_weight(element->line->basis->weights, a, b) * change[i];
    }
  }
}

KERNEL_INLINE void transport_of_element(int n, const Element *element, void *context) {
  const MomentumTerms terms = *(const MomentumTerms *)context;
  const double share = form_advective_share(terms.form);
  const ptrdiff_t size = (ptrdiff_t)IN_BLOCK(n);
  Lanes *slopes = element->spare, *flows = slopes + DIM * size, *weighted = flows + DIM * size,
        *tops = weighted + DIM * size;
  element_differentiate(n, element->line, element->inputs[TRANSPORTED], slopes);
  FOR_EACH_NODE(n, element, {
    const CellMetric metric = element_metric(n, element->tangents, node);
    const Lanes conductance = (weight * terms.viscosity) / metric.determinant;
    const Lanes value = element->inputs[TRANSPORTED].first[at];
    Lanes velocity[DIM], gradient[DIM];
    UNROLLED for (int l = 0; l < DIM; l++) velocity[l] = element->inputs[l].first[at];
    to_space(n, &metric, slopes, node, gradient);
    element->outputs[TRANSPORT_TERMS].first[at] += (share * weight) * lanes_dot(velocity, gradient);
    UNROLLED for (int axis = 0; axis < DIM; axis++) {
      const Lanes flow = flows[axis * size + node] = across(&metric, axis, velocity);
      weighted[axis * size + node] = weight * flow;
      slopes[axis * size + node] =
          conductance * across(&metric, axis, gradient) - (share * weight) * flow * value;
    }
  })
  if (terms.buoyancy > 0)
    unalias_element(n, element, terms.buoyancy, flows);
  find_damping(n, element, TRANSPORTED, 1, terms.damping, flows, tops);
  element_test_slopes(n, element->line, slopes, tops, element->outputs[TRANSPORT_TERMS]);
  element_test_slopes(n, element->line, weighted, NULL, element->outputs[TRANSPORT_INFLOW]);
}

void spectral_curved_transport(const Window *window, void *terms) {
  FOR_DEGREE(window->height, for_each_element, window, 2, transport_of_element, terms);
}
