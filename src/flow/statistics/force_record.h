/* What the statistics keep of one force. Its size does not grow with the run. */
#ifndef OCTAFLOW_FLOW_STATISTICS_FORCE_RECORD_H
#define OCTAFLOW_FLOW_STATISTICS_FORCE_RECORD_H

#include "base/error.h"
#include "flow/reports.h"

enum { FORCE_RECORD_BINS = 1 << 14 };

/* It is a row of a checkpoint, and so all doubles. Start from zeros and the key. */
typedef struct {
  double key;
  double has_last;
  Vector3 last;
  double duration;
  Vector3 mean, variance;
  double bin_width;                  /* it doubles whenever the bins are full */
  double bins[3][FORCE_RECORD_BINS]; /* the force's integral over each */
} ForceRecord;

double force_record_key(const char *name);

/* Takes the force at the end of a step, of which only the last `counted` time counts. */
void force_record_add(ForceRecord *record, double step, double counted, const Vector3 force);

/* Whether a run could have led to it. */
bool force_record_is_possible(const ForceRecord *record);

PetscErrorCode force_record_summarise(const ForceRecord *record, FlowForceStatistics *summary);

#endif
