#include "flow/statistics/force_record.h"

#include "flow/statistics/frequency.h"

/* A component that varies by less than this part of the force has no frequency. */
static const double STEADY_PART = 1e-9;

/* If less of the variance is left in the bins, they are too wide for the force. */
static const double RESOLVED_PART = 0.4;

/* FNV-1a, cut to what a double holds. */
double force_record_key(const char *name) {
  uint64_t hash = 0xCBF29CE484222325U;
  for (; *name; name++)
    hash = (hash ^ (unsigned char)*name) * 0x100000001B3U;
  return (double)(hash & ((UINT64_C(1) << 52) - 1));
}

static void add_sample(ForceRecord *record, double weight, const Vector3 force) {
  record->duration += weight;
  const double share = weight / record->duration;
  for (int l = 0; l < 3; l++) {
    const double deviation = force[l] - record->mean[l];
    record->mean[l] += share * deviation;
    record->variance[l] = (1 - share) * (record->variance[l] + share * deviation * deviation);
  }
}

static void widen_bins(ForceRecord *record) {
  for (int l = 0; l < 3; l++) {
    double *bins = record->bins[l];
    for (ptrdiff_t i = 0; i < FORCE_RECORD_BINS; i++)
      bins[i] = 2 * i < FORCE_RECORD_BINS ? bins[2 * i] + bins[2 * i + 1] : 0;
  }
  record->bin_width *= 2;
}

/* The force runs straight from the first value to the second. */
static void add_to_bins(ForceRecord *record, double length, const Vector3 first,
                        const Vector3 second) {
  const double start = record->duration, end = start + length;
  if (record->bin_width == 0)
    record->bin_width = length;
  while (end / record->bin_width >= FORCE_RECORD_BINS - 1)
    widen_bins(record);
  const double width = record->bin_width;
  for (int bin = (int)(start / width); bin * width < end; bin++) {
    const double from = fmax(start, bin * width), to = fmin(end, (bin + 1) * width);
    const double middle = ((from + to) / 2 - start) / length;
    for (int l = 0; l < 3; l++)
      record->bins[l][bin] += (to - from) * (first[l] + middle * (second[l] - first[l]));
  }
}

void force_record_add(ForceRecord *record, double step, double counted, const Vector3 force) {
  if (counted > 0) {
    const double back = record->has_last != 0 ? counted / step : 0;
    Vector3 first;
    for (int l = 0; l < 3; l++)
      first[l] = force[l] + back * (record->last[l] - force[l]);
    add_to_bins(record, counted, first, force);
    add_sample(record, counted / 2, first);
    add_sample(record, counted / 2, force);
  }
  memcpy(record->last, force, sizeof record->last);
  record->has_last = 1;
}

bool force_record_is_possible(const ForceRecord *record) {
  const double duration = record->duration, width = record->bin_width;
  return (duration == 0 && width == 0) ||
         (duration > 0 && width > 0 && isfinite(width) && duration / width < FORCE_RECORD_BINS);
}

static double variance_of_bins(const ForceRecord *record, int component, int count) {
  double sum = 0;
  for (int i = 0; i < count; i++) {
    const double deviation =
        record->bins[component][i] / record->bin_width - record->mean[component];
    sum += deviation * deviation;
  }
  return sum / count;
}

PetscErrorCode force_record_summarise(const ForceRecord *record, FlowForceStatistics *summary) {
  *summary = (FlowForceStatistics){.duration = record->duration};
  for (int l = 0; l < 3; l++) {
    summary->mean[l] = record->mean[l];
    summary->rms[l] = sqrt(record->variance[l]);
  }
  const double size = vector3_norm(summary->mean) + vector3_norm(summary->rms);
  for (int l = 0; l < 3; l++) {
    if (!(summary->rms[l] > STEADY_PART * size))
      continue;
    const int count = (int)(record->duration / record->bin_width);
    double periods;
    PetscCall(frequency_count_periods(count, record->bins[l], &periods));
    if (periods > 0)
      summary->frequency[l] = periods / (count * record->bin_width);
    if (count >= FORCE_RECORD_BINS / 4 &&
        variance_of_bins(record, l, count) < RESOLVED_PART * record->variance[l])
      summary->frequency[l] = NAN;
  }
  return 0;
}
