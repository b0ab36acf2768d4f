# The program finds a diverged flow and bad input by testing for NaN and infinity. -ffast-math and
# -Ofast remove such tests, and so does Intel's compiler by default. Undoes that at the end of CFLAGS.
AC_DEFUN([OCTAFLOW_KEEP_NAN_TESTS], [
  AC_MSG_CHECKING([whether $CC keeps tests for NaN])
  _OCTAFLOW_IF_NAN_TESTS_VANISH([
    CFLAGS="$CFLAGS -fno-fast-math -fno-math-errno -ffp-contract=fast"
    _OCTAFLOW_IF_NAN_TESTS_VANISH([
      AC_MSG_RESULT([no])
      AC_MSG_ERROR([$CC takes all numbers to be finite, even with -fno-fast-math, so a run that \
diverges could end with status 0. Remove the option that causes this from CFLAGS])],
      [AC_MSG_RESULT([with -fno-fast-math, which is added to CFLAGS])])],
    [AC_MSG_RESULT([yes])])
])

# A program that calls a missing function links only if the compiler has dropped the call.
AC_DEFUN([_OCTAFLOW_IF_NAN_TESTS_VANISH], [
  nan_tests_vanish=no
  for nan_test in 'isnan(x)' 'isinf(x)' 'x != x'; do
    AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <math.h>
      void is_defined_nowhere(void);
      volatile double any;]], [[const double x = any; if ($nan_test) is_defined_nowhere();]])],
      [nan_tests_vanish=yes])
  done
  AS_IF([test "$nan_tests_vanish" = yes], [$1], [$2])
])
