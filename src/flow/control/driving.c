#include "flow/control/driving.h"

#include "flow/control/signals.h"

/* The angle by which a sine may advance in a step, for schemes of order 1 and 2. */
static const double ANGLES[] = {0.016, 0.1};

/* A small wiggle beside a large event is measured against this multiple of its own range, but at
 * least against this part of the whole range. */
static const double LOCAL_RANGE_MARGIN = 4, SMALLEST_RANGE = 1e-2;

/* Steps are rungs of a ladder, so that a periodic signal gets even ones, whose errors cancel. */
static const double RUNGS_IN_DOUBLING = 4;

/* A front that moves through space always jumps somewhere, so one in so many witnesses may fail. */
enum { WITNESSES_FOR_AN_EXCEPTION = 128 };

/* The step across a jump, as a part of the longest that the data allow beside it. */
static const double STEP_AT_JUMP = 3e-3;

static const double SETTLED_PART_OF_RANGE = 1e-3, SHORTEST_QUIET_PART_OF_RUN = 0.1;
static const double MISSED_PART_OF_RANGE = 0.05;

/* Parts of an interval that no period divides evenly. */
static const double UNEVEN_PARTS[] = {0.4472136, 0.7853982, 0.1547005, 0.6180340,
                                      0.3010300, 0.9189385, 0.0413927};
enum { LOOKS_IN_STEP = 3, LOOKS_IN_PERIOD = sizeof UNEVEN_PARTS / sizeof *UNEVEN_PARTS };

struct Driving {
  Signals signals;
  double end, angle, length;
};

PetscErrorCode driving_create(const CoarseMesh *mesh, const Patches *patches, double length,
                              Driving **driving) {
  const CaseTime *time = &patches->settings->time;
  PetscCall(PetscNew(driving));
  **driving = (Driving){.end = time->end, .angle = ANGLES[time->order == 2], .length = length};
  PetscCall(signals_create(mesh, patches, &(*driving)->signals));
  if ((*driving)->signals.count == 0)
    driving_destroy(driving);
  return 0;
}

void driving_destroy(Driving **driving) {
  if (*driving)
    signals_destroy(&(*driving)->signals);
  (void)PetscFree(*driving);
}

/* The line through a witness's values at both ends of a step. */
typedef struct {
  const Signal *signal;
  const Witness *witness;
  double start, step, value, change;
} Chord;

static Chord chord_of(const Signal *signal, const Witness *witness, double start, double step) {
  const double value = signal_value(signal, witness, start);
  return (Chord){signal, witness, start,
                 step,   value,   signal_value(signal, witness, start + step) - value};
}

static double distance_from(const Chord *chord, double time) {
  const double on_chord = chord->value + chord->change * ((time - chord->start) / chord->step);
  return fabs(signal_value(chord->signal, chord->witness, time) - on_chord) - chord->signal->noise;
}

/* The signal's largest distance from the chord, or the first that is more than `enough`. */
static double find_bulge(const Chord *chord, double enough) {
  double bulge = 0;
  for (int i = 0; i < LOOKS_IN_STEP; i++)
    bulge = fmax(bulge, distance_from(chord, chord->start + UNEVEN_PARTS[i] * chord->step));
  const Witness *witness = chord->witness;
  for (int i = witness_next_time(witness, chord->start);
       bulge <= enough && i < witness->time_count && witness->times[i] < chord->start + chord->step;
       i++)
    bulge = fmax(bulge, distance_from(chord, witness->times[i]));
  return bulge;
}

/* Over the period of the fastest sine that the step resolves. */
static double local_range(const Driving *driving, const Chord *chord) {
  const double span = fmin(2 * M_PI / driving->angle * chord->step, driving->end);
  const double start = fmin(chord->start, driving->end - span);
  double low = fmin(chord->value, chord->value + chord->change), high = low + fabs(chord->change);
  for (int i = 0; i < LOOKS_IN_PERIOD; i++) {
    const double value =
        signal_value(chord->signal, chord->witness, start + UNEVEN_PARTS[i] * span);
    low = fmin(low, value);
    high = fmax(high, value);
  }
  return high - low;
}

