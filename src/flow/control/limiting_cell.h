/* Finds the cell that sets the stable step. */
#ifndef OCTAFLOW_FLOW_CONTROL_LIMITING_CELL_H
#define OCTAFLOW_FLOW_CONTROL_LIMITING_CELL_H

#include "flow/flow.h"

typedef enum {
  LIMIT_NONE,
  LIMIT_CONVECTION,
  LIMIT_OUTFLOW,
  LIMIT_VISCOSITY,
  LIMIT_DIFFUSION
} LimitCause;

extern const char *const LIMIT_CAUSE_WORDS[];

typedef struct {
  LimitCause cause; /* with LIMIT_NONE, the rest is zero */
  Vector3 centre;
  double thickness; /* the least distance between opposite faces */
  int64_t label;    /* of the mesh file's element that it lies in, or 0 if that is not known */
} LimitingCell;

/* Collective. Of cells that are equally bad, it takes the first along the curve. */
PetscErrorCode limiting_cell_find(const Flow *flow, LimitingCell *cell);

#endif
