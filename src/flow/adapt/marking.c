#include "flow/adapt/marking.h"

#include "flow/adapt/indicator.h"
#include "flow/scalars/total.h"
#include "forest/forest_adapt.h"
#include "forest/forest_create.h"

/* Below these parts of the top speed and of falling_speed there is only noise. */
static const double PART_OF_SPEED = 1e-6, PART_OF_FALL = 1e-8;

/* A score is the logarithm of indicator over tolerance, rounded down to one of so many steps for
 * each doubling, after a shift that no exact ratio meets. Leaves that symmetry makes equal thus get
 * equal scores, whatever the rounding errors, and are then told apart by their order along the
 * curve. */
enum { STEPS_PER_DOUBLING = 4, HIGHEST_SCORE = 128 };
static const double SCORE_SHIFT = 0.3819660112501051;

/* A family merges only if its parent would stay this many steps below those that are split. */
enum { HYSTERESIS = 4 };

/* What a feature leaves behind is noise, whose modes do not fall as those of a smooth flow do. By
 * the order of degree 8 it would never merge. */
enum { HIGHEST_MERGING_ORDER = 4 };

/* A new mesh is made if a leaf is above the tolerance, and then those within so many steps of the
 * score are split too; or if merging pays for it soon enough, and saves one leaf in so many. */
enum { FORESIGHT = 2, WORTH_MERGING = 32 };

/* It takes about as long as so many time steps. */
enum { STEPS_FOR_A_MESH = 6 };

typedef struct {
  const Forest *forest;
  int order;
  double tolerance;
  LeafMeasure *measures;
  double *priorities; /* the score, plus a fraction that falls along the curve */
  bool *can_split, *can_merge;
  int8_t *marks;
} Candidates;

static int levels_to_finest(const Marking *marking, int32_t leaf) {
  const Forest *forest = marking->operators->forest;
  return forest->base_level + marking->method->settings->adapt.max_refine -
         forest->leaves[leaf].level;
}

/* Collective. The speed of a fall through the domain. Its rounding is all that moves a fluid at
 * rest. */
static double falling_speed(const Marking *marking) {
  const Space *space = marking->operators->space;
  const Force *force = marking->force;
  double largest = 0;
  for (int l = 0; l < DIM && force->values[l]; l++)
    for (int32_t i = 0; i < space->size; i++)
      largest = PetscMax(largest, fabs(force->values[l][i]));
  MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, space->comm);
  return sqrt(largest * edge_of_volume(space->volume));
}

/* A scalar's range counts like this speed: the fastest of the flow, of its diffusion, and of a
 * quarter of the free fall that its buoyancy drives. */
static double speed_for_scalar(const Marking *marking, int index) {
  const CaseScalar *scalar = &marking->method->settings->scalars[index];
  const ValueRange seen = marking->status->scalars[index].seen;
  const double length = edge_of_volume(marking->operators->space->volume);
  const double fall = sqrt(vector3_norm(scalar->buoyancy) * (seen.high - seen.low) * length);
  const double speed =
      fmax(marking->status->top_speed, fmax(scalar->diffusivity / length, fall / 4));
  return speed > 0 ? speed : length / fmax(marking->method->settings->time.end, marking->step);
}

static PetscErrorCode add_scalars(const Marking *marking, LeafMeasure *measures) {
  const Case *settings = marking->method->settings;
  for (int i = 0; i < settings->scalar_count && settings->adapt.indicator == INDICATOR_ERROR; i++) {
    const ValueRange seen = marking->status->scalars[i].seen;
    if (range_is_wide(seen))
      PetscCall(indicator_add_scalar(marking->operators->space, marking->fields->scalars[i].values,
                                     speed_for_scalar(marking, i) / (seen.high - seen.low),
                                     measures));
  }
  return 0;
}

/* The error that the flow's features would keep even on the finest level: a mean weighted by the
 * values themselves, so that quiet regions do not count. */
static double choose_tolerance(const Marking *marking, const LeafMeasure *measures) {
  const Operators *operators = marking->operators;
  const CaseAdapt *settings = &marking->method->settings->adapt;
  if (settings->tolerance > 0)
    return settings->tolerance;
  double sums[2] = {0, 0};
  for (int32_t leaf = 0; leaf < operators->forest->leaf_count; leaf++) {
    sums[0] += measures[leaf].volume * measures[leaf].value;
    sums[1] += measures[leaf].volume * measures[leaf].value * measures[leaf].value;
  }
  MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, operators->forest->comm);
  double speed = marking->status->top_speed;
  for (int i = 0; i < marking->method->settings->scalar_count; i++)
    speed = fmax(speed, speed_for_scalar(marking, i));
  const double least = settings->indicator == INDICATOR_EXPRESSION
                           ? 0
                           : fmax(PART_OF_SPEED * speed, PART_OF_FALL * falling_speed(marking));
  return sums[0] > 0 ? fmax(sums[1] / sums[0], least) : 1;
}

