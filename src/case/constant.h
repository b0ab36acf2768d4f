/* A named number that expressions may use. */
#ifndef OCTAFLOW_CASE_CONSTANT_H
#define OCTAFLOW_CASE_CONSTANT_H

typedef struct {
  char *name;
  double value;
} Constant;

#endif
