#include "base/timer.h"

#include <time.h>

static double spent[PHASE_COUNT], last_reading;
static Phase current = PHASE_SETUP;

static void charge_current_phase(void) {
  struct timespec clock;
  clock_gettime(CLOCK_MONOTONIC, &clock);
  const double now = (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
  if (last_reading > 0)
    spent[current] += now - last_reading;
  last_reading = now;
}

Phase timer_switch(Phase phase) {
  charge_current_phase();
  const Phase previous = current;
  current = phase;
  return previous;
}

double timer_seconds(Phase phase) {
  charge_current_phase();
  return spent[phase];
}

double timer_total_seconds(void) {
  charge_current_phase();
  double total = 0;
  for (int phase = 0; phase < PHASE_COUNT; phase++)
    total += spent[phase];
  return total;
}
