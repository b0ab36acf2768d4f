/* The operators by quadrature, on the layer of cells above a window's plane. */
#include "fem/kernels/curved_kernels.h"

#include "fem/kernels/cell.h"
#include "fem/kernels/prism_kernels.h"

typedef Lanes Corners[CORNERS];

/* Adds a cell's integrals, without the Gauss weight, to zeroed outputs. */
typedef void (*CellIntegrals)(const CellDerivatives shape[DIM], Corners *inputs, Corners *outputs,
                              const void *context);

KERNEL_INLINE void integrate_layer(const Window *window, int input_count, int output_count,
                                   CellIntegrals integrals, const void *context) {
  const int block = window->level->block, side = block + 1;
  if (!window_starts_cells(window))
    return;
  for (int i = 0; i < output_count; i++) {
    if (DIM == 3)
      memset(window->next[i], 0, sizeof(Lanes) * side * side);
    if (window->z == 0)
      memset(window->output[i], 0, sizeof(Lanes) * side * side);
  }
  for (int y = 0; y < block; y++)
    for (int node = y * side; node < y * side + block; node++) {
      CellDerivatives shape[DIM];
      Corners inputs[SWEEP_MAX_FIELDS], outputs[SWEEP_MAX_FIELDS];
      cell_shape_at(window->batch, side, window->z, node, shape);
      UNROLLED for (int i = 0; i < input_count; i++)
          cell_load(window->input[i][HERE], window->input[i][ABOVE], node, side, inputs[i]);
      UNROLLED for (int i = 0; i < output_count; i++) {
        UNROLLED for (int corner = 0; corner < CORNERS; corner++) outputs[i][corner] =
            lanes_of(-0.0);
      }
      integrals(shape, inputs, outputs, context);
      UNROLLED for (int i = 0; i < output_count; i++) {
        Lanes *const planes[2] = {window->output[i], window->next[i]};
        UNROLLED for (int corner = 0; corner < CORNERS; corner++)
            planes[corner >> 2][node + (corner & 1) + (corner >> 1 & 1) * side] +=
            GAUSS_WEIGHT * outputs[i][corner];
      }
    }
}

KERNEL_INLINE void clear_fluxes(CellDerivatives *fluxes) {
  UNROLLED for (int i = 0; i < DIM * CORNERS / 2; i++)
      fluxes->along[2 * i / CORNERS][i % (CORNERS / 2)] = lanes_of(0);
}

KERNEL_INLINE void stiffness_integrals(const CellDerivatives shape[DIM], Corners *inputs,
                                       Corners *outputs, const void *unused) {
  (void)unused;
  CellDerivatives derivatives, fluxes;
  cell_differentiate(inputs[0], &derivatives);
  clear_fluxes(&fluxes);
  UNROLLED for (int point = 0; point < CORNERS; point++) {
    const CellMetric metric = cell_metric(shape, point);
    const Lanes inverse = 1 / metric.determinant;
    Lanes gradient[DIM];
    cell_gradient(&metric, &derivatives, point, gradient);
    UNROLLED for (int j = 0; j < DIM; j++) gradient[j] *= inverse;
    cell_add_flux(&metric, gradient, point, &fluxes);
  }
  cell_test_derivatives(&fluxes, outputs[0]);
}

void curved_stiffness(const Window *window, void *unused) {
  if (DIM == 3 && window->batch->prism)
    prism_stiffness(window);
  else
    integrate_layer(window, 1, 1, stiffness_integrals, unused);
}

KERNEL_INLINE void gradient_integrals(const CellDerivatives shape[DIM], Corners *inputs,
                                      Corners *outputs, const void *unused) {
  (void)unused;
  CellDerivatives derivatives;
  cell_differentiate(inputs[0], &derivatives);
  UNROLLED for (int point = 0; point < CORNERS; point++) {
    const CellMetric metric = cell_metric(shape, point);
    Lanes gradient[DIM];
    cell_gradient(&metric, &derivatives, point, gradient);
    UNROLLED for (int j = 0; j < DIM; j++) outputs[j][point] = gradient[j];
  }
  UNROLLED for (int j = 0; j < DIM; j++) cell_interpolate(DIM, outputs[j]);
}

