/* What the files of flow/ share. */
#ifndef OCTAFLOW_FLOW_FLOW_PRIVATE_H
#define OCTAFLOW_FLOW_FLOW_PRIVATE_H

#include "fem/operators.h"
#include "flow/boundary/boundary.h"
#include "flow/control/driving.h"
#include "flow/flow.h"
#include "linear/momentum_solver.h"
#include "linear/pressure_solver.h"

enum { HISTORY = 3 };

typedef double *VectorField[3];

typedef struct {
  PetscErrorCode (*predict)(Flow *flow, double step); /* turns the velocity into the predictor */
  int accelerations;                                  /* how many it keeps */
  bool has_implicit_viscosity, has_implicit_convection;
  bool transports_predictor; /* the paper's schemes convect and diffuse the last predictor */
  /* Away from the boundary, step 2 and step 3 give back the pressure gradient that step 1 takes.
   * With this, all three leave it out inside the blocks, where it then is not kept up to date. */
  bool cancels_inner_gradient;
  double pressure_delay; /* the part of a step by which the pressure lags the velocity */
  double courant_limit;
} Scheme;

/* A face that touches the rim between two patches, and its corners' shares of its area. */
typedef struct {
  int32_t index;
  double areas[4];
} RimFace;

/* All that depends on the forest, and is made anew with it. The newest of a history comes first. */
typedef struct {
  Forest *forest;
  Space *space;
  Boundary boundary;
  PressureSolver *pressure_solver;
  MomentumSolver *momentum_solver;
  double largest_eigenvalue; /* of K over the mass, or a little more */

  VectorField velocity;
  VectorField previous_velocity; /* for imex, and for time.steady */
  VectorField predictor;         /* if the scheme transports it */
  VectorField
      accelerations[HISTORY]; /* the explicit terms over the mass, without force and pressure */
  double *pressures[HISTORY];
  VectorField pressure_gradient; /* D p over the mass */
  VectorField force;             /* NULL if the case has none */
  double *force_stabilisation;   /* see potential.h; may be NULL */
  VectorField momentum_source;   /* for the implicit solves */
  double *divergence;            /* the weak one, kept only by very short steps */
  double *work;
  bool has_force_values;

  /* Made when first asked for. */
  double *present_pressure;
  bool has_present_pressure;
  double *resting_pressure;
  double resting_time; /* at which that holds */
  VectorField traction;
  double *wall_area, *is_on_rim;
  int32_t rim_face_count;
  RimFace *rim_faces;
} Discretisation;

/* The numbers that a checkpoint keeps. */
typedef struct {
  double step, time;
  double steps[HISTORY]; /* sizes */
  double known_steps;    /* how many of them the history covers */
  double wanted_step;    /* the last step before it was fitted to an output time */
  double correction_step;
  double knows_divergence;
  double scheme;
  double pressure_iterations, total_pressure_iterations, pressure_convergence;
  double cfl;
  double keeps_force_apart; /* 0 in checkpoints whose accelerations hold the force */
} Clock;

struct Flow {
  const Case *settings;
  const Scheme *scheme;
  ConvectionForm form;
  bool follows_paper; /* tau is the step, the start is not projected, errors are the predictor's */
  Patches patches;
  Driving *driving; /* NULL if no data change in time, or nothing needs to know */
  Discretisation *mesh;
  Clock clock;
  FlowStatus status;
  double top_speed, top_rate; /* rate: cells crossed in unit time */
  double outflow_decay;       /* the fastest rate at which convection drains an outflow node */
  double last_sound_limit;
};

/* flow.c */
PetscErrorCode flow_set_initial_fields(Flow *flow);
void flow_keep_predictor(Flow *flow);
void flow_publish_clock(Flow *flow);

/* state.c. Equal for two runs that can share a multistep history. */
double flow_scheme_code(const Flow *flow);

/* discretisation.c. Takes the forest over; the fields are zero. `old` may be NULL. */
PetscErrorCode discretisation_create(const Flow *flow, const Discretisation *old, Forest *forest,
                                     Discretisation **mesh);
void discretisation_release_solvers(Discretisation *mesh); /* it can take no step after this */
void discretisation_destroy(Discretisation **mesh);

/* schemes.c */
const Scheme *scheme_for(const CaseTime *time);

/* The factor of the pressure gradient in the scheme's step. */
double scheme_correction_step(const Flow *flow, double step);

/* The weights that take values at `count` times to their polynomial's value at `at`. */
void extrapolation_weights(int count, const double *times, double at, double *weights);

/* acceleration.c. Evaluates the newest acceleration, and the status from the velocity. */
PetscErrorCode acceleration_update(Flow *flow);

/* force.c */
PetscErrorCode force_set_time(Flow *flow, double time);
PetscErrorCode force_catch_up(Flow *flow);             /* to the last step, on a new mesh */
PetscErrorCode force_advance(Flow *flow, double step); /* before the predictor */

/* balance.c. The pressure that the initial state calls for. */
PetscErrorCode balance_initial_pressure(Flow *flow);

/* Adds to the pressures, times the sign, that of the fluid at rest under the present force. What is
 * left can be averaged or interpolated without stirring the fluid. */
PetscErrorCode balance_shift_pressures(Flow *flow, double sign);

/* projection.c */
void projection_note_divergence(Flow *flow); /* before the predictor */
PetscErrorCode projection_update_pressure(Flow *flow, double step);
void projection_correct_velocity(Flow *flow);
void projection_update_gradient(Flow *flow);

/* Solves K p = D^T a to the rule's tolerance, from the guess and the outflow's values in p. */
PetscErrorCode projection_solve_for(Flow *flow, double *const acceleration[3], double tolerance,
                                    double *pressure);

/* Makes the velocity free of divergence without adding to the pressure. With `is_settled`, the
 * divergence that the stabilisation allows stays. */
PetscErrorCode projection_clean_velocity(Flow *flow, bool is_settled);

/* errors.c. Without a compiled solution, it takes the case's expressions. */
typedef struct {
  Lanes velocity[3], gradient[3][3], pressure;
} ExactValues;

typedef void (*CompiledSolution)(Lanes points[3][8], double time, ExactValues values[8]);

PetscErrorCode errors_against(Flow *flow, CompiledSolution compiled, FlowErrors *errors);

/* adapt.c */
PetscErrorCode adapt_initial_mesh(Flow *flow);
PetscErrorCode adapt_if_due(Flow *flow);

/* slab.c */
PetscErrorCode slab_average_if_due(Flow *flow);

/* step_control.c */
void step_control_update_limits(Flow *flow);
PetscErrorCode step_control_check_stability(Flow *flow, double energy_before);

/* Keeps time.steady from ending a weakly driven flow before it has gathered its speed. */
void step_control_note_start(Flow *flow, double energy_before);

/* step_size.c */
static const double HOPELESS_STEP = 1e-12; /* as a part of the run, whose end it will never reach */

typedef struct {
  double size, wanted; /* after and before it is fitted to the stop */
  bool crosses_jump;   /* of the driving data */
  bool is_impulse;     /* the jump is that of a velocity */
} StepChoice;

PetscErrorCode step_size_prepare(Flow *flow);
PetscErrorCode step_size_choose(const Flow *flow, double stop, StepChoice *choice);

/* Not collective. About the size of the coming steps, or more. */
double step_control_wanted(const Flow *flow);

#endif
