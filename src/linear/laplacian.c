#include "linear/laplacian.h"

#include "fem/operators.h"
#include "fem/parts.h"
#include "linear/lanczos.h"

/* The smoother is the Chebyshev polynomial that is smallest on [lowest, 1], applied root by root as
 * damped Jacobi steps. The bound in place of the diagonal keeps the spectrum below 1 without an
 * estimate. */
void laplacian_set_degree(Laplacian *laplacian, int degree) {
  const Smoothing *full = &laplacian->smoothing;
  const double lowest = full->lowest * pow((double)full->degree / degree, 1.5);
  laplacian->degree = degree;
  for (int i = 0; i < degree; i++)
    laplacian->steps[i] =
        2 / (1 + lowest + (1 - lowest) * cos(PETSC_PI * (i + 0.5) / degree)) / laplacian->top;
}

void laplacian_bound(const Level *level, double *bound) {
  operator_apply(level, OPERATOR_BOUND, (Sweep){.finish = sweep_store, .finish_context = &bound});
}

PetscErrorCode laplacian_create(const Level *level, const double *is_fixed, Smoothing smoothing,
                                Laplacian *laplacian) {
  *laplacian = (Laplacian){.level = level, .smoothing = smoothing, .top = 1};
  laplacian_set_degree(laplacian, smoothing.degree);
  PetscCall(level_new_field(level, &laplacian->inverse_bound));
  laplacian_bound(level, laplacian->inverse_bound);
  Lanes *bound = (Lanes *)laplacian->inverse_bound;
  for (int32_t i = 0; i < level->size / LANES; i++)
    bound[i] = lanes_where_positive(bound[i], 1 / bound[i]);
  PetscCall(PetscMalloc1(level->halo.shared_count, &laplacian->kept));
  PetscCall(PetscMalloc1(is_fixed ? level->skeleton_size : 0, &laplacian->fixed));
  for (int32_t i = level->skeleton_start; is_fixed && i < level->size; i++)
    if (is_fixed[i] != 0) {
      laplacian->fixed[laplacian->fixed_count++] = i;
      laplacian->inverse_bound[i] = 0;
    }
  return 0;
}

PetscErrorCode laplacian_add_lines(Laplacian *laplacian, const Conductivities *conductivities,
                                   NetworkRule rule) {
  PetscCall(level_new_field(laplacian->level, &laplacian->residual));
  return line_solver_create(conductivities, rule, laplacian->inverse_bound, "pressure_junctions_",
                            &laplacian->lines);
}

void laplacian_destroy(Laplacian *laplacian) {
  line_solver_destroy(&laplacian->lines);
  free(laplacian->residual);
  free(laplacian->inverse_bound);
  (void)PetscFree(laplacian->kept);
  (void)PetscFree(laplacian->fixed);
}

void laplacian_clear_fixed(const Laplacian *laplacian, double *field) {
  for (int32_t i = 0; i < laplacian->fixed_count; i++)
    field[laplacian->fixed[i]] = 0;
}

void laplacian_mask(const Laplacian *laplacian, double *field) {
  level_clear_ghosts(laplacian->level, field);
  laplacian_clear_fixed(laplacian, field);
}

static void apply(const Laplacian *laplacian, Operator stiffness, double *x, double *product) {
  level_fill_ghosts(laplacian->level, 1, &x);
  operator_apply_to(laplacian->level, stiffness, x, sweep_store, &product, product);
  level_clear_ghosts(laplacian->level, x);
  laplacian_mask(laplacian, product);
}

/* Across thin cells, and above degree 1, the product is a small difference of large terms. In a
 * closed part its rounding would leave the residual a sum that no pressure removes. */
void laplacian_apply(const Laplacian *laplacian, double *x, double *product) {
  apply(laplacian, OPERATOR_STIFFNESS, x, product);
  if (laplacian->balanced_parts)
    parts_remove_totals(laplacian->space, laplacian->balanced_parts, product);
}

void laplacian_apply_stored(const Laplacian *laplacian, double *x, double *product) {
  apply(laplacian, OPERATOR_ROUGH_STIFFNESS, x, product);
}

typedef struct {
  const Lanes *b, *inverse_bound;
  Lanes *target;
  double step;
  Lanes *residual;
} Update;

static void store_residual(const NodeRun *run, void *context) {
  const Update *update = context;
  const Lanes *b = update->b + run->first, *product = run->sums[0];
  Lanes *residual = update->target + run->first;
  for (size_t i = 0, count = run->count; i < count; i++)
    residual[i] = b[i] - product[i];
}

void laplacian_residual(const Laplacian *laplacian, const double *b, double *x, double *residual) {
  Update update = {.b = (const Lanes *)b, .target = (Lanes *)residual};
  level_fill_ghosts(laplacian->level, 1, &x);
  operator_apply_to(laplacian->level, OPERATOR_ROUGH_STIFFNESS, x, store_residual, &update, b);
  level_clear_ghosts(laplacian->level, x);
  laplacian_mask(laplacian, residual);
}

