/* A Fourier transform finds the peak, and a fit by least squares then places it between the
 * transform's lines. Both weigh the samples with Hann's window. */
#include "flow/statistics/frequency.h"

#include <complex.h>

enum { FEWEST_SAMPLES = 8, PADDING = 4, NARROWINGS = 32 };
static const double FEWEST_PERIODS = 1.5;

typedef struct {
  int count;
  double *window, *values;
} Signal;

/* From -1/2 to 1/2. */
static double place_of(const Signal *signal, int index) {
  return (index + 0.5) / signal->count - 0.5;
}

static double product(const Signal *signal, const double *a, const double *b) {
  double sum = 0;
  for (int i = 0; i < signal->count; i++)
    sum += signal->window[i] * a[i] * b[i];
  return sum;
}

/* The window is even, so a constant and a slope are orthogonal. */
static void remove_line(const Signal *signal, double *values) {
  double sums[2] = {0, 0}, norms[2] = {0, 0};
  for (int i = 0; i < signal->count; i++) {
    const double weight = signal->window[i], place = place_of(signal, i);
    sums[0] += weight * values[i];
    sums[1] += weight * values[i] * place;
    norms[0] += weight;
    norms[1] += weight * place * place;
  }
  for (int i = 0; i < signal->count; i++)
    values[i] -= sums[0] / norms[0] + sums[1] / norms[1] * place_of(signal, i);
}

/* What a cosine and a sine explain of the signal. They are orthogonal too. */
static double fitted_power(const Signal *signal, double periods, double *wave) {
  double power = 0;
  for (int quarter = 0; quarter < 2; quarter++) {
    for (int i = 0; i < signal->count; i++)
      wave[i] = cos(2 * M_PI * periods * place_of(signal, i) - quarter * M_PI_2);
    remove_line(signal, wave);
    const double share = product(signal, wave, signal->values), norm = product(signal, wave, wave);
    power += norm > 1e-9 ? share * share / norm : 0;
  }
  return power;
}

/* Cooley and Tukey's, of every stride-th input. The size is a power of two. */
static void transform(int size, const double *input, ptrdiff_t stride, double complex *output) {
  if (size == 1) {
    *output = *input;
    return;
  }
  double complex *odd = output + size / 2;
  transform(size / 2, input, 2 * stride, output);
  transform(size / 2, input + stride, 2 * stride, odd);
  for (int i = 0; i < size / 2; i++) {
    const double complex turned = cexp(-2 * M_PI * I * i / size) * odd[i];
    odd[i] = output[i] - turned;
    output[i] += turned;
  }
}

static PetscErrorCode find_highest_line(const Signal *signal, double *periods) {
  int size = 1, highest = 0;
  while (size < PADDING * signal->count)
    size *= 2;
  double *padded;
  double complex *lines;
  PetscCall(PetscCalloc2(size, &padded, size, &lines));
  for (int i = 0; i < signal->count; i++)
    padded[i] = signal->window[i] * signal->values[i];
  transform(size, padded, 1, lines);
  for (int i = 1; i <= size / 2; i++)
    highest = cabs(lines[i]) > cabs(lines[highest]) ? i : highest;
  *periods = (double)highest * signal->count / size;
  return PetscFree2(padded, lines);
}

static double narrow_down(const Signal *signal, double low, double high, double *wave) {
  for (int round = 0; round < NARROWINGS; round++) {
    const double middle = (low + high) / 2, offset = (high - low) / 16;
    if (fitted_power(signal, middle - offset, wave) > fitted_power(signal, middle + offset, wave))
      high = middle + offset;
    else
      low = middle - offset;
  }
  return (low + high) / 2;
}

PetscErrorCode frequency_count_periods(int count, const double *samples, double *periods) {
  *periods = 0;
  if (count < FEWEST_SAMPLES)
    return 0;
  Signal signal = {.count = count};
  double *wave, line = 0;
  PetscCall(PetscMalloc3(count, &signal.window, count, &signal.values, count, &wave));
  for (int i = 0; i < count; i++) {
    signal.window[i] = 1 + cos(2 * M_PI * place_of(&signal, i));
    signal.values[i] = samples[i] - samples[count / 2];
  }
  const double whole = product(&signal, signal.values, signal.values);
  remove_line(&signal, signal.values);
  PetscCall(find_highest_line(&signal, &line));
  if (line > 1 && product(&signal, signal.values, signal.values) > 1e-12 * whole)
    *periods = narrow_down(&signal, line - 0.5, line + 0.5, wave);
  if (*periods < FEWEST_PERIODS)
    *periods = 0;
  return PetscFree3(signal.window, signal.values, wave);
}
