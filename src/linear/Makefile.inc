SOLVER_SOURCES += \
  src/linear/algebraic.c src/linear/algebraic.h \
  src/linear/cycle.c src/linear/cycle.h \
  src/linear/lanczos.c src/linear/lanczos.h \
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
  src/linear/separable/bands.c src/linear/separable/bands.h \
  src/linear/separable/grid.c src/linear/separable/grid.h \
  src/linear/separable/jacobi.c src/linear/separable/jacobi.h \
  src/linear/separable/modes.c src/linear/separable/modes.h \
  src/linear/separable/route.c src/linear/separable/route.h \
  src/linear/separable/separable_solver.c src/linear/separable/separable_solver.h \
  src/linear/separable/transforms.c src/linear/separable/transforms.h \
  src/linear/shells.c src/linear/shells.h \
  src/linear/smoothing.c src/linear/smoothing.h \
  src/linear/spectrum.c src/linear/spectrum.h \
  src/linear/viscous_lines.c src/linear/viscous_lines.h
liboctaflow_a_SOURCES += \
  src/linear/algebraic_cycle.c src/linear/algebraic_cycle.h \
  src/linear/gauss_seidel.c src/linear/gauss_seidel.h