/* In a step of the angle w, a sine of amplitude a changes by a w cos, and bulges by a w^2 sin / 8.
 * Together they give its amplitude at every phase. */
static bool misses(const Driving *driving, const Chord *chord) {
  const double range = chord->signal->range, angle = driving->angle;
  const double change = fmax(fabs(chord->change) - chord->signal->noise, 0);
  const double range_for_change = 2 * change / angle, range_per_bulge = 16 / (angle * angle);
  if (range_for_change > range)
    return true;
  const double range_for_bulge = range_per_bulge * find_bulge(chord, range / range_per_bulge);
  return hypot(range_for_change, range_for_bulge) > range ||
         (range_for_bulge > SMALLEST_RANGE * range &&
          range_for_bulge > LOCAL_RANGE_MARGIN * local_range(driving, chord));
}

static const Signal *find_unresolved(const Driving *driving, double time, double step) {
  step = fmin(step, driving->end - time);
  for (int i = 0; step > 0 && i < driving->signals.count; i++) {
    const Signal *signal = &driving->signals.items[i];
    int exceptions = signal->active_count / WITNESSES_FOR_AN_EXCEPTION;
    for (int index = 0; index < signal->witness_count; index++) {
      const Chord chord = chord_of(signal, &signal->witnesses[index], time, step);
      if (misses(driving, &chord) && exceptions-- == 0)
        return signal;
    }
  }
  return NULL;
}

/* What happens within this time is a jump. */
static double instant_at(const Driving *driving, double time) {
  return 1e-10 * fmax(time, 1e-6 * driving->end);
}

DrivingStep driving_resolving_step(const Driving *driving, double time, double longest) {
  const double instant = instant_at(driving, time);
  DrivingStep step = {.size = longest, .jump_time = INFINITY};
  for (int rung = (int)ceil(RUNGS_IN_DOUBLING * log2(longest)); step.size > instant; rung--) {
    const double size = exp2(rung / RUNGS_IN_DOUBLING);
    step.size = fmin(size, longest);
    const Signal *unresolved = find_unresolved(driving, time, size);
    if (!unresolved)
      break;
    step.place = expression_place(unresolved->expression);
  }
  return step;
}

/* The distance to a jump between this step's end and the next rung, or else infinity. */
static double distance_to_jump(const Driving *driving, double time, double step) {
  const double instant = instant_at(driving, time + step);
  double before = step > instant ? step : 0, after = step * exp2(1 / RUNGS_IN_DOUBLING);
  while (after - before > instant) {
    const double middle = (before + after) / 2;
    *(find_unresolved(driving, time, middle) ? &after : &before) = middle;
  }
  return find_unresolved(driving, time + before, 2 * instant) ? before : INFINITY;
}

/* The longest step that the data allow on both sides of a jump, give or take a factor of two. */
static double smooth_span_around(const Driving *driving, double jump, double margin) {
  const double before = jump - margin, after = jump + margin;
  double span = before > margin ? before : driving->end;
  while (span > margin && (find_unresolved(driving, after, span) ||
                           (before > margin && find_unresolved(driving, before - span, span))))
    span /= 2;
  return span;
}

DrivingStep driving_step(const Driving *driving, double time, double longest,
                         double longest_at_jump) {
  longest = fmin(longest, driving->end);
  DrivingStep step = driving_resolving_step(driving, time, longest);
  if (!step.place || (step.size > longest / 2 && step.size > 4 * instant_at(driving, time)))
    return step;
  const double distance = distance_to_jump(driving, time, step.size);
  if (isinf(distance))
    return step;
  const double jump = time + distance, margin = 4 * instant_at(driving, jump);
  const double smooth = smooth_span_around(driving, jump, margin);
  const double across = fmax(fmin(STEP_AT_JUMP * smooth, longest_at_jump), 2 * margin);
  /* Fitting a step to an output time may halve it, or add a thousandth. */
  if (distance > across / 2)
    return (DrivingStep){fmin(0.99 * distance, longest), INFINITY, step.place, false};
  const Signal *jumping = find_unresolved(driving, jump, margin);
  return (DrivingStep){fmin(across, longest), jump, step.place,
                       jumping && jumping->kind == SIGNAL_VELOCITY};
}

