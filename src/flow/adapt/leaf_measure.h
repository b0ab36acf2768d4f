/* What adaptation knows of a leaf. */
#ifndef OCTAFLOW_FLOW_ADAPT_LEAF_MEASURE_H
#define OCTAFLOW_FLOW_ADAPT_LEAF_MEASURE_H

#include "forest/dimension.h"

typedef struct {
  double value;
  double volume;
  double
      travel[SIDES]; /* the most leaf widths that the flow covers in unit time, towards each face */
} LeafMeasure;

#endif
