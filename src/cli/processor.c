/* Refuses a processor that lacks the instructions of this build, which would otherwise end the
 * program with SIGILL somewhere inside a run. */
#include "cli/commands.h"
#include <unistd.h>

#if defined(__AVX2__)

/* Runs before main, and is the only function compiled without the vector instructions. */
__attribute__((constructor, target("no-avx,no-bmi,no-bmi2"))) static void check_processor(void) {
  __builtin_cpu_init();
  const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#if defined(__AVX512F__)
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512bw"))
    return;
  fputs("error: this build of octaflow needs AVX-512, which this processor lacks.\n", stderr);
#else
  if (has_avx2)
    return;
  fputs("error: this build of octaflow needs AVX2, which this processor lacks.\n", stderr);
#endif
  fputs(has_avx2 ? "Build it again with `configure --with-simd=avx2`.\n"
                 : "Build it again with `configure --with-simd=portable`.\n",
        stderr);
  _exit(EXIT_BAD_INPUT);
}

#endif
