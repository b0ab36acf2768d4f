#include "kernel_bench.h"

#include "base/log.h"
#include "fem/kernels/box_momentum.h"
#include "fem/operators.h"
#include "fem/spectral/spectral_box_momentum.h"

enum { REPEATS = 7 };

double best_seconds(Work work, void *context) {
  double best = INFINITY;
  for (int i = 0; i < REPEATS; i++) {
    MPI_Barrier(PETSC_COMM_WORLD);
    const double start = MPI_Wtime();
    work(context);
    MPI_Barrier(PETSC_COMM_WORLD);
    best = fmin(best, MPI_Wtime() - start);
  }
  return best;
}

typedef struct {
  const Space *space;
  double *fields[6];
  Operator which;
  Sweep sweep;
} Kernels;

static void triad(void *context) {
  const Kernels *kernels = context;
  for (int half = 0; half < 6; half += 3) {
    Lanes *a = (Lanes *)kernels->fields[half];
    const Lanes *b = (Lanes *)kernels->fields[half + 1], *c = (Lanes *)kernels->fields[half + 2];
    for (int32_t i = 0, size = kernels->space->size / LANES; i < size; i++)
      a[i] = b[i] + 0.5 * c[i];
  }
}

enum { CHAINS = 12, CHAIN_LENGTH = 2000000 };

static void multiply_and_add(void *result) {
  Lanes chains[CHAINS];
  const Lanes factor = lanes_of(*(double *)result > 0 ? 0.5 : 0.25);
  for (int i = 0; i < CHAINS; i++)
    chains[i] = lanes_of(i);
  for (int round = 0; round < CHAIN_LENGTH; round++) {
    UNROLLED for (int i = 0; i < CHAINS; i++) chains[i] = chains[i] * factor + 1;
  }
  for (int i = 0; i < CHAINS; i++)
    *(double *)result += lanes_total(chains[i]);
}

static void run_sweep(void *context) {
  const Kernels *kernels = context;
  operator_apply(&kernels->space->levels[0], kernels->which, kernels->sweep);
}

typedef struct {
  MomentumTerms *terms;
  double seconds;
} Stopwatch;

static void time_box_momentum(const Window *window, void *context) {
  Stopwatch *watch = context;
  watch->seconds -= MPI_Wtime();
  (window->height > 0 ? spectral_box_momentum : box_momentum)(window, watch->terms);
  watch->seconds += MPI_Wtime();
}

/* The part of the momentum's sweep over boxes that is spent within the kernel. */
static double seconds_in_kernel(const Kernels *kernels) {
  const Level *level = &kernels->space->levels[0];
  Sweep sweep = kernels->sweep;
  sweep.input_count = sweep.output_count = DIM;
  sweep.layer_height = level->basis->degree > 1 ? level->basis->degree : 0;
  sweep.box_kernel = time_box_momentum;
  double best = INFINITY;
  for (int i = 0; i < REPEATS; i++) {
    Stopwatch watch = {.terms = kernels->sweep.kernel_context};
    sweep.kernel_context = &watch;
    sweep_run(level, &sweep);
    best = fmin(best, watch.seconds);
  }
  return best;
}

static PetscErrorCode measure_kernels(const Space *space, const char *prefix) {
  const struct {
    const char *name;
    Operator which;
  } list[] = {{"stiffness", OPERATOR_STIFFNESS},
              {"stencil", OPERATOR_ROUGH_STIFFNESS},
              {"gradient", OPERATOR_GRADIENT},
              {"divergence", OPERATOR_DIVERGENCE},
              {"momentum", OPERATOR_MOMENTUM}};
  Kernels kernels = {.space = space};
  MomentumTerms terms = {.form = FORM_SKEW, .viscosity = 1e-3};
  for (int i = 0; i < 6; i++) {
    PetscCall(space_new_field(space, &kernels.fields[i]));
    PetscCall(PetscArraycpy(kernels.fields[i], space->inverse_mass, space->size));
  }
  double sum = 1;
  log_info("bytes_per_second %g", 48.0 * space->size / best_seconds(triad, &kernels));
  const double seconds = best_seconds(multiply_and_add, &sum);
  log_info("flops_per_second %g %g", 2.0 * LANES * CHAINS * CHAIN_LENGTH / seconds, sum);
  const double cells = space->forest->leaf_count * pow(space->block, 3);
  for (size_t i = 0; i < sizeof list / sizeof *list; i++) {
    kernels.which = list[i].which;
    kernels.sweep = (Sweep){.inputs = {kernels.fields[0], kernels.fields[1], kernels.fields[2]},
                            .kernel_context = &terms,
                            .finish = sweep_store,
                            .finish_context = kernels.fields + 3};
    log_info("%s%s %g", prefix, list[i].name, best_seconds(run_sweep, &kernels) / cells);
  }
  if (!space->batches.items[0].is_curved)
    log_info("momentum_kernel %g", seconds_in_kernel(&kernels) / cells);
  for (int i = 0; i < 6; i++)
    free(kernels.fields[i]);
  return 0;
}

/* An extruded mesh then serves for the general curved kernels too. */
PetscErrorCode kernel_bench_run(const Space *space) {
  if (space->batches.items[0].prism)
    PetscCall(measure_kernels(space, "prism_"));
  for (int32_t i = 0; i < space->batches.count; i++) {
    free(space->batches.items[i].prism);
    space->batches.items[i].prism = NULL;
  }
  return measure_kernels(space, "");
}
