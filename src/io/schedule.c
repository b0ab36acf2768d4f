#include "io/schedule.h"

/* A flow that starts from rest under a smooth ramp changes slowly at first, too. */
enum { MIN_STEPS_TO_STEADY = 10 };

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
  return after->step_size > after->stable_step && after->enstrophy > 1.01 * before->enstrophy;
}

bool schedule_is_steady(const Case *settings, const FlowStatus *status) {
  return status->step >= MIN_STEPS_TO_STEADY && status->change_rate < settings->time.steady;
}

bool schedule_is_finished(const Case *settings, const FlowStatus *status) {
  return status->time >= settings->time.end || schedule_is_steady(settings, status);
}
