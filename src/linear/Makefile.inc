liboctaflow_a_SOURCES += \
  src/linear/algebraic.c src/linear/algebraic.h \
  src/linear/laplacian.c src/linear/laplacian.h \
  src/linear/lines/chains.c src/linear/lines/chains.h \
  src/linear/lines/conductivity.c src/linear/lines/conductivity.h \
  src/linear/lines/graph.c src/linear/lines/graph.h \
  src/linear/lines/junctions.c src/linear/lines/junctions.h \
  src/linear/lines/line_solver.c src/linear/lines/line_solver.h \
  src/linear/lines/network.c src/linear/lines/network.h \
  src/linear/momentum_solver.c src/linear/momentum_solver.h \
  src/linear/multigrid.c src/linear/multigrid.h \
  src/linear/pressure_solver.c src/linear/pressure_solver.h \
  src/linear/smoothing.c src/linear/smoothing.h \
  src/linear/viscous_lines.c src/linear/viscous_lines.h