/* Of the fluid, when a signal changes by so much within this time. */
static double acceleration_for(const Driving *driving, const Signal *signal, double change,
                               double duration) {
  const double divisors[] = {[SIGNAL_VELOCITY] = duration,
                             [SIGNAL_PRESSURE] = driving->length,
                             [SIGNAL_FORCE] = 1,
                             [SIGNAL_SCALAR] = INFINITY};
  return (fabs(change) - signal->noise) / divisors[signal->kind];
}

double driving_speed_gain(const Driving *driving, double time, double step) {
  double acceleration = 0;
  for (int i = 0; i < driving->signals.count; i++) {
    const Signal *signal = &driving->signals.items[i];
    for (int index = 0; index < signal->witness_count; index++) {
      const Chord chord = chord_of(signal, &signal->witnesses[index], time, step);
      acceleration = fmax(acceleration, acceleration_for(driving, signal, chord.change, step));
    }
  }
  return acceleration * step;
}

/* Goes back from the end. A velocity accelerates by its slope, the others by their level. */
static double settled_time_at(const Driving *driving, const Signal *signal, const Witness *witness,
                              double rate) {
  double last = NAN, later = NAN, later_time = driving->end;
  for (int i = witness->time_count - 1; i >= 0; i--) {
    const double time = witness->times[i], value = signal_value(signal, witness, time);
    if (isnan(last))
      last = value;
    const double change = value - (signal->kind == SIGNAL_VELOCITY ? later : last);
    if (fabs(value - last) > SETTLED_PART_OF_RANGE * signal->range + signal->noise ||
        acceleration_for(driving, signal, change, later_time - time) > rate)
      return later_time;
    later = value;
    later_time = time;
  }
  return 0;
}

double driving_settled_time(const Driving *driving, double rate) {
  double time = 0;
  for (int i = 0; i < driving->signals.count; i++) {
    const Signal *signal = &driving->signals.items[i];
    for (int index = 0; index < signal->witness_count; index++)
      time = fmax(time, settled_time_at(driving, signal, &signal->witnesses[index], rate));
  }
  /* Any signal is still for a moment before the end. */
  return time < (1 - SHORTEST_QUIET_PART_OF_RUN) * driving->end ? time : INFINITY;
}

static bool passes_over_peak(const Driving *driving, const Signal *signal, const Witness *witness,
                             double time, double step) {
  const double peak = signal_value(signal, witness, time), start = time - UNEVEN_PARTS[0] * step;
  const double rise = peak - signal_value(signal, witness, fmax(start, 0));
  const double fall = peak - signal_value(signal, witness, fmin(start + step, driving->end));
  const double height = MISSED_PART_OF_RANGE * signal->range + signal->noise;
  return (rise > height && fall > height) || (rise < -height && fall < -height);
}

const char *driving_find_missed_peak(const Driving *driving, double step, double *time) {
  const char *place = NULL;
  *time = INFINITY;
  for (int i = 0; i < driving->signals.count; i++) {
    const Signal *signal = &driving->signals.items[i];
    for (int index = 0; index < signal->witness_count; index++) {
      const Witness *witness = &signal->witnesses[index];
      for (int look = 0; look < witness->time_count && witness->times[look] < *time; look++)
        if (passes_over_peak(driving, signal, witness, witness->times[look], step)) {
          *time = witness->times[look];
          place = expression_place(signal->expression);
        }
    }
  }
  return place;
}
