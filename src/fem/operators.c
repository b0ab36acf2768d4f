#include "fem/operators.h"

#include "fem/eddy/eddy.h"
#include "fem/graded/graded_kernels.h"
#include "fem/graded/graded_momentum.h"
#include "fem/kernels/box_kernels.h"
#include "fem/kernels/box_momentum.h"
#include "fem/kernels/curved_kernels.h"
#include "fem/kernels/stencil.h"
#include "fem/kernels/survey.h"
#include "fem/spectral/line.h"
#include "fem/spectral/spectral_box.h"
#include "fem/spectral/spectral_box_momentum.h"
#include "fem/spectral/spectral_box_transport.h"
#include "fem/spectral/spectral_curved.h"
#include "fem/spectral/stored_metric.h"

static void add_eddy_stress(const Window *window, const MomentumTerms *terms) {
  if (terms->eddy)
    eddy_add_stress(window, terms->eddy);
}

static void box_layer_momentum(const Window *window, void *terms) {
  spectral_box_momentum(window, terms);
  add_eddy_stress(window, terms);
}

static void curved_layer_momentum(const Window *window, void *terms) {
  spectral_curved_momentum(window, terms);
  add_eddy_stress(window, terms);
}

static void trilinear_momentum(const Window *window, void *context) {
  const MomentumTerms *terms = context;
  if (window->batch->is_graded && terms->form != FORM_QUADRATURE)
    graded_momentum(window, context);
  else if (window->batch->is_curved || terms->form == FORM_QUADRATURE)
    curved_momentum(window, context);
  else
    box_momentum(window, context);
  if (terms->survey)
    survey_cells(window, terms->survey);
  add_eddy_stress(window, terms);
}

/* The kernels are for box, curved and graded leaves. Above degree 1, those for boxes serve graded
 * leaves too. */
static const struct {
  int inputs, outputs;
  PlaneKernel trilinear[3], spectral[2];
} OPERATORS[] = {
    [OPERATOR_MASS] = {0,
                       1,
                       {box_mass, curved_mass, graded_mass},
                       {spectral_box_mass, spectral_curved_mass}},
    [OPERATOR_STIFFNESS] = {1,
                            1,
                            {box_stiffness, curved_stiffness, graded_stiffness},
                            {spectral_box_stiffness, spectral_curved_stiffness}},
    [OPERATOR_ROUGH_STIFFNESS] = {1,
                                  1,
                                  {box_stiffness, stencil_stiffness, graded_stiffness},
                                  {spectral_box_stiffness, stored_metric_stiffness}},
    [OPERATOR_BOUND] = {0,
                        1,
                        {box_bound, stencil_bound, graded_bound},
                        {spectral_box_bound, stored_metric_bound}},
    [OPERATOR_VISCOUS] = {1,
                          1,
                          {box_stiffness, stencil_stiffness, graded_stiffness},
                          {spectral_box_viscous, stored_metric_viscous}},
    [OPERATOR_VISCOUS_BOUND] = {0,
                                1,
                                {box_bound, stencil_bound, graded_bound},
                                {spectral_box_viscous_bound, stored_metric_viscous_bound}},
    [OPERATOR_GRADIENT] = {1,
                           DIM,
                           {box_gradient, curved_gradient, graded_gradient},
                           {spectral_box_gradient, spectral_curved_gradient}},
    [OPERATOR_DIVERGENCE] = {DIM,
                             1,
                             {box_divergence, curved_divergence, graded_divergence},
                             {spectral_box_divergence, spectral_curved_divergence}},
    [OPERATOR_MOMENTUM] = {DIM,
                           DIM,
                           {trilinear_momentum, trilinear_momentum, trilinear_momentum},
                           {box_layer_momentum, curved_layer_momentum}},
    [OPERATOR_DAMPING] = {DIM, DIM, {NULL}, {spectral_box_momentum, spectral_curved_momentum}},
    [OPERATOR_TRANSPORT] = {DIM + 1,
                            2,
                            {box_transport, curved_transport, graded_transport},
                            {spectral_box_transport, spectral_curved_transport}},
    [OPERATOR_TRANSPORT_DAMPING] = {
        DIM + 1, 2, {NULL}, {spectral_box_transport, spectral_curved_transport}}};

