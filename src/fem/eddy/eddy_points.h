/* What the eddy viscosity's kernels do at one quadrature point, and what they keep. */
#ifndef OCTAFLOW_FEM_EDDY_EDDY_POINTS_H
#define OCTAFLOW_FEM_EDDY_EDDY_POINTS_H

#include "fem/graded/spacing.h"
#include "fem/kernels/cell.h"
#include "fem/layout/sweep.h"
#include <float.h>

typedef struct {
  TurbulenceModel model;
  double vreman_factor;    /* its constant over the squared degree */
  int elements, points;    /* in a leaf, and in an element */
  double *weights;         /* of the points, above degree 1 */
  Lanes *wale_factors;     /* by batch and element: its constant times the interval, squared */
  FloatLanes *viscosities; /* by batch, element and point */
  Lanes *carried;          /* at degree 1: what a layer of cells leaves for the plane above it */
  FloatLanes *is_open;     /* by element: 0 if a body touches it, else 1; NULL without bodies */
} Eddy;

/* Without its trace, the symmetric stress damps a wave by at most this much more than a Laplacian.
 */
static const double EDDY_STRESS_GAIN = 4.0 / 3;

/* An implicit viscosity outweighs this part of itself in terms that a parabola extrapolates. */
static const double EDDY_IMPLICIT_COVER = 1.0 / 7;

/* The fastest rates at which these damp a wave. */
typedef struct {
  Lanes eddy;      /* a Laplacian with the eddy viscosity */
  Lanes total;     /* the eddy stress and the fluid's own viscosity */
  Lanes uncovered; /* the eddy stress, beyond what that viscosity covers if it is implicit */
} EddyRates;

typedef struct EddyStress {
  const Eddy *eddy;
  double viscosity, largest_eigenvalue; /* of the fluid, and of K over the mass */
  EddyRates rates;                      /* they are raised */
} EddyStress;

typedef enum {
  EDDY_STRESS,    /* DIM fields to DIM; it finds the viscosity, which the others only read */
  EDDY_DIFFUSION, /* 1 to 1 */
  EDDY_INTEGRAL   /* none to 1: the viscosity times each node's function */
} EddyJob;

/* On a box only the diagonal is set. */
typedef struct {
  Lanes axes[DIM][DIM]; /* the gradient of each of the element's unit coordinates */
  Lanes volume;         /* of an element that had this shape throughout */
} PointShape;

KERNEL_INLINE bool eddy_is_on_boxes(const Window *window) {
  return !window->batch->is_curved || window->batch->is_graded;
}

/* The lengths of a box leaf's elements along an axis, and their inverses. */
typedef struct {
  Lanes lengths[MAX_BLOCK], inverses[MAX_BLOCK];
} ElementLengths;

static inline void eddy_find_lengths(const Window *window, int axis, int first, int count,
                                     ElementLengths *line) {
  const Batch *batch = window->batch;
  const ptrdiff_t degree = window->level->basis->degree;
  const Lanes even = batch->size[axis] * ((double)degree / window->level->block);
  for (int i = 0; i < count; i++)
    if (batch->is_graded) {
      line->inverses[i] = batch->lines[0][axis][first + i * degree].conductance;
      line->lengths[i] = 1 / line->inverses[i];
    } else {
      line->inverses[i] = i > 0 ? line->inverses[0] : 1 / even;
      line->lengths[i] = even;
    }
}

/* Of the window's layer. */
static inline void eddy_describe_boxes(const Window *window, ElementLengths lines[DIM]) {
  for (int axis = 0; axis < DIM; axis++)
    eddy_find_lengths(window, axis, axis == 2 ? window->z : 0,
                      axis == 2 ? 1 : window->level->block / window->level->basis->degree,
                      &lines[axis]);
}

KERNEL_INLINE PointShape eddy_box_shape(const ElementLengths lines[DIM], int x, int y) {
  const int place[3] = {x, y, 0};
  PointShape shape = {.volume = lanes_of(1)};
  UNROLLED for (int axis = 0; axis < DIM; axis++) {
    shape.axes[axis][axis] = lines[axis].inverses[place[axis]];
    shape.volume *= lines[axis].lengths[place[axis]];
  }
  return shape;
}

KERNEL_INLINE PointShape eddy_curved_shape(CellMetric metric) {
  PointShape shape = {.volume = metric.determinant};
  const Lanes inverse = 1 / metric.determinant;
  UNROLLED for (int i = 0; i < DIM * DIM; i++) shape.axes[i / DIM][i % DIM] =
      inverse * metric.normals[i / DIM][i % DIM];
  return shape;
}

/* One over the squared length of the element along an axis. */
KERNEL_INLINE Lanes eddy_axis_stiffness(bool is_box, const PointShape *shape, int axis) {
  return is_box ? shape->axes[axis][axis] * shape->axes[axis][axis]
                : lanes_dot(shape->axes[axis], shape->axes[axis]);
}

KERNEL_INLINE void eddy_gradient(bool is_box, const PointShape *shape, const Lanes slopes[DIM],
                                 Lanes gradient[DIM]) {
  UNROLLED for (int j = 0; j < DIM; j++) {
    gradient[j] = shape->axes[j][j] * slopes[j];
    UNROLLED for (int axis = 0; axis < DIM; axis++) {
      if (!is_box && axis != j)
        gradient[j] += shape->axes[axis][j] * slopes[axis];
    }
  }
}

