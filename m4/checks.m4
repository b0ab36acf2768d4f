# Options for developers. Sets CHECKING_CFLAGS, which the linker needs too.
AC_DEFUN([OCTAFLOW_CHOOSE_CHECKS], [
  AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
  AC_ARG_ENABLE([sanitizers],
    [AS_HELP_STRING([--enable-sanitizers], [check memory use and undefined behaviour at run time])])
  CHECKING_CFLAGS=
  AS_IF([test "$enable_werror" = yes], [CHECKING_CFLAGS=-Werror])
  AS_IF([test "$enable_sanitizers" = yes], [CHECKING_CFLAGS="$CHECKING_CFLAGS \
-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer \
-DOCTAFLOW_SANITIZED"])
  # clang warns of each SIMD loop that it leaves alone, as it must under a sanitizer.
  AC_CHECK_DECL([__clang__], [CHECKING_CFLAGS="$CHECKING_CFLAGS -Wno-pass-failed"])
  AC_SUBST([CHECKING_CFLAGS])
])