static PetscErrorCode measure_leaves(const Marking *marking, Candidates *candidates) {
  const Space *space = marking->operators->space;
  const Case *settings = marking->method->settings;
  const Forest *forest = candidates->forest;
  LeafMeasure *measures = candidates->measures;
  PetscCall(indicator_measure(&settings->adapt, space, marking->fields->velocity, marking->derived,
                              marking->clock->time, measures));
  PetscCall(add_scalars(marking, measures));
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++)
    measures[leaf].value =
        ldexp(measures[leaf].value, -candidates->order * levels_to_finest(marking, leaf));
  candidates->tolerance = choose_tolerance(marking, measures);
  return 0;
}

/* Each call looks one more interval ahead. Leaves that find_freedom gave the lowest priority keep
 * it. */
static PetscErrorCode score_leaves(const Marking *marking, const Candidates *candidates) {
  const Forest *forest = candidates->forest;
  const double interval = marking->method->settings->adapt.every * marking->step;
  PetscCall(indicator_look_ahead(marking->operators->space, interval, candidates->measures));
  for (int32_t leaf = 0; leaf < forest->leaf_count; leaf++) {
    if (candidates->priorities[leaf] == -HIGHEST_SCORE)
      continue;
    const double doublings = log2(candidates->measures[leaf].value / candidates->tolerance) +
                             candidates->order * levels_to_finest(marking, leaf);
    const double score = floor(STEPS_PER_DOUBLING * doublings + SCORE_SHIFT);
    const double along =
        ((double)(forest->first_leaf + leaf) + 0.5) / (double)forest->global_leaf_count;
    candidates->priorities[leaf] = fmin(fmax(score, -HIGHEST_SCORE), HIGHEST_SCORE - 1) + 1 - along;
  }
  return 0;
}

static int count_solid_nodes(const Space *space, int32_t leaf) {
  double distances[IN_BLOCK(MAX_BLOCK + 1)];
  int count = 0;
  if (!space->distance)
    return 0;
  space_read_leaf(space, space->distance, leaf, distances);
  for (int node = 0; node < space->leaf_nodes; node++)
    count += distances[node] <= 0;
  return count;
}

static PetscErrorCode find_freedom(const Marking *marking, Candidates *candidates) {
  const Forest *forest = candidates->forest;
  Leaf parent = {.tree = -1};
  bool is_held = false;
  /* Coarser cells at a wall would take in the stale values of scalars within the body. */
  const bool has_scalars = marking->method->settings->scalar_count > 0;
  for (int32_t i = 0; i < forest->leaf_count; i++) {
    const Leaf *leaf = &forest->leaves[i], own_parent = leaf_parent(leaf);
    candidates->can_split[i] = levels_to_finest(marking, i) > 0;
    candidates->can_merge[i] = false;
    const int solid_nodes = count_solid_nodes(marking->operators->space, i);
    const bool is_buried = solid_nodes == marking->operators->space->leaf_nodes;
    if (is_buried) {
      candidates->can_split[i] = false;
      candidates->priorities[i] = -HIGHEST_SCORE;
    }
    if (leaf->level <= forest->base_level)
      continue;
    if (memcmp(&own_parent, &parent, sizeof parent) != 0) {
      parent = own_parent;
      PetscCall(forest_regions_split(forest, &marking->method->settings->mesh, &parent, &is_held));
    }
    candidates->can_merge[i] = !is_held && (solid_nodes == 0 || is_buried || !has_scalars);
    if (levels_to_finest(marking, i) < 0) /* after a restart with a lower max_refine */
      candidates->priorities[i] = -HIGHEST_SCORE;
  }
  return 0;
}

/* A threshold of zero is the tolerance, less the foresight. */
static void mark(const Candidates *candidates, double threshold, bool splits) {
  const double split_above = threshold - (candidates->order > 0 ? FORESIGHT : 0);
  const double merge_below =
      floor(split_above) - STEPS_PER_DOUBLING * PetscMin(candidates->order, HIGHEST_MERGING_ORDER) -
      HYSTERESIS;
  for (int32_t leaf = 0; leaf < candidates->forest->leaf_count; leaf++) {
    const double priority = candidates->priorities[leaf];
    candidates->marks[leaf] =
        (int8_t)((splits && candidates->can_split[leaf] && priority > split_above) -
                 (candidates->can_merge[leaf] && priority < merge_below));
  }
}

static PetscErrorCode try_threshold(const Candidates *candidates, double threshold,
                                    Forest **forest) {
  mark(candidates, threshold, true);
  return forest_adapt(candidates->forest, candidates->marks, forest);
}

/* Only a trial tells what the balance adds. The search raises the threshold by doubling steps until
 * the forest fits, then halves the last step. */
