#include "fem/operators.h"

#include "fem/kernels/box_kernels.h"
#include "fem/kernels/curved_kernels.h"
#include "fem/kernels/stencil.h"
#include "fem/kernels/survey.h"

static void trilinear_momentum(const Window *window, void *context) {
  const MomentumTerms *terms = context;
  const bool is_box = !window->batch->is_curved && terms->form != FORM_QUADRATURE;
  (is_box ? box_momentum : curved_momentum)(window, context);
  if (terms->survey)
    survey_cells(window, terms->survey);
}

static const struct {
  int inputs, outputs;
  PlaneKernel box, curved;
} OPERATORS[] = {[OPERATOR_MASS] = {0, 1, box_mass, curved_mass},
                 [OPERATOR_STIFFNESS] = {1, 1, box_stiffness, curved_stiffness},
                 [OPERATOR_ROUGH_STIFFNESS] = {1, 1, box_stiffness, stencil_stiffness},
                 [OPERATOR_BOUND] = {0, 1, box_bound, stencil_bound},
                 [OPERATOR_GRADIENT] = {1, 3, box_gradient, curved_gradient},
                 [OPERATOR_DIVERGENCE] = {3, 1, box_divergence, curved_divergence},
                 [OPERATOR_MOMENTUM] = {3, 3, trilinear_momentum, trilinear_momentum}};

void operator_apply(const Level *level, Operator which, Sweep sweep) {
  sweep.input_count = OPERATORS[which].inputs;
  sweep.output_count = OPERATORS[which].outputs;
  sweep.box_kernel = OPERATORS[which].box;
  sweep.curved_kernel = OPERATORS[which].curved;
  sweep_run(level, &sweep);
}