void laplacian_residual_shares(const Laplacian *laplacian, const double *b, const double *x,
                               double *shares) {
  const Level *level = laplacian->level;
  Update update = {.b = (const Lanes *)b, .target = (Lanes *)shares};
  operator_apply(level, OPERATOR_ROUGH_STIFFNESS,
                 (Sweep){.inputs = {x},
                         .skips_halo = true,
                         .finish = store_residual,
                         .finish_context = &update,
                         .finish_fields = {b}});
  for (int32_t i = 0; i < level->ghost_count; i++)
    shares[level->skeleton_start + level->ghosts[i]] -= b[level->skeleton_start + level->ghosts[i]];
  laplacian_clear_fixed(laplacian, shares);
}

static void relax(const NodeRun *run, void *context) {
  const Update *update = context;
  const Lanes *b = update->b + run->first,
              *inverse = update->inverse_bound + run->first_coefficient;
  const Lanes *product = run->sums[0];
  Lanes *x = update->target + run->first;
  const double step = update->step;
  for (size_t i = 0, count = run->count; i < count; i++)
    x[i] += step * inverse[i] * (b[i] - product[i]);
}

static Update update_by_points(const Laplacian *laplacian, int step, const double *b, double *x) {
  return (Update){(const Lanes *)b, (const Lanes *)laplacian->inverse_bound, (Lanes *)x,
                  laplacian->steps[step], NULL};
}

static void relax_from_zero(const Level *level, Update update) {
  for (int32_t i = 0, count = level->size / LANES; i < count; i++)
    update.target[i] = update.step * update.inverse_bound[i] * update.b[i];
}

static void smooth_by_points(const Laplacian *laplacian, const double *b, bool x_is_zero,
                             double *x) {
  const Level *level = laplacian->level;
  Update update = update_by_points(laplacian, 0, b, x);
  if (x_is_zero)
    relax_from_zero(level, update);
  for (int i = x_is_zero; i < laplacian->degree; i++) {
    update.step = laplacian->steps[i];
    operator_apply_to(level, OPERATOR_ROUGH_STIFFNESS, x, relax, &update, b);
  }
}

static void relax_and_keep_residual(const NodeRun *run, void *context) {
  const Update *update = context;
  const Lanes *b = update->b + run->first, *inverse = update->inverse_bound + run->first;
  const Lanes *product = run->sums[0];
  Lanes *x = update->target + run->first, *residual = update->residual + run->first;
  const double step = update->step;
  for (size_t i = 0, count = run->count; i < count; i++) {
    residual[i] = b[i] - product[i];
    x[i] += step * inverse[i] * residual[i];
  }
}

static PetscErrorCode smooth_by_lines(const Laplacian *laplacian, const double *b, bool x_is_zero,
                                      double *x) {
  const LineSolver *lines = laplacian->lines;
  Update update = {(const Lanes *)b, (const Lanes *)lines->inverse_ground, (Lanes *)x,
                   laplacian->steps[0], (Lanes *)laplacian->residual};
  if (x_is_zero)
    PetscCall(line_solver_apply(lines, b, update.step, x));
  for (int i = x_is_zero; i < laplacian->degree; i++) {
    update.step = laplacian->steps[i];
    operator_apply_to(laplacian->level, OPERATOR_ROUGH_STIFFNESS, x, relax_and_keep_residual,
                      &update, b);
    PetscCall(line_solver_add_coupled(lines, laplacian->residual, update.step, x));
  }
  return 0;
}

PetscErrorCode laplacian_smooth_filled(const Laplacian *laplacian, const double *b, bool x_is_zero,
                                       double *x) {
  if (laplacian->lines)
    return smooth_by_lines(laplacian, b, x_is_zero, x);
  smooth_by_points(laplacian, b, x_is_zero, x);
  return 0;
}

typedef struct {
  Update update;
  const Level *level;
} SharedUpdate;

/* By the skeleton's first run, the sweep has read all that it needs. */
static void relax_shared_from_zero(const NodeRun *run, void *context) {
  SharedUpdate *shared = context;
  const Level *level = shared->level;
  double *skeleton = (double *)shared->update.target + level->skeleton_start;
  const bool is_first = run->first == (size_t)level->skeleton_start / LANES;
  for (int32_t i = 0; is_first && i < level->halo.shared_count; i++)
    skeleton[level->halo.shared[i]] = 0;
  relax(run, &shared->update);
}

static void scale_shared(const Level *level, double factor, double *x) {
  for (int32_t i = 0; i < level->halo.shared_count; i++)
    x[level->skeleton_start + level->halo.shared[i]] *= factor;
}

/* A shared node's old value travels from its home within the sweep's sums. Its step is longer by
 * the given factor. */