static PetscErrorCode fit_budget(const Candidates *candidates, int64_t budget, Forest **best) {
  const double highest = 2 * HIGHEST_SCORE;
  const int64_t family = (CORNERS - 1) * (int64_t)IN_BLOCK(forest_leaf_cells(candidates->forest));
  double too_low = 0, fitting = 0;
  PetscCall(try_threshold(candidates, fitting, best));
  while (budget > 0 && forest_cell_count(*best) > budget && fitting < highest) {
    too_low = fitting;
    fitting = fmax(2 * fitting, 2);
    forest_destroy(best);
    PetscCall(try_threshold(candidates, fitting, best));
  }
  while (fitting - too_low > 1.0 / 32 &&
         budget - forest_cell_count(*best) >= PetscMax(family, budget / 32)) {
    const double middle = (too_low + fitting) / 2;
    Forest *trial;
    PetscCall(try_threshold(candidates, middle, &trial));
    const bool fits = forest_cell_count(trial) <= budget;
    *(fits ? &fitting : &too_low) = middle;
    forest_destroy(fits ? best : &trial);
    if (fits)
      *best = trial;
  }
  return 0;
}

/* Collective. The leaves that the marks make, without those of the balance. */
static double count_marked(const Candidates *candidates) {
  double count = 0;
  mark(candidates, 0, true);
  for (int32_t leaf = 0; leaf < candidates->forest->leaf_count; leaf++)
    count += ldexp(1, DIM * candidates->marks[leaf]);
  MPI_Allreduce(MPI_IN_PLACE, &count, 1, MPI_DOUBLE, MPI_SUM, candidates->forest->comm);
  return count;
}

/* A forest for two intervals saves the next one, and the noise of that transfer, which would be
 * refined in turn. It is NULL if its further cells cost more in an interval than a mesh does, or if
 * the budget has no room for them. */
static PetscErrorCode try_lasting_forest(const Marking *marking, const Candidates *near,
                                         Forest **forest) {
  const CaseAdapt *settings = &marking->method->settings->adapt;
  Candidates far = *near;
  PetscCall(PetscMalloc1(near->forest->leaf_count, &far.priorities));
  PetscCall(PetscArraycpy(far.priorities, near->priorities, near->forest->leaf_count));
  PetscCall(score_leaves(marking, &far));
  const double most =
      count_marked(near) * (1 + fmin((double)STEPS_FOR_A_MESH / settings->every, 0.5));
  if (count_marked(&far) <= most)
    PetscCall(try_threshold(&far, 0, forest));
  if (*forest && settings->max_cells > 0 && forest_cell_count(*forest) > settings->max_cells)
    forest_destroy(forest);
  return PetscFree(far.priorities);
}

/* A saving must pay for the mesh within as many intervals as it may have waited for: at every
 * second look two, at every fourth four, and so on. That needs no memory, so restarts change
 * nothing. */
static bool is_worth_merging(const Marking *marking, int64_t saved) {
  const int64_t every = marking->method->settings->adapt.every;
  const int64_t look = marking->clock->step / PetscMax(every, 1);
  const double share = (double)saved / (double)marking->operators->forest->global_leaf_count;
  return share * WORTH_MERGING >= 1 &&
         (look == 0 || share * (double)(every * (look & -look)) >= STEPS_FOR_A_MESH);
}

static PetscErrorCode choose_forest(const Marking *marking, const Candidates *candidates,
                                    Forest **forest) {
  const Forest *present = candidates->forest;
  const int64_t budget = marking->method->settings->adapt.max_cells;
  enum { URGENT, MERGEABLE };
  int64_t counts[2] = {budget > 0 && forest_cell_count(present) > budget, 0};
  mark(candidates, 0, false);
  for (int32_t leaf = 0; leaf < present->leaf_count; leaf++) {
    counts[URGENT] += candidates->can_split[leaf] && candidates->priorities[leaf] > 0;
    counts[MERGEABLE] += candidates->marks[leaf] < 0;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, counts, 2, MPI_INT64_T, MPI_SUM, present->comm));
  if (counts[URGENT] > 0) {
    if (marking->clock->step > 0)
      PetscCall(try_lasting_forest(marking, candidates, forest));
    if (!*forest)
      PetscCall(fit_budget(candidates, budget, forest));
    if (forest_equals(present, *forest))
      forest_destroy(forest);
  } else if (is_worth_merging(marking, counts[MERGEABLE])) {
    PetscCall(forest_adapt(present, candidates->marks, forest));
    const int64_t saved = present->global_leaf_count - (*forest)->global_leaf_count;
    if (!is_worth_merging(marking, saved))
      forest_destroy(forest);
  }
  return 0;
}

PetscErrorCode marking_next_forest(const Marking *marking, Forest **forest) {
  const Case *settings = marking->method->settings;
  const Forest *present = marking->operators->forest;
  const int32_t count = present->leaf_count;
  Candidates candidates = {.forest = present,
                           .order = indicator_order(&settings->adapt, present->degree)};
  *forest = NULL;
  PetscCall(PetscCalloc5(count, &candidates.measures, count, &candidates.priorities, count,
                         &candidates.can_split, count, &candidates.can_merge, count,
                         &candidates.marks));
  PetscErrorCode code = measure_leaves(marking, &candidates);
  code = code ? code : error_agree(present->comm, find_freedom(marking, &candidates));
  code = code ? code : score_leaves(marking, &candidates);
  code = code ? code : choose_forest(marking, &candidates, forest);
  PetscCall(PetscFree5(candidates.measures, candidates.priorities, candidates.can_split,
                       candidates.can_merge, candidates.marks));
  return code;
}
