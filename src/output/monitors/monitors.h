/* What is measured at every step: the history, the probes, the forces, the fluxes, the scalars and
 * the integrals. Calls are collective, except to flush and to clear. */
#ifndef OCTAFLOW_OUTPUT_MONITORS_MONITORS_H
#define OCTAFLOW_OUTPUT_MONITORS_MONITORS_H

#include "output/monitors/sampler.h"
#include "output/monitors/table.h"

enum {
  TABLE_HISTORY,
  TABLE_PROBES,
  TABLE_FORCES,
  TABLE_FLUXES,
  TABLE_SCALARS,
  TABLE_INTEGRALS,
  TABLE_DRIVING,
  MONITOR_TABLES
};

typedef struct {
  const CaseMonitors *settings;
  Flow *flow;
  Sampler probes;
  int *force_patches;
  FlowLoad *loads;
  double *fluxes;  /* of each patch */
  double *scalars; /* see monitors_scalar */
  double *integrals;
  bool has_driving_force, has_statistics;
  Table tables[MONITOR_TABLES];
} Monitors;

/* A probe outside the mesh or an unknown boundary is an ERROR_INPUT. Writes nothing. */
PetscErrorCode monitors_prepare(Monitors *monitors, const Case *whole, Flow *flow);
void monitors_clear(Monitors *monitors);

/* Begins the files, or continues them after the flow's present step. */
PetscErrorCode monitors_open(Monitors *monitors, const char *folder);

/* Updates the probes, the loads, the fluxes, the scalars and the integrals. */
PetscErrorCode monitors_measure(Monitors *monitors);

/* A scalar's figures: these, and from the last on what leaves through each patch. */
enum { SCALAR_MEAN, SCALAR_MIN, SCALAR_MAX, SCALAR_FLUXES };

static inline double *monitors_scalar(const Monitors *monitors, int scalar) {
  return monitors->scalars + (ptrdiff_t)scalar * (SCALAR_FLUXES + flow_wall_count(monitors->flow));
}

/* Measures, and adds a row to each file. */
PetscErrorCode monitors_record(Monitors *monitors);

/* The first rank has the files. */
PetscErrorCode monitors_flush(Monitors *monitors, bool to_disk);

#endif
