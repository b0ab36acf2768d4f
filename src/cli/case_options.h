/* The options that `run` and `check` share. */
#ifndef OCTAFLOW_CLI_CASE_OPTIONS_H
#define OCTAFLOW_CLI_CASE_OPTIONS_H

#include "cli/options.h"
#include "simulation/simulation.h"

/* Start from {0}. */
typedef struct {
  OptionList overrides;
  bool skips_memory_check;
} CaseOptions;

Option case_options_set(CaseOptions *options);
Option case_options_memory(CaseOptions *options);

/* The request borrows the options and the path. */
ProblemRequest case_options_request(const CaseOptions *options, const char *path);

#endif
