/* The mean fields of a box, averaged along the directions of statistics.average too. */
#ifndef OCTAFLOW_FLOW_STATISTICS_PROFILE_H
#define OCTAFLOW_FLOW_STATISTICS_PROFILE_H

#include "flow/measures/derived.h"

enum { PROFILE_MEANS = CASE_FLOW_VARIABLES + CASE_MAX_SCALARS };

typedef struct {
  double weight;                   /* the fluid's extent; 0 if there is none */
  double means[PROFILE_MEANS];     /* u, v, w, p and the scalars */
  double stresses[STRESS_ENTRIES]; /* about those means */
} ProfileRow;

/* The same on all ranks. There is a row for each combination of places, x running fastest. */
typedef struct Profile {
  int counts[3];     /* 1 along an axis that is averaged */
  double *places[3]; /* NULL along such an axis; else rising, wherever any leaf has nodes */
  ProfileRow *rows;
} Profile;

/* Collective. The statistics must be settled. */
PetscErrorCode profile_create(const Derived *derived, Profile *profile);
void profile_destroy(Profile *profile);

#endif
