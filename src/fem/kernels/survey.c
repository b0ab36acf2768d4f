#include "fem/kernels/scheduling.h"

#include "fem/kernels/survey.h"

#include "fem/graded/spacing.h"
#include "fem/kernels/cell.h"

/* Over the four nodes of a cell face normal to x: their sum, and its differences along y and z. In
 * 2D each node counts twice. */
typedef struct {
  Lanes sum, along_y, along_z;
} FaceSums;

KERNEL_INLINE FaceSums face_sums(const Lanes *lower, const Lanes *upper, int node, int side) {
  const Lanes below = lower[node] + lower[node + side], above = upper[node] + upper[node + side];
  if (DIM == 2)
    return (FaceSums){2 * below, 2 * (lower[node + side] - lower[node]), lanes_of(0)};
  return (FaceSums){below + above,
                    (lower[node + side] - lower[node]) + (upper[node + side] - upper[node]),
                    above - below};
}

/* Moves one cell along x. Gives four times the derivatives at the centre, and eight times the
 * value. */
KERNEL_INLINE Lanes step_along_row(const Lanes *lower, const Lanes *upper, int node, int side,
                                   FaceSums *face, Lanes derivatives[DIM]) {
  const FaceSums before = *face;
  *face = face_sums(lower, upper, node + 1, side);
  derivatives[0] = face->sum - before.sum;
  derivatives[1] = face->along_y + before.along_y;
  if (DIM == 3)
    derivatives[DIM - 1] = face->along_z + before.along_z;
  return face->sum + before.sum;
}

KERNEL_INLINE void tally(Survey *survey, Lanes volume, Lanes gradient[DIM][DIM],
                         const Lanes mean[DIM], const Lanes rates[DIM]) {
  const Lanes divergence = gradient_trace(gradient);
  survey->divergence_squared += volume * (divergence * divergence);
  survey->curl_squared += volume * gradient_curl_squared(gradient);
  survey->rate_squared = lanes_max(survey->rate_squared, lanes_dot(rates, rates));
  survey->speed_squared = lanes_max(survey->speed_squared, lanes_dot(mean, mean) * (1. / 64));
}

static void survey_box_layer(const Window *window, Survey *result) {
  const int block = window->level->block, side = block + 1;
  const Lanes *size = window->batch->size;
  const Lanes volume = size[0] * size[1] * size[2] * (1.0 / (IN_BLOCK(block)));
  const Lanes scale[3] = {0.25 * block / size[0], 0.25 * block / size[1], 0.25 * block / size[2]};
  Survey survey = *result;
  for (int first = 0; first < block * side; first += side) {
    FaceSums faces[3];
    UNROLLED for (int l = 0; l < DIM; l++) faces[l] =
        face_sums(window->input[l][HERE], window->input[l][ABOVE], first, side);
    for (int node = first; node < first + block; node++) {
      Lanes gradient[DIM][DIM], mean[DIM], rates[DIM];
      UNROLLED for (int l = 0; l < DIM; l++) {
        mean[l] = step_along_row(window->input[l][HERE], window->input[l][ABOVE], node, side,
                                 &faces[l], gradient[l]);
        rates[l] = mean[l] * (0.5 * scale[l]);
        UNROLLED for (int j = 0; j < DIM; j++) gradient[l][j] *= scale[j];
      }
      tally(&survey, volume, gradient, mean, rates);
    }
  }
  *result = survey;
}

static void survey_graded_layer(const Window *window, Survey *result) {
  const int block = window->level->block, side = block + 1;
  LineNode *const *lines = window->batch->lines[0];
  const LineNode *z = lines[2] + window->z;
  Survey survey = *result;
  for (int y = 0, first = 0; y < block; y++, first += side) {
    Lanes scale[3] = {[1] = 0.25 * lines[1][y].conductance, [2] = 0.25 * z->conductance};
    const Lanes area =
        CORNERS * lines[1][y].next_weight * z->next_weight; /* and the 2 of the width */
    FaceSums faces[3];
    UNROLLED for (int l = 0; l < DIM; l++) faces[l] =
        face_sums(window->input[l][HERE], window->input[l][ABOVE], first, side);
    for (int x = 0; x < block; x++) {
      Lanes gradient[DIM][DIM], mean[DIM], rates[DIM];
      scale[0] = 0.25 * lines[0][x].conductance;
      UNROLLED for (int l = 0; l < DIM; l++) {
        mean[l] = step_along_row(window->input[l][HERE], window->input[l][ABOVE], first + x, side,
                                 &faces[l], gradient[l]);
        rates[l] = mean[l] * (0.5 * scale[l]);
        UNROLLED for (int j = 0; j < DIM; j++) gradient[l][j] *= scale[j];
      }
      tally(&survey, area * lines[0][x].next_weight, gradient, mean, rates);
    }
  }
  *result = survey;
}

static void survey_curved_layer(const Window *window, Survey *survey) {
  const int block = window->level->block, side = block + 1;
  const ptrdiff_t plane = (ptrdiff_t)side * side;
  const Lanes *lower[6], *upper[6];
  for (int l = 0; l < DIM; l++) {
    lower[l] = window->input[l][HERE];
    upper[l] = window->input[l][ABOVE];
    lower[DIM + l] = batch_points(window->batch, side, l, window->z);
    upper[DIM + l] = lower[DIM + l] + plane;
  }
  for (int first = 0; first < block * side; first += side) {
    FaceSums faces[6];
    UNROLLED for (int i = 0; i < 2 * DIM; i++) faces[i] =
        face_sums(lower[i], upper[i], first, side);
    for (int node = first; node < first + block; node++) {
      Lanes derivatives[6][DIM], mean[6], tangents[DIM][DIM], gradient[DIM][DIM], rates[DIM];
      UNROLLED for (int i = 0; i < 2 * DIM; i++) mean[i] =
          step_along_row(lower[i], upper[i], node, side, &faces[i], derivatives[i]);
      UNROLLED for (int i = 0; i < DIM * DIM; i++) tangents[i / DIM][i % DIM] =
          derivatives[DIM + i % DIM][i / DIM];
      const CellMetric metric = cell_metric_of_tangents(tangents);
      const Lanes inverse = 1 / metric.determinant;
      UNROLLED for (int a = 0; a < DIM; a++) {
        rates[a] = 0.5 * inverse * lanes_dot(metric.normals[a], mean);
        cell_to_space(&metric, derivatives[a], gradient[a]);
        UNROLLED for (int j = 0; j < DIM; j++) gradient[a][j] *= inverse;
      }
      tally(survey, metric.determinant * (1. / IN_BLOCK(4)), gradient, mean, rates);
    }
  }
}

void survey_cells(const Window *window, Survey *survey) {
  if (!window_starts_cells(window))
    return;
  if (window->batch->is_graded)
    survey_graded_layer(window, survey);
  else if (window->batch->is_curved)
    survey_curved_layer(window, survey);
  else
    survey_box_layer(window, survey);
}
