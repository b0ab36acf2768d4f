# Picks the vector instruction set and sets SIMD_CFLAGS. The program checks at start-up that the
# processor it runs on has that set.
AC_DEFUN([OCTAFLOW_CHOOSE_SIMD], [
  AC_ARG_WITH([simd],
    [AS_HELP_STRING([--with-simd=SET],
      [avx512, avx2 or portable @<:@default: the best that this machine runs@:>@])],
    [], [with_simd=auto])
  AC_MSG_CHECKING([for the vector instruction set])
  AS_IF([test "$with_simd" = auto], [
    with_simd=portable
    AC_RUN_IFELSE([AC_LANG_PROGRAM([],
      [[return !(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"));]])],
      [with_simd=avx2], [], [:])
    AC_RUN_IFELSE([AC_LANG_PROGRAM([],
      [[return !(__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
                 __builtin_cpu_supports("avx512bw"));]])],
      [with_simd=avx512], [], [:])])
  # Every processor with VL has BW too, and without it clang 14 crashes on loops over bytes.
  AS_CASE([$with_simd],
    [avx512], [SIMD_CFLAGS="-mavx512f -mavx512vl -mavx512dq -mavx512bw -mfma \
-mprefer-vector-width=512"],
    [avx2], [SIMD_CFLAGS="-mavx2 -mfma"],
    [portable|no], [with_simd=portable SIMD_CFLAGS=],
    [AC_MSG_ERROR([--with-simd takes avx512, avx2 or portable, not $with_simd])])
  AC_MSG_RESULT([$with_simd])
  AC_DEFINE_UNQUOTED([OCTAFLOW_SIMD], ["$with_simd"], [The instruction set of this build.])
  AC_SUBST([SIMD_CFLAGS])
])
