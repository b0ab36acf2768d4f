/* The progress of a run: one line that is redrawn on a terminal, and plain lines in a log. */
#ifndef OCTAFLOW_SIMULATION_PROGRESS_H
#define OCTAFLOW_SIMULATION_PROGRESS_H

#include "flow/flow.h"

typedef struct {
  double seconds, time;
} ProgressMark;

typedef struct {
  bool prints, redraws, has_open_line;
  double end, start_seconds, next_seconds;
  ProgressMark older, newer; /* the speed is measured from the older */
} Progress;

Progress progress_begin(const Flow *flow, double end);

/* Cheap enough for every step. */
void progress_update(Progress *progress, const Flow *flow);

void progress_end(Progress *progress);

#endif
