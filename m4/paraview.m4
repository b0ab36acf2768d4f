# Looks for ParaView with Catalyst and Python. Sets PARAVIEW_CPPFLAGS, PARAVIEW_LIBS and the
# conditional HAVE_PARAVIEW. Its absence is an error only if --with-paraview asked for it.
AC_DEFUN([OCTAFLOW_FIND_PARAVIEW], [
  AC_REQUIRE([_OCTAFLOW_CHOOSE_CXX])
  AC_ARG_WITH([paraview],
    [AS_HELP_STRING([--with-paraview@<:@=DIR@:>@],
      [build the Catalyst plug-in with the ParaView installed under DIR @<:@default: if found@:>@])],
    [], [with_paraview=check])
  AC_ARG_VAR([PARAVIEW_PYTHON_CFLAGS], [compiler flags of the Python that ParaView was built with])
  AC_ARG_VAR([PARAVIEW_PYTHON_LIBS], [linker flags of that Python])

  paraview_problem=
  AS_IF([test "$with_paraview" = no], [paraview_problem="switched off"], [_OCTAFLOW_LOCATE_PARAVIEW])
  AS_IF([test -z "$paraview_problem"], [_OCTAFLOW_PARAVIEW_PYTHON])
  AS_IF([test -z "$paraview_problem"], [_OCTAFLOW_LINK_PARAVIEW])

  AC_MSG_CHECKING([for ParaView Catalyst])
  AS_IF([test -z "$paraview_problem"], [AC_MSG_RESULT([$paraview_include])], [
    AC_MSG_RESULT([no: $paraview_problem])
    AS_CASE([$with_paraview], [no | check], [],
      [AC_MSG_ERROR([cannot build the Catalyst plug-in: $paraview_problem])])])
  AC_SUBST([PARAVIEW_CPPFLAGS])
  AC_SUBST([PARAVIEW_LIBS])
  AM_CONDITIONAL([HAVE_PARAVIEW], [test -z "$paraview_problem"])
])

AC_DEFUN([_OCTAFLOW_CHOOSE_CXX], [
  : "${CXXFLAGS=-O2}"
  AC_PROG_CXX([mpicxx mpic++ c++])
])

# Sets paraview_prefix, paraview_include, paraview_library_folder, paraview_suffix and
# paraview_has_kits. Kits, which Spack builds, are libraries that hold many modules each.
AC_DEFUN([_OCTAFLOW_LOCATE_PARAVIEW], [
  AS_CASE([$with_paraview],
    [yes | check], [
      paraview_prefix=`command -v pvbatch || echo /usr/bin/pvbatch`
      paraview_prefix=`AS_DIRNAME(["$paraview_prefix"])`/..],
    [paraview_prefix=$with_paraview])
  AS_IF([test -d "$paraview_prefix"], [paraview_prefix=`cd -P "$paraview_prefix" && pwd`])
  paraview_include= paraview_library_folder=
  for folder in "$paraview_prefix"/include/paraview*; do
    test -f "$folder/vtkCPPythonScriptV2Helper.h" && paraview_include=$folder
  done
  paraview_version=`echo "$paraview_include" | sed 's/.*paraview-*//'`
  for folder in "$paraview_prefix"/lib "$paraview_prefix"/lib64 "$paraview_prefix"/lib/*-linux-*; do
    for suffix in "" "-pv$paraview_version"; do
      AS_IF([test -f "$folder/libvtkPVPythonCatalyst$suffix.so"],
        [paraview_library_folder=$folder paraview_suffix=$suffix paraview_has_kits=no],
        [test -f "$folder/libvtkPVClientKit$suffix.so"],
        [paraview_library_folder=$folder paraview_suffix=$suffix paraview_has_kits=yes])
    done
  done
  AS_IF([test -z "$paraview_include" || test -z "$paraview_library_folder"],
    [paraview_problem="$paraview_prefix has no headers and libraries of a ParaView with Python (paraview-dev on Debian)"])
])

# The plug-in must use the very Python that ParaView does.
AC_DEFUN([_OCTAFLOW_PARAVIEW_PYTHON], [
  paraview_python=`ldd "$paraview_prefix"/bin/pvpython* "$paraview_library_folder/libvtkPythonInterpreter$paraview_suffix.so" 2>/dev/null |
    sed -n 's/.*libpython\(3\.[[0-9]]*\).*/python-\1-embed/p' | sed 1q`
  : "${paraview_python:=python3-embed}"
  PKG_CHECK_MODULES([PARAVIEW_PYTHON], [$paraview_python], [],
    [paraview_problem="pkg-config does not know $paraview_python (python3-dev on Debian); set PARAVIEW_PYTHON_CFLAGS and PARAVIEW_PYTHON_LIBS"])
])

AC_DEFUN([_OCTAFLOW_LINK_PARAVIEW], [
  PARAVIEW_CPPFLAGS="-DOMPI_SKIP_MPICXX -DMPICH_SKIP_MPICXX -isystem $paraview_include"
  PARAVIEW_CPPFLAGS="$PARAVIEW_CPPFLAGS`echo " $PARAVIEW_PYTHON_CFLAGS" | sed 's/ -I/ -isystem /g'`"
  PARAVIEW_LIBS="-L$paraview_library_folder"
  AS_IF([test "$paraview_prefix" != /usr],
    [PARAVIEW_LIBS="$PARAVIEW_LIBS -Wl,-rpath,$paraview_library_folder"])
  paraview_modules="PVPythonCatalyst PVCatalyst RemotingLive RemotingServerManager RemotingCore
    PVVTKExtensionsCore PythonInterpreter WrappingPythonCore ParallelMPI ParallelCore
    CommonExecutionModel CommonDataModel CommonSystem CommonCore sys"
  # Modules move between kits from release to release, so the linker picks among all libraries.
  AS_IF([test "$paraview_has_kits" = yes], [
    paraview_modules=`ls "$paraview_library_folder" | sed -n "s/^libvtk\(.*\)$paraview_suffix\.so\$/\1/p"`
    PARAVIEW_LIBS="$PARAVIEW_LIBS -Wl,--as-needed"])
  for module in $paraview_modules; do
    # Some builds put Python's version into a library's name.
    stem=$paraview_library_folder/libvtk$module
    for library in "$stem$paraview_suffix.so" "$stem"3.*"$paraview_suffix.so"; do
      test -f "$library" && PARAVIEW_LIBS="$PARAVIEW_LIBS -l`basename "$library" .so | sed 's/^lib//'`"
    done
  done
  AS_IF([test "$paraview_has_kits" = yes], [PARAVIEW_LIBS="$PARAVIEW_LIBS -Wl,--no-as-needed"])
  PARAVIEW_LIBS="$PARAVIEW_LIBS $PARAVIEW_PYTHON_LIBS"

  paraview_saved_CPPFLAGS=$CPPFLAGS paraview_saved_LIBS=$LIBS
  CPPFLAGS="$CPPFLAGS -std=c++17 $PARAVIEW_CPPFLAGS" LIBS=$PARAVIEW_LIBS
  AC_LANG_PUSH([C++])
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <vtkPython.h>
#include <vtkCPPythonScriptV2Helper.h>
#include <vtkLiveInsituLink.h>
#include <vtkMPI.h>]],
      [[vtkCPPythonScriptV2Helper::New(); vtkLiveInsituLink::New(); return Py_IsInitialized();]])],
    [], [paraview_problem="$CXX cannot link to it; it needs MPI, Python and Live (see config.log)"])
  AC_LANG_POP([C++])
  CPPFLAGS=$paraview_saved_CPPFLAGS LIBS=$paraview_saved_LIBS
])
