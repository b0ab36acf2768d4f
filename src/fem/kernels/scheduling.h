/* The box kernels of degree 1 have long chains of products. On AVX2 they gain 3% of a step if gcc
 * interleaves those before it assigns the registers; the kernels of higher degrees lose. Before gcc
 * 12 the pragma would drop other options. Include this before any other header. */
#if defined(__AVX2__) && !defined(__AVX512F__) && !defined(__clang__) && __GNUC__ >= 12
#pragma GCC optimize("schedule-insns", "sched-pressure")
#endif
