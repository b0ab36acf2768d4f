/* The flow and its time steps. All calls are collective unless they take a const Flow and return
 * no error code. */
#ifndef OCTAFLOW_FLOW_FLOW_H
#define OCTAFLOW_FLOW_FLOW_H

#include "fem/space.h"

typedef struct Flow Flow;

/* Where the run stands; the same on all ranks. */
typedef struct {
  int64_t step;
  double time;
  double step_size;      /* of the last step */
  double kinetic_energy; /* the volume mean of |u|^2 / 2 */
  double enstrophy;      /* the volume mean of |curl u|^2 / 2 */
  double divergence;     /* the root mean square of div u */
  double cfl;            /* of the last step */
  /* With time.steady: the root mean square of du/dt over the last step, but infinite if it is low
   * only because the flow is still starting; and the time from which on the force and the boundary
   * values stay as they are, which may be infinite too. */
  double change_rate, driving_settles;
  int pressure_iterations;
  int64_t total_pressure_iterations;
  double convective_limit, viscous_limit; /* the largest stable explicit steps; may be infinite */
  double stable_step;                     /* of the scheme in use; may be infinite */
  int64_t mesh_version;                   /* changes whenever the space is replaced */
} FlowStatus;

/* Borrows the settings and takes the forest over. Then call flow_start or flow_resume. */
PetscErrorCode flow_create(const Case *settings, Forest *forest, Flow **flow);
void flow_destroy(Flow **flow);

/* Sets the initial condition, adapting the mesh to it if the case adapts. */
PetscErrorCode flow_start(Flow *flow);

/* Takes one step towards `stop`, after an adaptation if one is due. The steps land on `stop`
 * exactly, with no sliver. A blow-up is an ERROR_DIVERGED that says when, where and what to do. */
PetscErrorCode flow_advance(Flow *flow, double stop);

/* The places are those of forces or boundary values, and NULL if there is none. */
typedef struct {
  double step;        /* that flow_advance would take */
  double step_count;  /* until the end, if the limits of stability stay as they are */
  const char *driver; /* the place of one that shortens the automatic step */
  const char *missed; /* the place of one with a peak that the fixed step passes over */
  double missed_time;
} FlowForecast;

PetscErrorCode flow_forecast(const Flow *flow, double stop, FlowForecast *forecast);

const FlowStatus *flow_status(const Flow *flow);
const Space *flow_space(const Flow *flow);
const double *flow_velocity(const Flow *flow, int component);

/* The pressure at the present time, of mean zero in each closed part. Valid until the next step. */
PetscErrorCode flow_pressure(Flow *flow, const double **pressure);

/* Fills fields of the caller's. */
PetscErrorCode flow_vortex_fields(Flow *flow, double *const vorticity[3], double *q_criterion);

typedef struct {
  double velocity_l2, velocity_h1, pressure_l2;
} FlowErrors;

/* Against the case's exact solution, at the present time. The pressure's is free of the mean. */
PetscErrorCode flow_errors(Flow *flow, FlowErrors *errors);

/* The named parts of the boundary: the mesh's, and those that `where` picks out of them. */
int flow_patch_count(const Flow *flow);
const char *flow_patch_name(const Flow *flow, int patch);
BoundaryType flow_patch_type(const Flow *flow, int patch);
double flow_patch_area(const Flow *flow, int patch);

/* An unknown name is an ERROR_INPUT that starts with `place` and lists the real names. */
PetscErrorCode flow_find_patch(const Flow *flow, const char *name, const char *place, int *patch);

/* The volume that leaves through each patch in unit time. */
PetscErrorCode flow_fluxes(Flow *flow, double *fluxes);

typedef struct {
  Vector3 force, torque; /* of the fluid on the boundary; the torque about the origin */
} FlowLoad;

PetscErrorCode flow_loads(Flow *flow, int count, const int *patches, FlowLoad *loads);

/* All that the next steps depend on, by name. The pointers are into the flow, and valid until the
 * next step. The lists depend on the scheme. */
enum { FLOW_MAX_STATE = 32 };

/* When a checkpoint must hold an entry. One that it may lack keeps the value of a new flow. */
typedef enum {
  STATE_REQUIRED,
  STATE_OF_SCHEME, /* required if the stored run has the same scheme */
  STATE_OPTIONAL   /* earlier releases did not write it */
} FlowStateNeed;

typedef struct {
  const char *name;
  double *values; /* a field, or one number */
  FlowStateNeed need;
} FlowStateEntry;

typedef struct {
  int field_count, number_count;
  FlowStateEntry fields[FLOW_MAX_STATE], numbers[FLOW_MAX_STATE];
} FlowState;

void flow_state(Flow *flow, FlowState *state);

/* Call it once the entries before this one are filled in, the numbers before the fields. */
bool flow_state_needs(const Flow *flow, const FlowStateEntry *entry);

/* Continues after the entries of flow_state were filled in and shared. If the stored run used
 * another scheme, the multistep history starts anew. */
PetscErrorCode flow_resume(Flow *flow);

#endif
