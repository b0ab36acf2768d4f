liboctaflow_a_SOURCES += \
  src/linear/laplacian.c src/linear/laplacian.h \
  src/linear/momentum_solver.c src/linear/momentum_solver.h \
  src/linear/multigrid.c src/linear/multigrid.h \
  src/linear/pressure_solver.c src/linear/pressure_solver.h