static void relax_to_agree(const Laplacian *laplacian, int step, double factor, const double *b,
                           double *x) {
  const Level *level = laplacian->level;
  SharedUpdate shared = {update_by_points(laplacian, step, b, x), level};
  for (int32_t i = 0; i < level->halo.shared_count; i++) {
    const int32_t node = level->halo.shared[i], entry = level->skeleton_start + node;
    if (laplacian->inverse_bound[entry] > 0)
      level->sums[node] =
          -x[entry] / (factor * shared.update.step * laplacian->inverse_bound[entry]);
  }
  for (int32_t i = 0; i < level->ghost_count; i++)
    level->sums[level->ghosts[i]] = 0;
  operator_apply_to(level, OPERATOR_ROUGH_STIFFNESS, x, relax_shared_from_zero, &shared, b);
  scale_shared(level, factor, x);
}

PetscErrorCode laplacian_smooth_to_agree(const Laplacian *laplacian, const double *b, double *x) {
  if (laplacian->lines) {
    PetscCall(smooth_by_lines(laplacian, b, false, x));
    level_fill_ghosts(laplacian->level, 1, &x);
    return 0;
  }
  Laplacian but_last = *laplacian;
  but_last.degree--;
  smooth_by_points(&but_last, b, false, x);
  relax_to_agree(laplacian, but_last.degree, 1, b, x);
  return 0;
}

static void relax_unshared(const Laplacian *laplacian, int step, const double *b, double *x) {
  const Level *level = laplacian->level;
  double *skeleton = x + level->skeleton_start;
  Update update = update_by_points(laplacian, step, b, x);
  for (int32_t i = 0; i < level->halo.shared_count; i++)
    laplacian->kept[i] = skeleton[level->halo.shared[i]];
  operator_apply(level, OPERATOR_ROUGH_STIFFNESS,
                 (Sweep){.inputs = {x},
                         .skips_halo = true,
                         .finish = relax,
                         .finish_context = &update,
                         .finish_fields = {b}});
  for (int32_t i = 0; i < level->halo.shared_count; i++)
    skeleton[level->halo.shared[i]] = laplacian->kept[i];
}

/* A longer polynomial has steps that only the others make up for, so none can be left out. From
 * degree 4 on, a single step would leave five times the error where the ranks meet. */
bool laplacian_can_be_lean(const Laplacian *laplacian) {
  return !laplacian->lines && laplacian->smoothing.degree == 2 &&
         laplacian->level->basis->degree < 4;
}

/* The shared nodes take one step of middling length in place of the two. The way up mirrors the way
 * down, which keeps the cycle symmetric. */
void laplacian_smooth_leanly(const Laplacian *laplacian, const double *b, bool x_is_zero,
                             double *x) {
  const double lengthening = 1.35;
  if (x_is_zero) {
    relax_from_zero(laplacian->level, update_by_points(laplacian, 0, b, x));
    scale_shared(laplacian->level, lengthening, x);
  }
  relax_unshared(laplacian, 1, b, x);
  if (!x_is_zero)
    relax_to_agree(laplacian, 0, lengthening, b, x);
}

PetscErrorCode laplacian_smooth(const Laplacian *laplacian, double *b, bool x_is_zero, double *x) {
  const Level *level = laplacian->level;
  level_fill_ghosts(level, x_is_zero ? 1 : 2, (double *[]){b, x});
  PetscCall(laplacian_smooth_filled(laplacian, b, x_is_zero, x));
  level_clear_ghosts(level, b);
  level_clear_ghosts(level, x);
  return 0;
}

static PetscErrorCode multiply(const void *laplacian, double *x, double *product) {
  laplacian_apply_stored(laplacian, x, product);
  return 0;
}

static PetscErrorCode smooth_once(const void *laplacian, double *b, double *x) {
  Laplacian once = *(const Laplacian *)laplacian;
  once.degree = 1;
  once.steps[0] = 1;
  return laplacian_smooth(&once, b, true, x);
}

PetscErrorCode laplacian_fit_steps(Laplacian *laplacian) {
  double *pattern, *start, largest;
  PetscCall(level_new_field(laplacian->level, &pattern));
  PetscCall(level_new_field(laplacian->level, &start));
  lanczos_form_start(laplacian->level, pattern);
  laplacian_mask(laplacian, pattern);
  laplacian_apply_stored(laplacian, pattern, start);
  const bool may_grow = laplacian->smoothing.is_for_skew;
  const PetscErrorCode code =
      lanczos_find_largest((Pencil){laplacian->level, multiply, smooth_once, laplacian}, start,
                           may_grow ? 30 : 12, may_grow ? 1.08 : 1, &largest);
  if (!code && largest > (may_grow ? 0 : 1))
    laplacian->top = largest;
  laplacian_set_degree(laplacian, laplacian->degree);
  free(pattern);
  free(start);
  return code;
}
