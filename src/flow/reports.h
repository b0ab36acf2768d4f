/* What a flow tells its user. Each report is the same on all ranks. */
#ifndef OCTAFLOW_FLOW_REPORTS_H
#define OCTAFLOW_FLOW_REPORTS_H

#include "case/case.h"

/* What time.scheme: auto takes a step of imex to cost, in explicit ones. */
static const double IMEX_STEP_COST = 3;

typedef struct {
  SchemeKind kind;
  /* Why time.scheme: auto took it, or -1 after a restart: the explicit steps for one of imex or,
   * with a fixed step, that step over the stable explicit one. */
  double ratio;
} SchemeChoice;

typedef struct {
  double low, high;
} ValueRange;

#define EMPTY_RANGE ((ValueRange){INFINITY, -INFINITY})

static inline void range_unite(ValueRange *range, ValueRange other) {
  *range = (ValueRange){fmin(range->low, other.low), fmax(range->high, other.high)};
}

static inline void range_include(ValueRange *range, double value) {
  range_unite(range, (ValueRange){value, value});
}

typedef struct {
  double mean;
  ValueRange range, seen; /* of its nodes: now, and in the whole run */
  ValueRange bounds;      /* of the initial and boundary values; a source or a flux lifts one */
  bool is_new;            /* while a restart adds it */
  bool has_warned;        /* of backflow */
  double mean_weight, flux_weight; /* of the statistics' samples so far */
} ScalarStatus;

/* What the scalars ask of the step. Without any, all are zero. */
typedef struct {
  double top_rate, outflow_decay, term_decay; /* as those of the velocity, if they exceed them */
  double diffusive_rate;                      /* the fastest at which diffusion drains a node */
  double buoyancy_frequency;
  double change_time; /* with imex: the shortest in which diffusion would change one wholly */
  double change_rate; /* as that of the velocity; over the scalar's range, if that is below 1 */
} ScalarPace;

/* Where the run stands. */
typedef struct {
  int64_t step;
  double time;
  double step_size;                 /* of the last step */
  double kinetic_energy;            /* the volume mean of |u|^2 / 2 */
  double enstrophy;                 /* the volume mean of |curl u|^2 / 2 */
  double divergence;                /* the root mean square of div u */
  double top_speed, top_rate;       /* the rate: cells crossed in unit time */
  double outflow_decay, term_decay; /* the fastest rates at which these drain a node */
  double eddy_decay, viscous_decay, uncovered_decay; /* with a model: those of EddyRates */
  Vector3 driving_force; /* the uniform one that holds fluid.bulk_velocity */
  double cfl;            /* of the last step */
  /* With time.steady: the root mean square of du/dt over the last step, but infinite if it is low
   * only because the flow is still starting; and the time from which on the force and the boundary
   * values stay as they are, which may be infinite too. */
  double change_rate, driving_settles;
  int pressure_iterations;
  int64_t total_pressure_iterations;
  double convective_limit, viscous_limit; /* the largest stable explicit steps; may be infinite */
  double stable_step;                     /* of the scheme in use; may be infinite */
  SchemeChoice scheme;
  ScalarStatus scalars[CASE_MAX_SCALARS];
  ScalarPace pace;
  int64_t mesh_version; /* changes whenever the space is replaced */
} FlowStatus;

/* The places are those of forces or boundary values, and NULL if there is none. */
typedef struct {
  double step;        /* that flow_advance would take */
  double step_count;  /* until the end, if the limits of stability stay as they are */
  const char *driver; /* the place of one that shortens the automatic step */
  const char *missed; /* the place of one with a peak that the fixed step passes over */
  double missed_time;
} FlowForecast;

typedef struct {
  double velocity_l2, velocity_h1, pressure_l2;
} FlowErrors;

typedef struct {
  Vector3 force, torque; /* of the fluid on the boundary; the torque about the origin */
} FlowLoad;

typedef struct {
  double start, duration;
  Vector3 driving_force; /* its mean */
} FlowStatistics;

/* A frequency is 0 if the force does not oscillate, and NaN if it was too high to follow. */
typedef struct {
  double duration;
  Vector3 mean, rms, frequency;
} FlowForceStatistics;

enum { FLOW_MAX_COMPONENTS = 6 }; /* of a field in a file */

enum { FLOW_MAX_FIELDS = 48 + 12 * CASE_MAX_SCALARS }; /* rows of the table of fields */
enum { FLOW_NAME_SIZE = 32 + CASE_MAX_SCALAR_NAME };

typedef struct {
  char name[FLOW_NAME_SIZE];
  int components;
  int scalar; /* its place in the case, or -1 */
} FlowWrittenField;

#endif