void curved_gradient(const Window *window, void *unused) {
  if (DIM == 3 && window->batch->prism)
    prism_gradient(window);
  else
    integrate_layer(window, 1, DIM, gradient_integrals, unused);
}

KERNEL_INLINE void divergence_integrals(const CellDerivatives shape[DIM], Corners *inputs,
                                        Corners *outputs, const void *unused) {
  (void)unused;
  CellDerivatives fluxes;
  clear_fluxes(&fluxes);
  UNROLLED for (int j = 0; j < DIM; j++) cell_interpolate(DIM, inputs[j]);
  UNROLLED for (int point = 0; point < CORNERS; point++) {
    const CellMetric metric = cell_metric(shape, point);
    Lanes vector[DIM];
    UNROLLED for (int j = 0; j < DIM; j++) vector[j] = inputs[j][point];
    cell_add_flux(&metric, vector, point, &fluxes);
  }
  cell_test_derivatives(&fluxes, outputs[0]);
}

void curved_divergence(const Window *window, void *unused) {
  if (DIM == 3 && window->batch->prism)
    prism_divergence(window);
  else
    integrate_layer(window, DIM, 1, divergence_integrals, unused);
}

KERNEL_INLINE void mass_integrals(const CellDerivatives shape[DIM], Corners *inputs,
                                  Corners *outputs, const void *batch) {
  (void)inputs;
  UNROLLED for (int point = 0; point < CORNERS; point++) outputs[0][point] =
      batch_filled_lanes(batch) * cell_metric(shape, point).determinant;
  cell_interpolate(DIM, outputs[0]);
}

void curved_mass(const Window *window, void *unused) {
  (void)unused;
  integrate_layer(window, 0, 1, mass_integrals, window->batch);
}

/* The momentum flux u_j u_l at the Gauss points, for j <= l at entry j + l (l + 1) / 2. */
KERNEL_INLINE void momentum_flux(ConvectionForm form, Corners *velocity, Corners flux[6]) {
  UNROLLED for (int l = 0, pair = 0; l < DIM; l++) {
    UNROLLED for (int j = 0; j <= l; j++, pair++) {
      UNROLLED for (int i = 0; i < CORNERS; i++) flux[pair][i] = velocity[j][i] * velocity[l][i];
      if (form != FORM_QUADRATURE)
        cell_interpolate(DIM, flux[pair]);
    }
  }
}

