#include "flow/clock.h"

#include <limits.h>
#include <math.h>
#include <string.h>

void clock_advance(Clock *clock, double step, double stop) {
  memmove(clock->steps + 1, clock->steps, (HISTORY - 1) * sizeof *clock->steps);
  clock->steps[0] = step;
  clock->time = stop - clock->time < step * (1 + 1e-6) ? stop : clock->time + step;
  clock->step++;
  clock->known_steps++;
}

void clock_report(const Clock *clock, FlowStatus *status) {
  status->step = clock->step;
  status->time = clock->time;
  status->step_size = clock->steps[0];
  status->cfl = clock->cfl;
  status->pressure_iterations = (int)clock->pressure_iterations;
  status->total_pressure_iterations = clock->total_pressure_iterations;
}

static bool is_within(int64_t count, int64_t largest) {
  return count >= 0 && count <= largest;
}

bool clock_is_possible(const Clock *clock) {
  const int64_t largest = INT64_C(1) << 53;
  return is_within(clock->step, largest) && is_within(clock->known_steps, clock->step) &&
         is_within(clock->pressure_iterations, INT_MAX) &&
         is_within(clock->total_pressure_iterations, largest) && clock->time >= 0 &&
         isfinite(clock->time);
}

void extrapolation_weights(int count, const double *times, double at, double *weights) {
  for (int i = 0; i < count; i++) {
    weights[i] = 1;
    for (int j = 0; j < count; j++)
      weights[i] *= j == i ? 1 : (at - times[j]) / (times[i] - times[j]);
  }
}

void clock_weigh_history(const Clock *clock, double ahead, double weight, double weights[HISTORY]) {
  const double *steps = clock->steps, times[HISTORY] = {0, -steps[0], -steps[0] - steps[1]};
  double at_time[HISTORY] = {0};
  const int count = clock->known_steps > 1 ? HISTORY : clock->known_steps > 0 ? 2 : 1;
  extrapolation_weights(count, times, ahead, at_time);
  for (int age = 0; age < HISTORY; age++)
    weights[age] += weight * at_time[age];
}

/* Simpson's rule integrates the parabola exactly. */
void clock_weigh_step(const Clock *clock, double step, double weights[HISTORY]) {
  memset(weights, 0, HISTORY * sizeof *weights);
  for (int i = 0; i < 3; i++)
    clock_weigh_history(clock, step * i / 2, step * (i == 1 ? 4 : 1) / 6, weights);
}
