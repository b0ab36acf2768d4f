# Finds the solver's libraries and sets DEPENDENCY_CFLAGS and DEPENDENCY_LIBS. Every library is
# tried before configure gives up, so that one message names all that are missing.
AC_DEFUN([OCTAFLOW_FIND_LIBRARIES], [
  AC_ARG_VAR([PETSC_DIR], [where PETSc is installed or built])
  AC_ARG_VAR([PETSC_ARCH], [the build of PETSc under PETSC_DIR])
  AC_ARG_WITH([p4est], [AS_HELP_STRING([--with-p4est=DIR], [use the p4est installed under DIR])])
  AC_ARG_WITH([hdf5], [AS_HELP_STRING([--with-hdf5=DIR],
    [use the parallel HDF5 installed under DIR @<:@default: HDF5_ROOT or HDF5_DIR, if set@:>@])])
  DEPENDENCY_CFLAGS= DEPENDENCY_LIBS=-lm missing_libraries=

  AC_MSG_CHECKING([whether $CC builds MPI programs])
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <mpi.h>]], [[return MPI_Init(0, 0);]])],
    [AC_MSG_RESULT([yes])],
    [AC_MSG_RESULT([no])
     _OCTAFLOW_MISS([MPI], [libopenmpi-dev], [openmpi-devel], [CC=mpicc])])
  AC_SEARCH_LIBS([dlsym], [dl])
  AC_SEARCH_LIBS([pthread_create], [pthread])

  _OCTAFLOW_LIBRARY([ZLIB], [zlib], [], [zlib], [-lz],
    [#include <zlib.h>], [zlibVersion()], [zlib1g-dev], [zlib-devel], [PKG_CONFIG_PATH])
  _OCTAFLOW_LIBRARY([PETSC], [PETSc 3.18 or later, real and double precision],
    [${PETSC_DIR:+$PETSC_DIR/$PETSC_ARCH}], [PETSc petsc], [-lpetsc],
    [#include <petscksp.h>
     #if PETSC_VERSION_LT(3, 18, 0) || defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE)
     #error
     #endif], [KSPDestroy(0)], [libpetsc-real-dev], [petsc-openmpi-devel], [PETSC_DIR and PETSC_ARCH])
  _OCTAFLOW_LIBRARY([P4EST], [p4est 2.2 or later, with MPI], [$with_p4est], [p4est], [-lp4est -lsc],
    [#include <p8est_lnodes.h>
     #ifndef P4EST_ENABLE_MPI
     #error
     #endif], [p8est_lnodes_destroy(0)], [libp4est-dev], [p4est-openmpi-devel], [--with-p4est=DIR])
  _OCTAFLOW_LIBRARY([HDF5], [parallel HDF5], [${with_hdf5:-${HDF5_ROOT:-$HDF5_DIR}}],
    [hdf5-openmpi hdf5-mpich hdf5], [-lhdf5],
    [#include <hdf5.h>
     #ifndef H5_HAVE_PARALLEL
     #error
     #endif], [H5Pset_fapl_mpio(0, MPI_COMM_WORLD, MPI_INFO_NULL)],
    [libhdf5-openmpi-dev], [hdf5-openmpi-devel], [--with-hdf5=DIR])
  _OCTAFLOW_LIBRARY([YAML], [libyaml], [], [yaml-0.1], [-lyaml],
    [#include <yaml.h>], [yaml_get_version_string()], [libyaml-dev], [libyaml-devel],
    [PKG_CONFIG_PATH])
  _OCTAFLOW_LIBRARY([MUPARSER], [muparser], [], [muparser], [-lmuparser],
    [#include <muParserDLL.h>], [mupCreate(0)], [libmuparser-dev], [muParser-devel],
    [PKG_CONFIG_PATH])
  _OCTAFLOW_LIBRARY([JANSSON], [Jansson], [], [jansson], [-ljansson],
    [#include <jansson.h>], [json_object()], [libjansson-dev], [jansson-devel], [PKG_CONFIG_PATH])

  AS_IF([test -n "$missing_libraries"],
    [AC_MSG_ERROR([these libraries are missing or unsuitable:$missing_libraries])])
  AC_SUBST([DEPENDENCY_CFLAGS])
  AC_SUBST([DEPENDENCY_LIBS])

  PKG_CHECK_MODULES([CHECK], [check], [have_check=yes], [have_check=no
    AC_MSG_WARN([make check needs the Check library (Debian: check; Fedora: check-devel)])])
  AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])
])

# _OCTAFLOW_MISS(NAME, DEBIAN PACKAGE, FEDORA PACKAGE, HOW TO POINT TO IT)
AC_DEFUN([_OCTAFLOW_MISS], [missing_libraries="$missing_libraries
  $1
    install $2 (Debian, Ubuntu) or $3 (Fedora), or point to it with $4"])

# _OCTAFLOW_LIBRARY(VARIABLE, NAME, PREFIX, PKG-CONFIG NAMES, PLAIN LIBS, HEADER, CALL,
#                   DEBIAN PACKAGE, FEDORA PACKAGE, HOW TO POINT TO IT)
# Tries the user's flags; or else pkg-config and then the plain libraries. With a prefix, nothing
# outside it counts: another copy would be built for another MPI.
AC_DEFUN([_OCTAFLOW_LIBRARY], [
  AC_ARG_VAR([$1_CFLAGS], [compiler flags for $2])
  AC_ARG_VAR([$1_LIBS], [linker flags for $2])
  AC_MSG_CHECKING([for $2])
  library_prefix="$3" library_found=no
  AS_CASE([$library_prefix], [yes], [library_prefix=], [[[!/]]*], [library_prefix=$PWD/$library_prefix])
  AS_IF([test -n "$$1_CFLAGS$$1_LIBS"], [library_sources=user], [library_sources="$4 plain"])
  for library_source in $library_sources; do
    AS_CASE([$library_source],
      [user], [library_cflags=$$1_CFLAGS library_libs=${$1_LIBS:-$5}],
      [plain], [_OCTAFLOW_PLAIN_FLAGS([$5])],
      [_OCTAFLOW_PKG_CONFIG_FLAGS])
    _OCTAFLOW_TRY_FLAGS([$6], [$7])
    test "$library_found" = yes && break
  done
  AC_MSG_RESULT([$library_found])
  AS_IF([test "$library_found" = no],
    [_OCTAFLOW_MISS([$2${library_prefix:+ (looked under $library_prefix)}], [$8], [$9], [$10])])
])

AC_DEFUN([_OCTAFLOW_PLAIN_FLAGS], [
  library_cflags= library_libs="$1"
  AS_IF([test -n "$library_prefix"], [
    library_name=`echo "$1" | sed 's/^-l//; s/ .*//'`
    library_folder=
    for file in "$library_prefix"/lib64/lib$library_name.* "$library_prefix"/lib/lib$library_name.*; do
      test -f "$file" && library_folder=`AS_DIRNAME(["$file"])`
    done
    test -n "$library_folder" || continue
    library_cflags="-I$library_prefix/include" library_libs="-L$library_folder $1"])
])

AC_DEFUN([_OCTAFLOW_PKG_CONFIG_FLAGS], [
  test -n "$PKG_CONFIG" || continue
  library_module=$library_source
  AS_IF([test -n "$library_prefix"], [
    library_module=$library_prefix/lib/pkgconfig/$library_source.pc
    test -f "$library_module" || library_module=$library_prefix/lib64/pkgconfig/$library_source.pc])
  library_cflags=`$PKG_CONFIG --cflags "$library_module" 2>&AS_MESSAGE_LOG_FD` || continue
  library_libs=`$PKG_CONFIG --libs "$library_module" 2>&AS_MESSAGE_LOG_FD` || continue
])

# Other people's headers are system headers, which keeps their warnings out. Each library folder
# also becomes a run path, so that the program starts on a node where no module is loaded.
AC_DEFUN([_OCTAFLOW_TRY_FLAGS], [
  library_cflags=`echo " $library_cflags" | sed 's| -I/usr/include$||; s| -I/usr/include | |; s/ -I/ -isystem /g'`
  for flag in $library_libs; do
    AS_CASE([$flag], [-L/usr/lib*], [],
      [-L*], [library_libs="-Wl,-rpath,${flag@%:@-L} $library_libs"])
  done
  library_saved_CPPFLAGS=$CPPFLAGS library_saved_LIBS=$LIBS
  CPPFLAGS="$library_cflags $DEPENDENCY_CFLAGS $CPPFLAGS"
  LIBS="$library_libs $DEPENDENCY_LIBS $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[$1]], [[$2;]])], [
    library_found=yes
    DEPENDENCY_CFLAGS=`echo $library_cflags $DEPENDENCY_CFLAGS`
    DEPENDENCY_LIBS=`echo $library_libs $DEPENDENCY_LIBS`])
  CPPFLAGS=$library_saved_CPPFLAGS LIBS=$library_saved_LIBS
])
