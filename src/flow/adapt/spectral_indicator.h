/* The measures of indicator.h from degree 4 on, where the nodes are not evenly spaced. */
#ifndef OCTAFLOW_FLOW_ADAPT_SPECTRAL_INDICATOR_H
#define OCTAFLOW_FLOW_ADAPT_SPECTRAL_INDICATOR_H

#include "fem/space.h"
#include "flow/adapt/leaf_measure.h"

/* Sets the volumes and the travel, and clears the values. */
void spectral_measure_travel(const Space *space, double *const velocity[3], LeafMeasure *measures);

/* Collective. Sets each value to the amplitude of the highest Legendre modes in the leaf. */
void spectral_measure_modes(const Space *space, double *const velocity[3], LeafMeasure *measures);

/* Sets each value to the largest vorticity times the mean interval. It needs the volumes. */
void spectral_measure_vorticity(const Space *space, const double *const vorticity[3],
                                LeafMeasure *measures);

#endif
