/* The time, and what the coming steps need to know of the last ones. The same on all ranks. */
#ifndef OCTAFLOW_FLOW_CLOCK_H
#define OCTAFLOW_FLOW_CLOCK_H

#include "flow/reports.h"
#include <stdbool.h>

enum { HISTORY = 3 }; /* the most steps that a scheme looks back */

/* What control/boost.h has found so far. All zeros are its start. */
typedef struct {
  double excess, growth; /* of its factor over one, and what a step adds to that factor */
  double ceiling;        /* a factor just below the last that failed */
  double bend;           /* at the last look */
  bool is_alarmed;
} Boost;

typedef struct {
  int64_t step;
  double time;
  double steps[HISTORY];  /* sizes, the newest first */
  int64_t known_steps;    /* how many steps the history reaches back without a break */
  double wanted_step;     /* the last step before it was fitted to an output time */
  double correction_step; /* the factor of the pressure gradient in the last step */
  double cfl;
  bool knows_divergence; /* the field of that name is up to date */
  int64_t pressure_iterations, total_pressure_iterations;
  double pressure_convergence;
  Boost boost;
} Clock;

/* A step that ends within rounding of `stop` ends on it. */
void clock_advance(Clock *clock, double step, double stop);

void clock_report(const Clock *clock, FlowStatus *status);

/* Adds the weights that take a history's polynomial `ahead` of the present, times `weight`. */
void clock_weigh_history(const Clock *clock, double ahead, double weight, double weights[HISTORY]);

/* Sets those of its integral over the coming step. */
void clock_weigh_step(const Clock *clock, double step, double weights[HISTORY]);

/* Whether a run could have led to it. */
bool clock_is_possible(const Clock *clock);

/* The weights that take values at `count` times to their polynomial's value at `at`. */
void extrapolation_weights(int count, const double *times, double at, double *weights);

#endif
