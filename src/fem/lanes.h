/* The SIMD vector of the kernels. Each lane works on another leaf, so a kernel reads like scalar
 * code for one leaf, and is as efficient for small blocks as for large ones. */
#ifndef OCTAFLOW_FEM_LANES_H
#define OCTAFLOW_FEM_LANES_H

#include "base/error.h"
#include "forest/dimension.h"
#include <stdint.h>
#include <sys/mman.h>

#if defined(__AVX512F__)
#define LANES 8
#define EVEN_LANES 0, 8, 2, 10, 4, 12, 6, 14
#define ODD_LANES 1, 9, 3, 11, 5, 13, 7, 15
#define EVEN_PAIRS 0, 1, 4, 5, 8, 9, 12, 13
#define ODD_PAIRS 2, 3, 6, 7, 10, 11, 14, 15
#define BACKWARDS 7, 6, 5, 4, 3, 2, 1, 0
#elif defined(__AVX2__)
#define LANES 4
#define EVEN_LANES 0, 4, 2, 6
#define ODD_LANES 1, 5, 3, 7
#define EVEN_PAIRS 0, 1, 4, 5
#define ODD_PAIRS 2, 3, 6, 7
#define BACKWARDS 3, 2, 1, 0
#else
#define LANES 2
#define EVEN_LANES 0, 2
#define ODD_LANES 1, 3
#define EVEN_PAIRS 0, 1
#define ODD_PAIRS 2, 3
#define BACKWARDS 1, 0
#endif

/* Unaligned, since PETSc's vectors are. */
typedef double Lanes __attribute__((vector_size(8 * LANES), aligned(8)));
typedef float FloatLanes __attribute__((vector_size(4 * LANES), aligned(4)));
typedef int64_t LaneMask __attribute__((vector_size(8 * LANES), aligned(8)));

#ifdef OCTAFLOW_SANITIZED /* instrumenting the unrolled kernels takes minutes */
#define KERNEL_INLINE static inline
#define UNROLLED
#define SPECIALISED 0
#else
#define KERNEL_INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 18")
#define SPECIALISED 1 /* whether a block's size gives a kernel a copy of its own */
#endif

KERNEL_INLINE Lanes lanes_of(double value) {
  return value - (Lanes){0};
}

KERNEL_INLINE Lanes lanes_widen(FloatLanes values) {
  Lanes wide;
  for (int lane = 0; lane < LANES; lane++)
    wide[lane] = values[lane];
  return wide;
}

KERNEL_INLINE Lanes lanes_dot(const Lanes *a, const Lanes *b) {
  const Lanes in_plane = a[0] * b[0] + a[1] * b[1];
  return DIM == 3 ? in_plane + a[DIM - 1] * b[DIM - 1] : in_plane;
}

KERNEL_INLINE Lanes lanes_abs(Lanes values) {
  return (Lanes)((LaneMask)values & INT64_MAX);
}

/* gcc would take three instructions, and immintrin.h nearly half a second for each file. */
KERNEL_INLINE Lanes lanes_max(Lanes a, Lanes b) {
#if LANES > 2 && !defined(__clang__)
  Lanes larger;
  __asm__("vmaxpd %2, %1, %0" : "=v"(larger) : "v"(a), "vm"(b));
  return larger;
#else
  const LaneMask larger = (LaneMask)(a > b);
  return (Lanes)(((LaneMask)a & larger) | ((LaneMask)b & ~larger));
#endif
}

KERNEL_INLINE Lanes lanes_min(Lanes a, Lanes b) {
#if LANES > 2 && !defined(__clang__)
  Lanes smaller;
  __asm__("vminpd %2, %1, %0" : "=v"(smaller) : "v"(a), "vm"(b));
  return smaller;
#else
  return -lanes_max(-a, -b);
#endif
}

/* The values where the guard is positive, and zero elsewhere. */
KERNEL_INLINE Lanes lanes_where_positive(Lanes guard, Lanes values) {
  return (Lanes)((LaneMask)values & (LaneMask)(guard > 0));
}

/* The first where the guard is positive, and the second elsewhere. */
KERNEL_INLINE Lanes lanes_choose(Lanes guard, Lanes first, Lanes second) {
  const LaneMask is_positive = (LaneMask)(guard > 0);
  return (Lanes)(((LaneMask)first & is_positive) | ((LaneMask)second & ~is_positive));
}

#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (LaneMask){__VA_ARGS__})
#endif

KERNEL_INLINE Lanes lanes_reverse(Lanes values) {
  return SHUFFLE(values, values, BACKWARDS);
}

/* Each round takes the even and the odd pieces of two rows. Unlike a general shuffle of two
 * vectors, those of these pieces overwrite neither. */
KERNEL_INLINE void lanes_transpose(Lanes square[LANES]) {
  UNROLLED for (int step = 1; step < LANES; step *= 2) {
    UNROLLED for (int row = 0; row < LANES; row++) {
      if (row & step)
        continue;
      const Lanes a = square[row], b = square[row + step];
      square[row] = step == 1 ? SHUFFLE(a, b, EVEN_LANES) : SHUFFLE(a, b, EVEN_PAIRS);
      square[row + step] = step == 1 ? SHUFFLE(a, b, ODD_LANES) : SHUFFLE(a, b, ODD_PAIRS);
    }
  }
}

KERNEL_INLINE double lanes_total(Lanes values) {
  double total = 0;
  for (int lane = 0; lane < LANES; lane++)
    total += values[lane];
  return total;
}

KERNEL_INLINE double lanes_largest(Lanes values) {
  double largest = values[0];
  for (int lane = 1; lane < LANES; lane++)
    largest = values[lane] > largest ? values[lane] : largest;
  return largest;
}

/* Zeroed memory on a cache line's border, to be released with free. */
static inline PetscErrorCode lanes_allocate(size_t bytes, void *pointer) {
  const size_t rounded = (bytes / 64 + 1) * 64;
  void *memory = aligned_alloc(64, rounded);
  PetscCheck(memory, PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory: %zu bytes", bytes);
#ifdef MADV_HUGEPAGE
  /* A sweep jumps between the pages of a large field. Huge ones make it about 8% faster. */
  const size_t page = 4096, skipped = page - (uintptr_t)memory % page;
  if (bytes > (size_t)8 << 20)
    madvise((char *)memory + skipped, (bytes - skipped) / page * page, MADV_HUGEPAGE);
#endif
  *(void **)pointer = memset(memory, 0, rounded);
  return 0;
}

#endif
