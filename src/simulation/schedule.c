#include "simulation/schedule.h"

enum { MIN_STEPS_TO_STEADY = 10 };

/* An explicit scheme feels the last change of a force only in a later step. */
enum { STEPS_AFTER_DRIVING = 3 };

/* The whole intervals in a time that may fall short of one by rounding. */
static double count_intervals(double time, double interval) {
  return floor(time / interval * (1 + 1e-12));
}

double schedule_next_output(const Case *settings, const FlowStatus *status) {
  const double interval = settings->output.interval, end = settings->time.end;
  if (interval <= 0)
    return end;
  const double sliver = 0.1 * fmin(interval, status->step_size);
  const double next = (count_intervals(status->time + sliver, interval) + 1) * interval;
  return next < end * (1 - 1e-12) - sliver ? next : end;
}

bool schedule_has_passed(double interval, double before, double after) {
  return interval > 0 && count_intervals(after, interval) > count_intervals(before, interval);
}

bool schedule_may_be_diverging(const FlowStatus *before, const FlowStatus *after) {
  const FlowStatus *of_step = after->scheme.kind == before->scheme.kind ? after : before;
  return after->step_size > of_step->stable_step && after->enstrophy > 1.01 * before->enstrophy;
}

bool schedule_is_steady(const Case *settings, const FlowStatus *status) {
  return status->step >= MIN_STEPS_TO_STEADY && status->change_rate < settings->time.steady &&
         status->pace.change_rate < settings->time.steady &&
         status->time - STEPS_AFTER_DRIVING * status->step_size >= status->driving_settles;
}

bool schedule_is_finished(const Case *settings, const FlowStatus *status) {
  return status->time >= settings->time.end || schedule_is_steady(settings, status);
}