KERNEL_INLINE void momentum_integrals(const CellDerivatives shape[DIM], Corners *velocity,
                                      Corners *outputs, const void *terms) {
  const ConvectionForm form = ((const MomentumTerms *)terms)->form;
  const double viscosity = ((const MomentumTerms *)terms)->viscosity;
  const double flux_share = form == FORM_SKEW ? 0.5 : 1;
  CellDerivatives derivatives[DIM];
  CellMetric metrics[CORNERS];
  Corners flux[6], diffusivity, divergence;
  UNROLLED for (int l = 0; l < DIM; l++) {
    cell_differentiate(velocity[l], &derivatives[l]);
    if (form == FORM_QUADRATURE)
      cell_interpolate(DIM, velocity[l]);
  }
  momentum_flux(form, velocity, flux);
  UNROLLED for (int point = 0; point < CORNERS; point++) {
    metrics[point] = cell_metric(shape, point);
    diffusivity[point] = viscosity / metrics[point].determinant;
    divergence[point] = lanes_of(0);
  }
  UNROLLED for (int l = 0; l < DIM; l++) {
    CellDerivatives fluxes;
    Corners gradients[DIM];
    clear_fluxes(&fluxes);
    UNROLLED for (int point = 0; point < CORNERS; point++) {
      Lanes gradient[DIM], stress[DIM];
      cell_gradient(&metrics[point], &derivatives[l], point, gradient);
      UNROLLED for (int j = 0; j < DIM; j++) {
        const int pair = j <= l ? j + l * (l + 1) / 2 : l + j * (j + 1) / 2;
        stress[j] = diffusivity[point] * gradient[j] - flux_share * flux[pair][point];
        gradients[j][point] = gradient[j];
      }
      divergence[point] += gradient[l];
      cell_add_flux(&metrics[point], stress, point, &fluxes);
    }
    cell_test_derivatives(&fluxes, outputs[l]);
    UNROLLED for (int j = 0; j < DIM; j++) {
      if (form != FORM_SKEW)
        break;
      cell_interpolate(DIM, gradients[j]);
      UNROLLED for (int i = 0; i < CORNERS; i++) outputs[l][i] +=
          0.5 * velocity[j][i] * gradients[j][i];
    }
  }
  for (int l = 0; form == FORM_QUADRATURE && l < DIM; l++) {
    Corners source;
    UNROLLED for (int i = 0; i < CORNERS; i++) source[i] = divergence[i] * velocity[l][i];
    cell_interpolate(DIM, source);
    UNROLLED for (int i = 0; i < CORNERS; i++) outputs[l][i] -= 0.5 * source[i];
  }
}

void curved_momentum(const Window *window, void *terms) {
  const MomentumTerms given = *(const MomentumTerms *)terms;
  const MomentumTerms skew = {.form = FORM_SKEW, .viscosity = given.viscosity};
  if (DIM == 3 && window->batch->prism && given.form != FORM_QUADRATURE)
    prism_momentum(window, &given);
  else if (given.form == FORM_SKEW) /* the default gets a copy of the code without the branches */
    integrate_layer(window, DIM, DIM, momentum_integrals, &skew);
  else
    integrate_layer(window, DIM, DIM, momentum_integrals, &given);
}

KERNEL_INLINE void transport_integrals(const CellDerivatives shape[DIM], Corners *inputs,
                                       Corners *outputs, const void *terms) {
  const double diffusivity = ((const MomentumTerms *)terms)->viscosity;
  CellDerivatives derivatives, fluxes;
  Corners carried[DIM], gradients[DIM];
  cell_differentiate(inputs[TRANSPORTED], &derivatives);
  clear_fluxes(&fluxes);
  UNROLLED for (int j = 0; j < DIM; j++) {
    UNROLLED for (int i = 0; i < CORNERS; i++) carried[j][i] =
        inputs[j][i] * inputs[TRANSPORTED][i];
    cell_interpolate(DIM, carried[j]);
  }
  UNROLLED for (int point = 0; point < CORNERS; point++) {
    const CellMetric metric = cell_metric(shape, point);
    const Lanes conductance = diffusivity / metric.determinant;
    Lanes gradient[DIM], flux[DIM];
    cell_gradient(&metric, &derivatives, point, gradient);
    UNROLLED for (int j = 0; j < DIM; j++) {
      flux[j] = conductance * gradient[j] - 0.5 * carried[j][point];
      gradients[j][point] = gradient[j];
    }
    cell_add_flux(&metric, flux, point, &fluxes);
  }
  cell_test_derivatives(&fluxes, outputs[TRANSPORT_TERMS]);
  UNROLLED for (int j = 0; j < DIM; j++) {
    cell_interpolate(DIM, gradients[j]);
    UNROLLED for (int i = 0; i < CORNERS; i++) outputs[TRANSPORT_TERMS][i] +=
        0.5 * inputs[j][i] * gradients[j][i];
  }
  divergence_integrals(shape, inputs, outputs + TRANSPORT_INFLOW, NULL);
}

void curved_transport(const Window *window, void *terms) {
  if (DIM == 3 && window->batch->prism)
    prism_transport(window, terms);
  else
    integrate_layer(window, DIM + 1, 2, transport_integrals, terms);
}
