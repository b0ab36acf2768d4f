/* The open boundary, through which fluid may leave or enter. It has three parts, and none of them
 * disturbs a flow along straight lines, whichever way that runs:
 *
 * - The pressure is the given one. Where eddies draw fluid back in, it falls by that fluid's
 * kinetic energy, which would otherwise feed a jet without bound.
 * - The velocity along the boundary has du/dn = 0, with a drag where fluid enters.
 * - The velocity across it follows from continuity, which the pressure equation does not enforce at
 *   nodes whose pressure is given. */
#ifndef OCTAFLOW_FLOW_BOUNDARY_OUTFLOW_H
#define OCTAFLOW_FLOW_BOUNDARY_OUTFLOW_H

#include "fem/operators.h"
#include "flow/boundary/faces.h"
#include "flow/boundary/node_list.h"

typedef struct {
  const Face *face;
  Vector3 *normals; /* at its quadrature points */
  double *shares;   /* the weights of its nodes, but 0 where the velocity is prescribed */
  bool is_on_rim;   /* it has such a node */
} OpenFace;

typedef struct {
  const Space *space;
  int patch_count;
  NodeList list; /* all nodes of outflow faces */
  int32_t face_count;
  OpenFace *faces;
  Vector3 *normals; /* of all faces, as are the shares */
  double *shares;
  bool *batches;    /* which of them hold such nodes */
  double *arriving; /* for each node: the flux that it must let through */
  double *portions; /* for each prescribed node: 1 over the shares around it, else 0 */
  double *sums[3];  /* work space over the skeleton */
} Outflow;

/* Collective, as are all that follow. Completes an Outflow that has its list. */
PetscErrorCode outflow_prepare(const Space *space, const Patches *patches, const Faces *faces,
                               const NodeList *prescribed, Outflow *outflow);
void outflow_destroy(Outflow *outflow);

/* Adds factor times the boundary's terms in the momentum equation, for a velocity that `carrier`
 * convects; times a field of weights as well, unless that is NULL. */
void outflow_add_convection(const Outflow *outflow, ConvectionForm form, double *const carrier[3],
                            double *const velocity[3], double factor, const double *weights,
                            double *const target[3]);

/* The same terms for the implicit scheme, in two parts. The first is not collective, and gives a
 * preconditioner the lumped terms; its diagonal and source are in owned form. */
void outflow_add_implicit_diagonal(const Outflow *outflow, double *const carrier[3],
                                   double *const old_velocity[3], double *diagonal,
                                   double *const source[3]);
void outflow_add_implicit_rest(const Outflow *outflow, double *const carrier[3],
                               double *const velocity[3], double *const target[3]);

/* Not collective. The part of a node's flux over its mass that counts as that rate below. */
double outflow_decay_share(const Space *space);

/* Not collective. The fastest rate at which those terms drain a node of this rank. */
double outflow_decay_rate(const Outflow *outflow, ConvectionForm form, double *const carrier[3]);

void outflow_impose_given_pressure(const Outflow *outflow, double *pressure); /* not collective */
PetscErrorCode outflow_impose_pressure(const Outflow *outflow, double *const velocity[3],
                                       double *pressure);

/* The pressure equation step K p = step source leaves a residual at the outflow's nodes: the flux
 * that arrives there. Three calls in each step turn that into their velocity. The first comes
 * before the predictor, with the part of the old divergence that the step keeps. */
void outflow_begin_step(Outflow *outflow, double kept, double *const velocity[3]);
void outflow_note_source(Outflow *outflow, double step, const double *source); /* not collective */
void outflow_pass_flux(Outflow *outflow, double step, const double *pressure,
                       double *const velocity[3]);

#endif
