SOLVER_SOURCES += \
  src/simulation/capacity.c src/simulation/capacity.h \
  src/simulation/mesh_advice.c src/simulation/mesh_advice.h \
  src/simulation/problem.c src/simulation/problem.h \
  src/simulation/progress.c src/simulation/progress.h \
  src/simulation/quantities.c src/simulation/quantities.h \
  src/simulation/report.c src/simulation/report.h \
  src/simulation/report_bodies.c src/simulation/report_bodies.h \
  src/simulation/report_turbulence.c src/simulation/report_turbulence.h \
  src/simulation/run.c src/simulation/run.h \
  src/simulation/scalar_report.c src/simulation/scalar_report.h \
  src/simulation/schedule.c src/simulation/schedule.h
liboctaflow_a_SOURCES += \
  src/simulation/triggers.c src/simulation/triggers.h \
  src/simulation/simulation.c src/simulation/simulation.h \
  src/simulation/memory_limits.c src/simulation/memory_limits.h
