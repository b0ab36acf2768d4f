SOLVER_SOURCES += \
  src/flow/clock.c src/flow/clock.h \
  src/flow/composition.c src/flow/composition.h \
  src/flow/field_table.c src/flow/field_table.h \
  src/flow/fields.h \
  src/flow/flow.c src/flow/flow.h \
  src/flow/method.c src/flow/method.h \
  src/flow/operators.c src/flow/operators.h \
  src/flow/reports.h \
  src/flow/scheme_change.c src/flow/scheme_change.h \
  src/flow/start.c src/flow/start.h \
  src/flow/state.c src/flow/state.h \
  src/flow/step.c src/flow/step.h \
  src/flow/symmetry.c src/flow/symmetry.h \
  src/flow/surface_mesh.h \
  src/flow/adapt/adapt.c src/flow/adapt/adapt.h \
  src/flow/adapt/indicator.c src/flow/adapt/indicator.h \
  src/flow/adapt/leaf_measure.h \
  src/flow/adapt/marking.c src/flow/adapt/marking.h \
  src/flow/adapt/spectral_indicator.c src/flow/adapt/spectral_indicator.h \
  src/flow/bodies/body_loads.c src/flow/bodies/body_loads.h \
  src/flow/bodies/body_surface.c src/flow/bodies/body_surface.h \
  src/flow/bodies/body_survey.c src/flow/bodies/body_survey.h \
  src/flow/bodies/chambers.c src/flow/bodies/chambers.h \
  src/flow/bodies/immersion.c src/flow/bodies/immersion.h \
  src/flow/bodies/shore.c src/flow/bodies/shore.h \
  src/flow/bodies/shore_rows.c src/flow/bodies/shore_rows.h \
  src/flow/bodies/sliding.c src/flow/bodies/sliding.h \
  src/flow/bodies/solid.c src/flow/bodies/solid.h \
  src/flow/bodies/wet_solver.c src/flow/bodies/wet_solver.h \
  src/flow/boundary/boundary.c src/flow/boundary/boundary.h \
  src/flow/boundary/boundary_nodes.c \
  src/flow/boundary/face.c src/flow/boundary/face.h \
  src/flow/boundary/faces.c src/flow/boundary/faces.h \
  src/flow/boundary/given_flux.c src/flow/boundary/given_flux.h \
  src/flow/boundary/loads.c src/flow/boundary/loads.h \
  src/flow/boundary/node_list.h \
  src/flow/boundary/openings.c src/flow/boundary/openings.h \
  src/flow/boundary/outflow.c src/flow/boundary/outflow.h \
  src/flow/boundary/patch_surface.c src/flow/boundary/patch_surface.h \
  src/flow/boundary/patches.c src/flow/boundary/patches.h \
  src/flow/boundary/rim.c src/flow/boundary/rim.h \
  src/flow/boundary/slip.c src/flow/boundary/slip.h \
  src/flow/boundary/traction.c src/flow/boundary/traction.h \
  src/flow/control/blow_up.c src/flow/control/blow_up.h \
  src/flow/control/boost.c src/flow/control/boost.h \
  src/flow/control/driving.c src/flow/control/driving.h \
  src/flow/control/limiting_cell.c src/flow/control/limiting_cell.h \
  src/flow/control/limits.c src/flow/control/limits.h \
  src/flow/control/scheme_choice.c src/flow/control/scheme_choice.h \
  src/flow/control/signals.c src/flow/control/signals.h \
  src/flow/control/transient.c src/flow/control/transient.h \
  src/flow/control/step_size.c src/flow/control/step_size.h \
  src/flow/equations/acceleration.c src/flow/equations/acceleration.h \
  src/flow/equations/balance.c src/flow/equations/balance.h \
  src/flow/equations/bulk.c src/flow/equations/bulk.h \
  src/flow/equations/damping.c src/flow/equations/damping.h \
  src/flow/equations/force.c src/flow/equations/force.h \
  src/flow/equations/potential.c src/flow/equations/potential.h \
  src/flow/equations/predictor.c src/flow/equations/predictor.h \
  src/flow/equations/projection.c src/flow/equations/projection.h \
  src/flow/equations/terms.c src/flow/equations/terms.h \
  src/flow/statistics/profile.c src/flow/statistics/profile.h \
  src/flow/statistics/scalar_means.c src/flow/statistics/scalar_means.h \
  src/flow/statistics/statistics.c src/flow/statistics/statistics.h \
  src/flow/measures/derived.c src/flow/measures/derived.h \
  src/flow/measures/errors.c src/flow/measures/errors.h \
  src/flow/measures/exact_solution.h \
  src/flow/measures/field_error.c src/flow/measures/field_error.h \
  src/flow/measures/integrals.c src/flow/measures/integrals.h \
  src/flow/measures/noise.c src/flow/measures/noise.h
SOLVER_SOURCES += \
  src/flow/scalars/advance.c src/flow/scalars/advance.h \
  src/flow/scalars/body_cells.c src/flow/scalars/body_cells.h \
  src/flow/scalars/body_conditions.c src/flow/scalars/body_conditions.h \
  src/flow/scalars/body_terms.c src/flow/scalars/body_terms.h \
  src/flow/scalars/cells.c src/flow/scalars/cells.h \
  src/flow/scalars/conditions.c src/flow/scalars/conditions.h \
  src/flow/scalars/dilution.c src/flow/scalars/dilution.h \
  src/flow/scalars/face_table.c src/flow/scalars/face_table.h \
  src/flow/scalars/frequency.c src/flow/scalars/frequency.h \
  src/flow/scalars/handover.c src/flow/scalars/handover.h \
  src/flow/scalars/limiter.c src/flow/scalars/limiter.h \
  src/flow/scalars/rates.c src/flow/scalars/rates.h \
  src/flow/scalars/scalar_terms.c src/flow/scalars/scalar_terms.h \
  src/flow/scalars/scalars.c src/flow/scalars/scalars.h \
  src/flow/scalars/through_flow.c src/flow/scalars/through_flow.h \
  src/flow/scalars/total.c src/flow/scalars/total.h \
  src/flow/scalars/wall_flux.c src/flow/scalars/wall_flux.h
liboctaflow_a_SOURCES += \
  src/flow/statistics/force_record.c src/flow/statistics/force_record.h \
  src/flow/statistics/frequency.c src/flow/statistics/frequency.h \
  src/flow/equations/slab.c src/flow/equations/slab.h
