# The case of the checkpoints in this folder, which every later release must be able to continue.
# From rest it tends to plane Couette flow; the mesh has hanging nodes.
mesh:
  box: {max: [2, 1, 1], cells: [4, 2, 2], periodic: [z]}
  block: 2
  regions: [{where: "x < 1", refine: 1}]
fluid: {viscosity: 0.1}
boundaries:
  default: {type: velocity, velocity: [y, 0, 0]}
time: {end: 0.1, step: 0.02}
pressure: {tolerance: 1e-11}
monitors:
  probes: {centre: [0.75, 0.5, 0.5]}
output: {format: none}
checkpoint: {keep: 1}
