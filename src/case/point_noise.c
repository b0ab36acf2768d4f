#include "case/point_noise.h"

#include <stdint.h>
#include <string.h>

/* Points that agree in so many bits count as one, so that rounding does not tell them apart. */
enum { KEPT_BITS = 28 };

/* As parts of the mesh: what counts as zero, and how early a period ends. */
static const double NEGLIGIBLE = 1e-11, SEAM = 1.234567e-7;

/* Keeps round coordinates away from the places at which the grain changes. */
static const double ODD_FACTOR = 1.2345678;

static struct {
  bool is_used;
  Periods periods;
  uint64_t key; /* of the point */
} state;

bool point_noise_is_used(void) {
  return state.is_used;
}

void point_noise_note_use(void) {
  state.is_used = true;
}

void point_noise_set_periods(const Periods *periods) {
  state.periods = *periods;
}

/* A round of SplitMix64, from the key and the number's bits. */
static uint64_t stir(uint64_t key, double number) {
  const double signless = number == 0 ? 0 : number;
  uint64_t bits;
  memcpy(&bits, &signless, sizeof bits);
  bits = (key ^ bits ^ bits >> 32) + 0x9E3779B97F4A7C15U;
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
  return bits ^ bits >> 31;
}

static void find_first_image(const Periods *periods, const double point[3], Vector3 image) {
  memcpy(image, point, sizeof(Vector3));
  for (int i = 0; i < periods->count; i++) {
    const double *dual = periods->duals[i];
    const double turns =
        floor(vector3_dot(dual, point) - vector3_dot(dual, periods->corner) + SEAM);
    for (int axis = 0; axis < 3; axis++)
      image[axis] -= turns * periods->shifts[i][axis];
  }
}

void point_noise_move_to(const double point[3]) {
  Vector3 image;
  find_first_image(&state.periods, point, image);
  const double distance = vector3_norm(image);
  const bool is_origin = !(distance > NEGLIGIBLE * state.periods.size && isfinite(distance));
  const double grain = is_origin ? 0 : ldexp(1, ilogb(ODD_FACTOR * distance) - KEPT_BITS);
  state.key = 0;
  for (int axis = 0; axis < 3; axis++)
    state.key = stir(state.key, grain > 0 ? grain * rint(image[axis] / grain) : 0);
}

double point_noise(double seed) {
  return isfinite(seed) ? ((double)(stir(state.key, seed) >> 12) + 0.5) * 0x1p-51 - 1 : NAN;
}
