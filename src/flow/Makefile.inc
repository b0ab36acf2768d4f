liboctaflow_a_SOURCES += \
  src/flow/acceleration.c \
  src/flow/adapt.c \
  src/flow/balance.c \
  src/flow/boundary.c src/flow/boundary.h \
  src/flow/boundary_nodes.c \
  src/flow/derived.c \
  src/flow/discretisation.c \
  src/flow/driving.c src/flow/driving.h \
  src/flow/errors.c \
  src/flow/faces.c src/flow/faces.h \
  src/flow/flow.c src/flow/flow.h \
  src/flow/flow_private.h \
  src/flow/force.c \
  src/flow/given_flux.c src/flow/given_flux.h \
  src/flow/indicator.c src/flow/indicator.h \
  src/flow/loads.c \
  src/flow/marking.c src/flow/marking.h \
  src/flow/noise.c src/flow/noise.h \
  src/flow/node_list.h \
  src/flow/openings.c src/flow/openings.h \
  src/flow/outflow.c src/flow/outflow.h \
  src/flow/paper.c src/flow/paper.h \
  src/flow/patches.c src/flow/patches.h \
  src/flow/potential.c src/flow/potential.h \
  src/flow/projection.c \
  src/flow/schemes.c \
  src/flow/signals.c src/flow/signals.h \
  src/flow/slab.c \
  src/flow/slip.c src/flow/slip.h \
  src/flow/state.c \
  src/flow/step_control.c \
  src/flow/step_size.c \
  src/flow/traction.c src/flow/traction.h
