/* An exact solution as compiled code, which is far faster than expressions. */
#ifndef OCTAFLOW_FLOW_MEASURES_EXACT_SOLUTION_H
#define OCTAFLOW_FLOW_MEASURES_EXACT_SOLUTION_H

#include "fem/lanes.h"

typedef struct {
  Lanes velocity[3], gradient[3][3], pressure;
} ExactValues;

/* At the Gauss points of a cell in each lane. */
typedef void (*CompiledSolution)(Lanes points[3][8], double time, ExactValues values[8]);

#endif
