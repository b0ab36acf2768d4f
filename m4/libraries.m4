# Finds the solver's libraries and sets DEPENDENCY_CFLAGS and DEPENDENCY_LIBS.
AC_DEFUN([OCTAFLOW_FIND_LIBRARIES], [
  PKG_CHECK_MODULES([DEPENDENCY], [PETSc hdf5-openmpi yaml-0.1 muparser jansson zlib])
  DEPENDENCY_CFLAGS=`echo " $DEPENDENCY_CFLAGS" | sed 's/ -I/ -isystem /g'`
  DEPENDENCY_LIBS="-lp4est -lsc $DEPENDENCY_LIBS -lm"
  PKG_CHECK_MODULES([CHECK], [check])
])
