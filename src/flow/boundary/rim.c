#include "flow/boundary/rim.h"

static double mean_off_rim(const Face *face, const FaceValues on_rim, const FaceValues values) {
  double sum = 0, weight = 0;
  for (int node = 0; node < face->count; node++)
    if (on_rim[node] == 0) {
      sum += face_node_weight(face, node) * values[node];
      weight += face_node_weight(face, node);
    }
  return weight > 0 ? sum / weight : 0;
}

/* Along a straight line through the next two nodes inwards. False if no such pair is off the rim.
 */
static bool extrapolate(const Face *face, const FaceValues on_rim, const FaceValues values,
                        int node, double *result) {
  const int degree = face_degree(face), s = node % (degree + 1), t = node / (degree + 1);
  const int along_s = (s == 0) - (s == degree),
            along_t = DIM == 3 ? ((t == 0) - (t == degree)) * (degree + 1) : 0;
  const int strides[3] = {along_s, along_t, along_s + along_t};
  const double *places = face->level->basis->nodes;
  for (int i = 0; i < 3 && degree > 1; i++) {
    const int near = node + strides[i], far = near + strides[i];
    if (on_rim[near] == 0 && on_rim[far] == 0) {
      *result = values[near] + (values[near] - values[far]) * places[1] / (places[2] - places[1]);
      return true;
    }
  }
  return false;
}

void rim_guess(const Face *face, const FaceValues on_rim, const FaceValues values,
               FaceValues guesses) {
  const double mean = mean_off_rim(face, on_rim, values);
  for (int node = 0; node < face->count; node++)
    if (on_rim[node] == 0 || !extrapolate(face, on_rim, values, node, &guesses[node]))
      guesses[node] = mean;
}
