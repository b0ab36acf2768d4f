/* Measures a velocity of degree 1 at the cells' centres. */
#ifndef OCTAFLOW_FEM_KERNELS_SURVEY_H
#define OCTAFLOW_FEM_KERNELS_SURVEY_H

#include "fem/kernels/terms.h"
#include "fem/layout/sweep.h"

void survey_cells(const Window *window, Survey *survey);

#endif
