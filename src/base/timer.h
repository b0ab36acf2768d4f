/* Wall time of this rank, charged to one phase at a time. */
#ifndef OCTAFLOW_BASE_TIMER_H
#define OCTAFLOW_BASE_TIMER_H

typedef enum {
  PHASE_SETUP,
  PHASE_MOMENTUM,
  PHASE_PRESSURE,
  PHASE_ADAPT,
  PHASE_OUTPUT,
  PHASE_INSITU,
  PHASE_COUNT
} Phase;

/* Charges the time from now on to `phase`, and returns the phase it replaces. */
Phase timer_switch(Phase phase);

double timer_seconds(Phase phase);

/* Since the first call of any timer function; the phases add up to it. */
double timer_total_seconds(void);

#endif