/* The transpose of that. */
KERNEL_INLINE Lanes eddy_flux_across(bool is_box, const PointShape *shape, const Lanes flux[DIM],
                                     int axis) {
  return is_box ? shape->axes[axis][axis] * flux[axis] : lanes_dot(shape->axes[axis], flux);
}

KERNEL_INLINE Lanes lanes_sqrt(Lanes values) {
  Lanes roots;
  UNROLLED for (int lane = 0; lane < LANES; lane++) roots[lane] = sqrt(values[lane]);
  return roots;
}

KERNEL_INLINE Lanes eddy_squared_norm(Lanes tensor[DIM][DIM]) {
  Lanes sum = lanes_dot(tensor[0], tensor[0]);
  UNROLLED for (int l = 1; l < DIM; l++) sum += lanes_dot(tensor[l], tensor[l]);
  return sum;
}

/* Vreman, Phys. Fluids 16 (2004) 3670. His tensor weighs each derivative with the cell's length
 * along it, and so is that of the slopes along the element's own axes, whatever its shape. */
KERNEL_INLINE Lanes eddy_vreman(Lanes slopes[DIM][DIM], Lanes gradient[DIM][DIM]) {
  Lanes minors = lanes_of(0);
  UNROLLED for (int l = 0; l < CURL_COMPONENTS; l++) {
    const Lanes *a = slopes[l], *b = slopes[(l + 1) % DIM], across = lanes_dot(a, b);
    minors += lanes_dot(a, a) * lanes_dot(b, b) - across * across;
  }
  return lanes_sqrt(lanes_where_positive(minors, minors) / (eddy_squared_norm(gradient) + DBL_MIN));
}

/* Nicoud and Ducros, Flow Turbul. Combust. 62 (1999) 183. A 2D flow counts as a plane one in 3D. */
KERNEL_INLINE Lanes eddy_wale(Lanes gradient[DIM][DIM]) {
  Lanes square[DIM][DIM];
  UNROLLED for (int l = 0; l < DIM; l++) {
    UNROLLED for (int j = 0; j < DIM; j++) {
      square[l][j] = gradient[l][0] * gradient[0][j];
      UNROLLED for (int k = 1; k < DIM; k++) square[l][j] += gradient[l][k] * gradient[k][j];
    }
  }
  const Lanes trace = gradient_trace(square), third = trace * (1.0 / 3);
  Lanes deviator = DIM == 2 ? third * third : lanes_of(-0.0);
  UNROLLED for (int l = 0; l < DIM; l++) deviator +=
      (square[l][l] - third) * (square[l][l] - third);
  UNROLLED for (int l = 0; l < CURL_COMPONENTS; l++) {
    const Lanes pair = square[l][(l + 1) % DIM] + square[(l + 1) % DIM][l];
    deviator += 0.5 * pair * pair;
  }
  const Lanes twice_strain = eddy_squared_norm(gradient) + trace;
  const Lanes strain = lanes_where_positive(twice_strain, 0.5 * twice_strain);
  const Lanes root = lanes_sqrt(deviator);
  return deviator * root /
         (strain * strain * lanes_sqrt(strain) + deviator * lanes_sqrt(root) + DBL_MIN);
}

/* `element` counts through all batches. slopes[l][a] is the derivative of component l along the
 * element's axis a. */
KERNEL_INLINE Lanes eddy_viscosity(const Eddy *eddy, size_t element, Lanes slopes[DIM][DIM],
                                   Lanes gradient[DIM][DIM]) {
  return eddy->model == MODEL_VREMAN ? eddy->vreman_factor * eddy_vreman(slopes, gradient)
                                     : eddy->wale_factors[element] * eddy_wale(gradient);
}

/* Twice the strain without its trace, times the factor. */
KERNEL_INLINE void eddy_stress(Lanes factor, Lanes gradient[DIM][DIM], Lanes stress[DIM][DIM]) {
  const Lanes third = gradient_trace(gradient) * (1.0 / 3), twice = factor + factor;
  UNROLLED for (int l = 0; l < DIM; l++) {
    stress[l][l] = twice * (gradient[l][l] - third);
    UNROLLED for (int j = 0; j < l; j++) stress[l][j] = stress[j][l] =
        factor * (gradient[l][j] + gradient[j][l]);
  }
}

KERNEL_INLINE FloatLanes lanes_narrow(Lanes values) {
  return __builtin_convertvector(values, FloatLanes);
}

/* From an element's largest eddy viscosity, and a bound of its eigenvalues. */
KERNEL_INLINE void eddy_raise_rates(const EddyStress *stress, Lanes viscosity, Lanes eigenvalue,
                                    EddyRates *rates) {
  const Lanes reached = lanes_min(eigenvalue, lanes_of(stress->largest_eigenvalue));
  const Lanes rate = viscosity * eigenvalue, own = stress->viscosity * eigenvalue;
  rates->eddy = lanes_max(rates->eddy, rate);
  rates->total =
      lanes_max(rates->total, (EDDY_STRESS_GAIN * viscosity + stress->viscosity) * reached);
  rates->uncovered =
      lanes_max(rates->uncovered, EDDY_STRESS_GAIN * rate - EDDY_IMPLICIT_COVER * own);
}

#endif
