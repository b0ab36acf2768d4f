/* The stiffness of curved elements of degree 2 and above from a metric in single precision, for the
 * operators that are applied most and need not be exact. */
#ifndef OCTAFLOW_FEM_SPECTRAL_STORED_METRIC_H
#define OCTAFLOW_FEM_SPECTRAL_STORED_METRIC_H

#include "fem/layout/sweep.h"

/* Gives the batch its metric on the level, from the positions of the level's nodes. `tangled` gets
 * for each lane a node at which the map folds over, and is otherwise left alone. */
PetscErrorCode stored_metric_create(const Level *level, const Lanes *points, Batch *batch,
                                    int tangled[LANES]);

void stored_metric_stiffness(const Window *window, void *unused);
void stored_metric_bound(const Window *window, void *unused);
void stored_metric_viscous(const Window *window, void *unused);
void stored_metric_viscous_bound(const Window *window, void *unused);

#endif
