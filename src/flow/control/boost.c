#include "flow/control/boost.h"

#include "flow/control/limits.h"
#include "flow/scalars/total.h"

enum { STEPS_BETWEEN_LOOKS = 4 };
static const double LARGEST_FACTOR = 2.2;

/* The viscous limit is sharp, so there is nothing to find beyond it. */
static const double PART_OF_VISCOUS_LIMIT = 0.98;

/* In a step. Above its ceiling the factor grows only as fast as the flow changes. A run that waits
 * for a steady flow must not be stirred by further trials. */
static const double FASTEST_GROWTH = 5e-3, SLOWEST_GROWTH = 5e-5, GROWTH_FOR_CHANGE = 0.2;

/* The bend over the change is the angle by which a wave turns in a step. For an unstable mode that
 * is between 1.3 and 2. */
static const double SMOOTH_BEND = 0.4, UNSTABLE_BEND = 0.8;

/* A change of the step leaves a faint bend too. Only one that is loud, or has grown for a whole
 * interval, is taken for an instability. */
static const double FAINT_BEND = 1e-4, LOUD_BEND = 1e-3;

/* A step that is too long by some part makes a mode grow by about that part. */
static const double MARGIN_OF_CUT = 0.02, DEEPEST_CUT = 0.28, FALL_OF_CEILING = 0.97;

/* What breaks the history, such as a jump or another degree, also outdates what has been found. */
static bool is_boosting(const Method *method, const Clock *clock) {
  return method->settings->time.is_boosted && clock->known_steps >= HISTORY;
}

double boost_stable_step(const Method *method, const Clock *clock, const FlowStatus *status) {
  const double step = limits_safe_step(status);
  if (!is_boosting(method, clock))
    return step;
  const double boosted = step * fmin(1 + fmax(clock->boost.excess, 0), LARGEST_FACTOR);
  if (method->scheme->has_implicit_viscosity)
    return boosted;
  return fmin(boosted, PART_OF_VISCOUS_LIMIT * status->viscous_limit);
}

/* The largest explicit term, and its largest first and second difference in time. Each is what it
 * would add to its field in a step, as a part of that field's scale. */
typedef struct {
  double size, change, bend;
} Swing;

static void measure(const Space *space, const Clock *clock, const double *newest,
                    const double *older, const double *oldest, double scale, Swing *swing) {
  const double ratio = clock->steps[0] / clock->steps[1];
  Lanes size = lanes_of(0), change = size, bend = size;
  for (int32_t i = 0, count = space->size / LANES; i < count; i++) {
    const Lanes now = ((const Lanes *)newest)[i], before = ((const Lanes *)older)[i];
    const Lanes earlier_change = ratio * (before - ((const Lanes *)oldest)[i]);
    size = lanes_max(size, lanes_abs(now));
    change = lanes_max(change, lanes_abs(now - before));
    bend = lanes_max(bend, lanes_abs(now - before - earlier_change));
  }
  const double factor = clock->steps[0] / scale;
  swing->size = fmax(swing->size, factor * lanes_largest(size));
  swing->change = fmax(swing->change, factor * lanes_largest(change));
  swing->bend = fmax(swing->bend, factor * lanes_largest(bend));
}

static PetscErrorCode find_swing(const Method *method, const Space *space, const Fields *fields,
                                 const FlowStatus *status, const Clock *clock, Swing *swing) {
  const VectorField *terms = fields->accelerations;
  *swing = (Swing){0};
  for (int l = 0; l < DIM && status->top_speed > 0; l++)
    measure(space, clock, terms[0][l], terms[1][l], terms[2][l], status->top_speed, swing);
  for (int i = 0; i < method->settings->scalar_count; i++) {
    const ValueRange seen = status->scalars[i].seen;
    double *const *rates = fields->scalars[i].rates;
    if (range_is_wide(seen))
      measure(space, clock, rates[0], rates[1], rates[2], seen.high - seen.low, swing);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, swing, 3, MPI_DOUBLE, MPI_MAX, space->comm));
  return 0;
}

/* Gives the part by which to cut the step. It takes no logarithm, since the ranks must agree to the
 * bit on processors of two kinds. */
static double judge(const CaseTime *time, Swing swing, Boost *boost) {
  const double turn = swing.bend / (swing.change + FAINT_BEND);
  const double alarm =
      PetscClipInterval((turn - SMOOTH_BEND) / (UNSTABLE_BEND - SMOOTH_BEND), 0, 1);
  const double pace = swing.size > 0 ? GROWTH_FOR_CHANGE * swing.change / swing.size : 0;
  const double wary_growth = fmin(pace + (time->steady > 0 ? 0 : SLOWEST_GROWTH), FASTEST_GROWTH);
  const double factor = 1 + boost->excess;
  const double room = boost->ceiling > 0 ? boost->ceiling / factor - 1 : INFINITY;
  boost->growth =
      (1 - alarm) * PetscClipInterval(room / STEPS_BETWEEN_LOOKS, wary_growth, FASTEST_GROWTH);

  _Static_assert(STEPS_BETWEEN_LOOKS == 4, "the root below is for one step");
  const double rise = boost->bend > 0 ? sqrt(sqrt(swing.bend / boost->bend)) - 1 : 0;
  const bool cuts = alarm > 0 && rise > 0 && (boost->is_alarmed || swing.bend > LOUD_BEND);
  boost->bend = swing.bend;
  boost->is_alarmed = alarm > 0 && !cuts;
  if (cuts && factor > 1)
    boost->ceiling = FALL_OF_CEILING * fmax(boost->ceiling, factor);
  return cuts ? alarm * fmin(rise + MARGIN_OF_CUT, DEEPEST_CUT) : 0;
}

PetscErrorCode boost_review(const Method *method, const Space *space, const Fields *fields,
                            const FlowStatus *status, Clock *clock) {
  Boost *boost = &clock->boost;
  if (!is_boosting(method, clock)) {
    *boost = (Boost){0};
    return 0;
  }
  double cut = 0;
  if (clock->step % STEPS_BETWEEN_LOOKS == 0) {
    Swing swing;
    PetscCall(find_swing(method, space, fields, status, clock, &swing));
    cut = judge(&method->settings->time, swing, boost);
  }
  /* A factor that another limit keeps the steps from trying is not known to be stable. */
  const double tried = (cut > 0 ? 1 : 1.02) * clock->wanted_step / limits_safe_step(status);
  const double factor = fmin(1 + boost->excess, tried) * (1 + boost->growth) / (1 + cut);
  boost->excess = fmin(fmax(factor, 1), LARGEST_FACTOR) - 1;
  return 0;
}
