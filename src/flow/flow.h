/* The flow and its time steps. All calls are collective unless they take a const Flow and return
 * no error code. */
#ifndef OCTAFLOW_FLOW_FLOW_H
#define OCTAFLOW_FLOW_FLOW_H

#include "fem/space.h"
#include "flow/measures/exact_solution.h"
#include "flow/reports.h"
#include "flow/surface_mesh.h"

typedef struct Flow Flow;

/* Borrows the settings and takes the forest over. Then call flow_start, or flow_resume of
 * state.h. */
PetscErrorCode flow_create(const Case *settings, Forest *forest, Flow **flow);
void flow_destroy(Flow **flow);

/* Not collective; call it before flow_start. Asks for the method exactly as Kaya and Richter give
 * it. */
void flow_follow_paper(Flow *flow);

/* Sets the initial condition, adapting the mesh to it if the case adapts. */
PetscErrorCode flow_start(Flow *flow);

/* Takes one step towards `stop`, after an adaptation if one is due. The steps land on `stop`
 * exactly, with no sliver. A blow-up is an ERROR_DIVERGED that says when, where and what to do. */
PetscErrorCode flow_advance(Flow *flow, double stop);

PetscErrorCode flow_forecast(const Flow *flow, double stop, FlowForecast *forecast);

const FlowStatus *flow_status(const Flow *flow);
const Space *flow_space(const Flow *flow);
const double *flow_velocity(const Flow *flow, int component); /* NULL for the third in 2D */

int flow_scalar_count(const Flow *flow);
const char *flow_scalar_name(const Flow *flow, int scalar);
const double *flow_scalar(const Flow *flow, int scalar); /* valid until the next step */

/* What a value between the nodes is to be clipped to: everything, unless the scalar is bounded. */
ValueRange flow_scalar_bounds(const Flow *flow, int scalar);

/* Over the nodes in the fluid. */
ValueRange flow_scalar_range(const Flow *flow, int scalar);

/* What leaves through each patch in unit time, diffused and carried. */
PetscErrorCode flow_scalar_fluxes(Flow *flow, int scalar, double *fluxes);

/* The L2 norm of the difference from the case's exact values. */
PetscErrorCode flow_scalar_error(const Flow *flow, int scalar, double *error);

/* The pressure at the present time, of mean zero in each closed part. Valid until the next step. */
PetscErrorCode flow_pressure(Flow *flow, const double **pressure);

/* Fills fields of the caller's. */
PetscErrorCode flow_vortex_fields(Flow *flow, double *const vorticity[3], double *q_criterion);

/* Lists the fields that field files hold, and returns how many they are. */
int flow_written_fields(const Flow *flow, FlowWrittenField fields[FLOW_MAX_FIELDS]);

/* The components of the one at this place in that list. The flow owns them, and they are valid
 * until the next step. A derived field takes memory from the first call on. In 2D those that are
 * zero are NULL. */
PetscErrorCode flow_written_values(Flow *flow, int index,
                                   const double *components[FLOW_MAX_COMPONENTS]);

/* Against the case's exact solution, at the present time. The pressure's is free of the mean. */
PetscErrorCode flow_errors(Flow *flow, FlowErrors *errors);
PetscErrorCode flow_errors_against(Flow *flow, CompiledSolution solution, FlowErrors *errors);

/* The named parts of the boundary: the mesh's, and those that `where` picks out of them. */
int flow_patch_count(const Flow *flow);
int flow_wall_count(const Flow *flow); /* with the bodies, which follow them and have names too */
const char *flow_patch_name(const Flow *flow, int patch);
BoundaryType flow_patch_type(const Flow *flow, int patch);
double flow_patch_area(const Flow *flow, int patch);

/* An unknown name is an ERROR_INPUT that starts with `place` and lists the real names. The
 * bodies have the numbers from flow_patch_count on, which flow_loads takes too. */
PetscErrorCode flow_find_patch(const Flow *flow, const char *name, const char *place, int *patch);

/* The volume that leaves through each patch in unit time. */
PetscErrorCode flow_fluxes(Flow *flow, double *fluxes);

PetscErrorCode flow_loads(Flow *flow, int count, const int *patches, FlowLoad *loads);

/* Adds these patches to the mesh, with the present flow or its mean. */
PetscErrorCode flow_surfaces(Flow *flow, int count, const int *patches, bool is_mean,
                             SurfaceMesh *mesh);

/* One value for each of monitors.integrals. */
PetscErrorCode flow_integrals(Flow *flow, double *values);

FlowStatistics flow_statistics(const Flow *flow);

/* Not collective. Call the first after each step, for each of monitors.forces. */
void flow_note_force(Flow *flow, const char *name, const Vector3 force);
PetscErrorCode flow_force_statistics(const Flow *flow, const char *name,
                                     FlowForceStatistics *summary);

/* See statistics/profile.h. */
struct Profile;
PetscErrorCode flow_profile(Flow *flow, struct Profile *profile);

#endif
