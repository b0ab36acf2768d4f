AC_INIT([Octaflow], [0.1.0], [], [octaflow])
AC_CONFIG_SRCDIR([src/cli/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-pax -Wall -Wno-portability])
AM_SILENT_RULES([yes])

: "${CFLAGS=-O3 -g1}"
AC_PROG_CC([mpicc])
AM_PROG_AR
AC_PROG_RANLIB
PKG_PROG_PKG_CONFIG

OCTAFLOW_CHOOSE_SIMD
OCTAFLOW_FIND_LIBRARIES

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
