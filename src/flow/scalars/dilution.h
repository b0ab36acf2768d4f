/* A step leaves the velocity a divergence, which is large at a singular corner. Where it makes
 * fluid, convection would fill that with the node's own value, and so amplify any peak there. With
 * this term the new fluid is the cell's mean instead. It keeps the total, and only smooths. */
#ifndef OCTAFLOW_FLOW_SCALARS_DILUTION_H
#define OCTAFLOW_FLOW_SCALARS_DILUTION_H

#include "fem/operators.h"
#include "fem/space.h"
#include "flow/boundary/node_list.h"

typedef struct {
  const Space *space;
  double length;    /* that turns a diffusivity into the threshold */
  double threshold; /* the weak divergence up to which diffusion holds the peak down */
  double *inflow;   /* the transport operator's; the caller subtracts the boundary's fluxes */
  Lanes *fastest;   /* by batch: the most excess over the mass at its inner nodes */
  bool *batches;    /* those that the term acts on */
} Dilution;

/* Collective. */
PetscErrorCode dilution_create(const Space *space, Dilution *dilution);
void dilution_destroy(Dilution *dilution);

/* Before a scalar's sweep, and in its finisher. */
void dilution_begin(Dilution *dilution, double diffusivity);
void dilution_note_run(const Dilution *dilution, const NodeRun *run);

/* After the sweep: frees any nodes from the term. */
void dilution_leave_out(const Dilution *dilution, int32_t count, const int32_t *nodes);

/* Collective. Sets the fastest rate at which the term damps a node; zero if there is none. */
PetscErrorCode dilution_survey(const Dilution *dilution, const NodeList *fixed, double *decay);

/* Collective, after that. The shares are those of cells.h, and `buoyancy` is that of the scalar's
 * whole range. */
void dilution_add(const Dilution *dilution, const double *shares, double buoyancy,
                  const double *values, double *rate);

#endif
