/* The fields of a flow on one mesh. Each has a row in field_table.c, which makes it and says what
 * becomes of it. One that the run does not need is NULL. The newest of a history comes first. */
#ifndef OCTAFLOW_FLOW_FIELDS_H
#define OCTAFLOW_FLOW_FIELDS_H

#include "base/vector3.h"
#include "flow/clock.h"
#include "forest/dimension.h"

typedef double *VectorField[3]; /* in 2D the third is NULL */

static inline void vector_at(double *const field[3], int32_t node, Vector3 value) {
  for (int l = 0; l < 3; l++)
    value[l] = l < DIM ? field[l][node] : 0;
}

/* A symmetric tensor's entries, in ParaView's order. In 2D those along z are NULL. */
enum { STRESS_XX, STRESS_YY, STRESS_ZZ, STRESS_XY, STRESS_YZ, STRESS_XZ, STRESS_ENTRIES };

/* The first or the second axis of such an entry. */
static inline int stress_axis(int entry, int second) {
  return entry < 3 ? entry : (entry + second) % 3;
}

typedef struct {
  double *values;
  double *previous;
  double *rates[HISTORY];                              /* the explicit terms over the mass */
  double *mean, *mean_fixed_flux, *mean_changing_flux; /* see statistics/scalar_means.h */
} ScalarFields;

typedef struct {
  VectorField velocity;
  double *pressures[HISTORY];
  VectorField previous_velocity;
  VectorField predictor;
  VectorField
      accelerations[HISTORY];     /* the explicit terms over the mass, without force and pressure */
  VectorField added_acceleration; /* the part of the newest that comes from terms.c */
  VectorField pressure_gradient;  /* D p over the mass */
  VectorField momentum_source;    /* for the implicit solves */
  double *divergence;             /* the weak one, kept only by very short steps */
  VectorField mean_velocity;
  double *mean_pressure, *reynolds_stress[STRESS_ENTRIES];
  VectorField mean_traction; /* at the nodes that hold the velocity; see traction_find_residuals */
  ScalarFields scalars[CASE_MAX_SCALARS];
} Fields;

#endif
