SOLVER_SOURCES += \
  src/fem/assembly.c src/fem/assembly.h \
  src/fem/basis.c src/fem/basis.h \
  src/fem/eddy/eddy.c src/fem/eddy/eddy.h \
  src/fem/eddy/eddy_cells.c src/fem/eddy/eddy_cells.h \
  src/fem/eddy/eddy_elements.c src/fem/eddy/eddy_elements.h \
  src/fem/eddy/eddy_points.h \
  src/fem/geometry.c src/fem/geometry.h \
  src/fem/ghost_transfer.c src/fem/ghost_transfer.h \
  src/fem/graded/graded_kernels.c src/fem/graded/graded_kernels.h \
  src/fem/graded/graded_momentum.c src/fem/graded/graded_momentum.h \
  src/fem/graded/spacing.c src/fem/graded/spacing.h \
  src/fem/graded/graded_line.h \
  src/fem/immersed/cell_forms.c src/fem/immersed/cell_forms.h \
  src/fem/immersed/cut_cells.c src/fem/immersed/cut_cells.h \
  src/fem/immersed/distance.c src/fem/immersed/distance.h \
  src/fem/immersed/wall_piece.c src/fem/immersed/wall_piece.h \
  src/fem/kernels/box_kernels.c src/fem/kernels/box_kernels.h \
  src/fem/kernels/box_momentum.c src/fem/kernels/box_momentum.h src/fem/kernels/box_rows.h \
  src/fem/kernels/cell.c src/fem/kernels/cell.h \
  src/fem/kernels/curved_kernels.c src/fem/kernels/curved_kernels.h \
  src/fem/kernels/line_operators.h \
  src/fem/kernels/scheduling.h \
  src/fem/kernels/stencil.c src/fem/kernels/stencil.h \
  src/fem/kernels/survey.c src/fem/kernels/survey.h \
  src/fem/kernels/terms.h \
  src/fem/lanes.h \
  src/fem/layout/batch.c src/fem/layout/batch.h \
  src/fem/layout/halo.c src/fem/layout/halo.h \
  src/fem/layout/hanging.c src/fem/layout/hanging.h \
  src/fem/layout/level.c src/fem/layout/level.h \
  src/fem/layout/seam.c src/fem/layout/seam.h \
  src/fem/layout/surface.c src/fem/layout/surface.h \
  src/fem/layout/surface_access.c \
  src/fem/layout/sweep.c src/fem/layout/sweep.h \
  src/fem/leaf_weights.c src/fem/leaf_weights.h \
  src/fem/level_transfer.c src/fem/level_transfer.h \
  src/fem/locate.c src/fem/locate.h \
  src/fem/migration.c src/fem/migration.h \
  src/fem/operators.c src/fem/operators.h \
  src/fem/parts.c src/fem/parts.h \
  src/fem/quadrature.c src/fem/quadrature.h \
  src/fem/resample.c src/fem/resample.h \
  src/fem/space.c src/fem/space.h \
  src/fem/space_create.c src/fem/space_create.h \
  src/fem/spectral/box_layer.c src/fem/spectral/box_layer.h \
  src/fem/spectral/degree_transfer.c src/fem/spectral/degree_transfer.h \
  src/fem/spectral/element.h \
  src/fem/spectral/line.c src/fem/spectral/line.h \
  src/fem/spectral/spectral_box.c src/fem/spectral/spectral_box.h \
  src/fem/spectral/spectral_box_momentum.c src/fem/spectral/spectral_box_momentum.h \
  src/fem/spectral/spectral_box_transport.c src/fem/spectral/spectral_box_transport.h \
  src/fem/spectral/spectral_curved.c src/fem/spectral/spectral_curved.h \
  src/fem/spectral/stored_metric.c src/fem/spectral/stored_metric.h
liboctaflow_a_SOURCES += \
  src/fem/kernels/prism.c src/fem/kernels/prism.h \
  src/fem/kernels/prism_kernels.c src/fem/kernels/prism_kernels.h
