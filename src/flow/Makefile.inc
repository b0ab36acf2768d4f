liboctaflow_a_SOURCES += \
  src/flow/acceleration.c \
  src/flow/balance.c \
  src/flow/discretisation.c \
  src/flow/flow.c src/flow/flow.h \
  src/flow/flow_private.h \
  src/flow/force.c \
  src/flow/paper.c src/flow/paper.h \
  src/flow/potential.c src/flow/potential.h \
  src/flow/projection.c \
  src/flow/schemes.c \
  src/flow/slab.c \
  src/flow/state.c \
  src/flow/adapt/adapt.c \
  src/flow/adapt/indicator.c src/flow/adapt/indicator.h \
  src/flow/adapt/marking.c src/flow/adapt/marking.h \
  src/flow/boundary/boundary.c src/flow/boundary/boundary.h \
  src/flow/boundary/boundary_nodes.c \
  src/flow/boundary/faces.c src/flow/boundary/faces.h \
  src/flow/boundary/given_flux.c src/flow/boundary/given_flux.h \
  src/flow/boundary/loads.c \
  src/flow/boundary/node_list.h \
  src/flow/boundary/openings.c src/flow/boundary/openings.h \
  src/flow/boundary/outflow.c src/flow/boundary/outflow.h \
  src/flow/boundary/patches.c src/flow/boundary/patches.h \
  src/flow/boundary/slip.c src/flow/boundary/slip.h \
  src/flow/boundary/traction.c src/flow/boundary/traction.h \
  src/flow/control/driving.c src/flow/control/driving.h \
  src/flow/control/signals.c src/flow/control/signals.h \
  src/flow/control/step_control.c \
  src/flow/control/step_size.c \
  src/flow/measures/derived.c \
  src/flow/measures/errors.c \
  src/flow/measures/noise.c src/flow/measures/noise.h
