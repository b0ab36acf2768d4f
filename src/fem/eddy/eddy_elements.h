/* The eddy viscosity's terms on the window's layer of elements, above degree 1. */
#ifndef OCTAFLOW_FEM_EDDY_EDDY_ELEMENTS_H
#define OCTAFLOW_FEM_EDDY_EDDY_ELEMENTS_H

#include "fem/eddy/eddy_points.h"

/* Adds to the window's outputs. */
void eddy_elements_add(const Window *window, EddyJob job, EddyStress *stress);

#endif
