#include "fem/kernels/survey.h"

#include "fem/graded/spacing.h"
#include "fem/kernels/cell.h"

/* Over the four nodes of a cell face normal to x: their sum, and its differences along y and z. */
typedef struct {
  Lanes sum, along_y, along_z;
} FaceSums;

KERNEL_INLINE FaceSums face_sums(const Lanes *lower, const Lanes *upper, int node, int side) {
  const Lanes below = lower[node] + lower[node + side], above = upper[node] + upper[node + side];
  return (FaceSums){below + above,
                    (lower[node + side] - lower[node]) + (upper[node + side] - upper[node]),
                    above - below};
}

/* Moves one cell along x. Gives four times the derivatives at the centre, and eight times the
 * value. */
KERNEL_INLINE Lanes step_along_row(const Lanes *lower, const Lanes *upper, int node, int side,
                                   FaceSums *face, Lanes derivatives[3]) {
  const FaceSums before = *face;
  *face = face_sums(lower, upper, node + 1, side);
  derivatives[0] = face->sum - before.sum;
  derivatives[1] = face->along_y + before.along_y;
  derivatives[2] = face->along_z + before.along_z;
  return face->sum + before.sum;
}

KERNEL_INLINE void tally(Survey *survey, Lanes volume, Lanes gradient[3][3], const Lanes mean[3],
                         const Lanes rates[3]) {
  const Lanes divergence = gradient[0][0] + gradient[1][1] + gradient[2][2];
  const Lanes curl[3] = {gradient[2][1] - gradient[1][2], gradient[0][2] - gradient[2][0],
                         gradient[1][0] - gradient[0][1]};
  survey->divergence_squared += volume * (divergence * divergence);
  survey->curl_squared += volume * (curl[0] * curl[0] + curl[1] * curl[1] + curl[2] * curl[2]);
  survey->rate_squared = lanes_max(survey->rate_squared,
                                   rates[0] * rates[0] + rates[1] * rates[1] + rates[2] * rates[2]);
  survey->speed_squared =
      lanes_max(survey->speed_squared,
                (mean[0] * mean[0] + mean[1] * mean[1] + mean[2] * mean[2]) * (1. / 64));
}

static void survey_box_layer(const Window *window, Survey *result) {
  const int block = window->level->block, side = block + 1;
  const Lanes *size = window->batch->size;
  const Lanes volume = size[0] * size[1] * size[2] * (1.0 / (block * block * block));
  const Lanes scale[3] = {0.25 * block / size[0], 0.25 * block / size[1], 0.25 * block / size[2]};
  Survey survey = *result;
  for (int first = 0; first < block * side; first += side) {
    FaceSums faces[3];
    UNROLLED for (int l = 0; l < 3; l++) faces[l] =
        face_sums(window->input[l][HERE], window->input[l][ABOVE], first, side);
    for (int node = first; node < first + block; node++) {
      Lanes gradient[3][3], mean[3], rates[3];
      UNROLLED for (int l = 0; l < 3; l++) {
        mean[l] = step_along_row(window->input[l][HERE], window->input[l][ABOVE], node, side,
                                 &faces[l], gradient[l]);
        rates[l] = mean[l] * (0.5 * scale[l]);
        UNROLLED for (int j = 0; j < 3; j++) gradient[l][j] *= scale[j];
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
    const Lanes area = 8 * lines[1][y].next_weight * z->next_weight; /* and the 2 of the width */
    FaceSums faces[3];
    UNROLLED for (int l = 0; l < 3; l++) faces[l] =
        face_sums(window->input[l][HERE], window->input[l][ABOVE], first, side);
    for (int x = 0; x < block; x++) {
      Lanes gradient[3][3], mean[3], rates[3];
      scale[0] = 0.25 * lines[0][x].conductance;
      UNROLLED for (int l = 0; l < 3; l++) {
        mean[l] = step_along_row(window->input[l][HERE], window->input[l][ABOVE], first + x, side,
                                 &faces[l], gradient[l]);
        rates[l] = mean[l] * (0.5 * scale[l]);
        UNROLLED for (int j = 0; j < 3; j++) gradient[l][j] *= scale[j];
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
  for (int l = 0; l < 3; l++) {
    lower[l] = window->input[l][HERE];
    upper[l] = window->input[l][ABOVE];
    lower[3 + l] = window->batch->points + ((ptrdiff_t)l * side + window->z) * plane;
    upper[3 + l] = lower[3 + l] + plane;
  }
  for (int first = 0; first < block * side; first += side) {
    FaceSums faces[6];
    UNROLLED for (int i = 0; i < 6; i++) faces[i] = face_sums(lower[i], upper[i], first, side);
    for (int node = first; node < first + block; node++) {
      Lanes derivatives[6][3], mean[6], tangents[3][3], gradient[3][3], rates[3];
      UNROLLED for (int i = 0; i < 6; i++) mean[i] =
          step_along_row(lower[i], upper[i], node, side, &faces[i], derivatives[i]);
      UNROLLED for (int i = 0; i < 9; i++) tangents[i / 3][i % 3] = derivatives[3 + i % 3][i / 3];
      const CellMetric metric = cell_metric_of_tangents(tangents);
      const Lanes inverse = 1 / metric.determinant;
      UNROLLED for (int a = 0; a < 3; a++) {
        const Lanes *normal = metric.normals[a];
        rates[a] =
            0.5 * inverse * (normal[0] * mean[0] + normal[1] * mean[1] + normal[2] * mean[2]);
        UNROLLED for (int j = 0; j < 3; j++) gradient[a][j] =
            inverse *
            (metric.normals[0][j] * derivatives[a][0] + metric.normals[1][j] * derivatives[a][1] +
             metric.normals[2][j] * derivatives[a][2]);
      }
      tally(survey, metric.determinant * (1. / 64), gradient, mean, rates);
    }
  }
}

void survey_cells(const Window *window, Survey *survey) {
  if (window->z == window->level->block)
    return;
  if (window->batch->is_graded)
    survey_graded_layer(window, survey);
  else if (window->batch->is_curved)
    survey_curved_layer(window, survey);
  else
    survey_box_layer(window, survey);
}
