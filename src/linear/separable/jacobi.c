/* While the vectors change, the rows of the matrices follow as the products with them. */
#include "linear/separable/jacobi.h"

enum { MOST_SWEEPS = 30 };

static double dot(size_t length, const double *a, const double *b) {
  Lanes sum = lanes_of(0);
  for (size_t i = 0; i < length / LANES; i++)
    sum += ((const Lanes *)a)[i] * ((const Lanes *)b)[i];
  return lanes_total(sum);
}

static void orthonormalise(int count, size_t stride, double *stiffness, double *mass,
                           double *vectors) {
  double *const arrays[3] = {stiffness, mass, vectors};
  for (size_t i = 0; i < (size_t)count; i++) {
    vectors[i * stride + i] = 1;
    for (size_t j = 0; j <= i; j++) {
      const double product = dot(stride, vectors + i * stride, mass + j * stride);
      const double own = j < i ? 1 : 1 / sqrt(product), other = j < i ? product : 0;
      for (int array = 0; array < 3; array++)
        for (size_t k = 0; k < stride; k++)
          arrays[array][i * stride + k] =
              own * arrays[array][i * stride + k] - other * arrays[array][j * stride + k];
    }
  }
}

static void rotate(size_t length, double cosine, double sine, double *restrict a,
                   double *restrict b) {
  for (size_t i = 0; i < length; i++) {
    const double first = a[i];
    a[i] = cosine * first - sine * b[i];
    b[i] = sine * first + cosine * b[i];
  }
}

void jacobi_find_vectors(int count, size_t stride, double *stiffness, double *mass,
                         double *vectors) {
  orthonormalise(count, stride, stiffness, mass, vectors);
  bool has_turned = true;
  for (int sweep = 0; sweep < MOST_SWEEPS && has_turned; sweep++) {
    has_turned = false;
    for (size_t i = 0; i < count * stride; i += stride)
      for (size_t j = 0; j < i; j += stride) {
        const double first = dot(stride, vectors + i, stiffness + i);
        const double second = dot(stride, vectors + j, stiffness + j);
        const double coupling = dot(stride, vectors + i, stiffness + j);
        if (fabs(coupling) <= 1e-14 * fmax(first, second))
          continue;
        const double cotangent = (second - first) / (2 * coupling);
        const double tangent = copysign(1, cotangent) / (fabs(cotangent) + hypot(1, cotangent));
        const double cosine = 1 / sqrt(1 + tangent * tangent);
        rotate(stride, cosine, tangent * cosine, vectors + i, vectors + j);
        rotate(stride, cosine, tangent * cosine, stiffness + i, stiffness + j);
        has_turned = true;
      }
  }
}
