/* The eddy viscosity's terms on the layer of cells above the window's plane, at degree 1. */
#ifndef OCTAFLOW_FEM_EDDY_EDDY_CELLS_H
#define OCTAFLOW_FEM_EDDY_EDDY_CELLS_H

#include "fem/eddy/eddy_points.h"

/* Adds to the window's outputs. */
void eddy_cells_add(const Window *window, EddyJob job, EddyStress *stress);

#endif