static Sweep complete_sweep(const Level *level, Operator which, Sweep sweep) {
  const int degree = level->basis->degree;
  /* A lone cell's stencils take longer to read than its quadrature to do. */
  if (level->block == 1 && level->depth == 0 &&
      (which == OPERATOR_ROUGH_STIFFNESS || which == OPERATOR_VISCOUS))
    which = OPERATOR_STIFFNESS;
  const bool is_trilinear = degree == 1 && OPERATORS[which].trilinear[0];
  const PlaneKernel *kernels =
      is_trilinear ? OPERATORS[which].trilinear : OPERATORS[which].spectral;
  sweep.input_count = OPERATORS[which].inputs;
  sweep.output_count = OPERATORS[which].outputs;
  sweep.layer_height = is_trilinear ? 0 : PetscMax(degree, 2);
  sweep.shares_magnitudes = which == OPERATOR_BOUND && !is_trilinear;
  sweep.sums_vector =
      which == OPERATOR_GRADIENT || which == OPERATOR_MOMENTUM || which == OPERATOR_DAMPING;
  sweep.box_kernel = kernels[0];
  sweep.curved_kernel = kernels[1];
  sweep.graded_kernel = kernels[is_trilinear ? 2 : 0];
  return sweep;
}

void operator_apply(const Level *level, Operator which, Sweep sweep) {
  sweep = complete_sweep(level, which, sweep);
  sweep_run(level, &sweep);
}

/* The transport's outputs follow the momentum's. */
typedef struct {
  Sweep momentum, transport;
} SweepPair;

static void apply_both(const Window *window, void *context) {
  const SweepPair *pair = context;
  sweep_kernel_for(&pair->momentum, window->batch)(window, pair->momentum.kernel_context);
  Window shifted = *window;
  for (int output = 0; output < pair->transport.output_count; output++) {
    shifted.output[output] = window->output[DIM + output];
    shifted.next[output] = window->next[DIM + output];
  }
  sweep_kernel_for(&pair->transport, window->batch)(&shifted, pair->transport.kernel_context);
}

static void finish_both(const NodeRun *run, void *context) {
  const SweepPair *pair = context;
  pair->momentum.finish(run, pair->momentum.finish_context);
  NodeRun shifted = *run;
  shifted.sums[TRANSPORT_INFLOW] = run->sums[DIM + TRANSPORT_INFLOW];
  shifted.sums[TRANSPORT_TERMS] = run->sums[DIM + TRANSPORT_TERMS];
  pair->transport.finish(&shifted, pair->transport.finish_context);
}

void operator_apply_momentum_and_transport(const Level *level, Sweep momentum, Sweep transport) {
  SweepPair pair = {complete_sweep(level, OPERATOR_MOMENTUM, momentum),
                    complete_sweep(level, OPERATOR_TRANSPORT, transport)};
  /* The layers of so many fields would not fit in the cache. */
  if (DIM == 3 && pair.momentum.layer_height > 0 && level->block == MAX_BLOCK) {
    sweep_run(level, &pair.momentum);
    sweep_run(level, &pair.transport);
    return;
  }
  Sweep both = pair.momentum;
  both.input_count = pair.transport.input_count;
  both.output_count += pair.transport.output_count;
  both.inputs[TRANSPORTED] = transport.inputs[TRANSPORTED];
  both.finish_fields[TRANSPORTED] = transport.finish_fields[0];
  both.box_kernel = both.curved_kernel = both.graded_kernel = apply_both;
  both.finish = finish_both;
  both.kernel_context = both.finish_context = &pair;
  sweep_run(level, &both);
}

static void store_own_sums(const Level *level, Operator which, const double *input,
                           double *const *outputs) {
  operator_apply(level, which,
                 (Sweep){.inputs = {input},
                         .skips_halo = true,
                         .finish = sweep_store,
                         .finish_context = (void *)outputs});
}

void operator_apply_to_components(const Level *level, Operator which, double *const vector[3],
                                  double *const results[3]) {
  double *skeletons[DIM];
  for (int l = 0; l < DIM; l++) {
    store_own_sums(level, which, vector[l], &results[l]);
    skeletons[l] = results[l] + level->skeleton_start;
  }
  level_sum_vector(level, skeletons);
}

void operator_vector_gradient(const Level *level, double *const vector[3], double *sums[3][3]) {
  double *skeletons[3][3];
  for (int l = 0; l < DIM; l++) {
    store_own_sums(level, OPERATOR_GRADIENT, vector[l], sums[l]);
    for (int j = 0; j < DIM; j++)
      skeletons[l][j] = sums[l][j] + level->skeleton_start;
  }
  seam_turn_tensor(&level->seam, SEAM_TO_HOME, skeletons);
  for (int l = 0; l < DIM; l++)
    halo_combine(&level->halo, HALO_SUM, DIM, skeletons[l]);
  seam_turn_tensor(&level->seam, SEAM_FROM_HOME, skeletons);
}

double operator_damping_ratio(const Level *level) {
  const LineOperators *line = line_operators(PetscMax(level->basis->degree, 2));
  /* A pair of cells has the weights of degree 2, but the mass of degree 1. */
  const double mismatch = level->basis->degree == 1 ? (DIM == 3 ? 128.0 / 81 : 32.0 / 27) : 1;
  return mismatch * line->damping_rate / line->convective_rate;
}
