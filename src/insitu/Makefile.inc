SOLVER_SOURCES += \
  src/insitu/agreement.c src/insitu/agreement.h \
  src/insitu/backend.h \
  src/insitu/insitu.c src/insitu/insitu.h \
  src/insitu/loader.c src/insitu/loader.h \
  src/insitu/visit.c src/insitu/visit.h
AM_CPPFLAGS += -DOCTAFLOW_PLUGIN_DIRECTORY='"$(pkglibdir)"'
EXTRA_DIST += src/insitu/catalyst/guard.py
CLEANFILES += src/insitu/catalyst/guard.inc

# One shared object does not justify Libtool: Automake links it as a program, with -shared.
if HAVE_PARAVIEW
pluginexecdir = $(pkglibdir)
pluginexec_PROGRAMS = octaflow-catalyst.so
octaflow_catalyst_so_SOURCES = \
  src/insitu/catalyst/channel.cpp src/insitu/catalyst/channel.hpp \
  src/insitu/catalyst/live.cpp src/insitu/catalyst/live.hpp \
  src/insitu/catalyst/network.cpp src/insitu/catalyst/network.hpp \
  src/insitu/catalyst/script.cpp src/insitu/catalyst/script.hpp \
  src/insitu/catalyst/session.cpp
octaflow_catalyst_so_CPPFLAGS = -I$(srcdir)/src -Isrc $(PARAVIEW_CPPFLAGS)
octaflow_catalyst_so_CXXFLAGS = -std=c++17 -Wall -Wextra -pthread -fPIC -fvisibility=hidden
octaflow_catalyst_so_LDFLAGS = -shared -Wl,--no-undefined
octaflow_catalyst_so_LDADD = $(PARAVIEW_LIBS)

src/insitu/catalyst/octaflow_catalyst_so-script.$(OBJEXT): src/insitu/catalyst/guard.inc
src/insitu/catalyst/guard.inc: $(srcdir)/src/insitu/catalyst/guard.py
	$(AM_V_GEN)$(MKDIR_P) $(@D) && { printf 'R"python('; cat $<; echo ')python"'; } >$@
endif
