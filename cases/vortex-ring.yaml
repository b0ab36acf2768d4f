# A vortex ring that travels along a periodic channel, on a mesh that follows it.
# It starts as a puff along x. The projection of the initial velocity keeps only its vorticity,
# which is a ring on the puff's rim.
constants: {radius: 0.15, core: 0.04}
mesh:
  box: {min: [-0.5, -0.5, -0.5], max: [1.5, 0.5, 0.5], cells: [64, 32, 32], periodic: [x]}
fluid: {viscosity: 2e-4}
initial:
  velocity:
    - 0.15 / core * exp(-x^2 / core^2) * erfc((hypot(y, z) - radius) / core) / 2
    - 0
    - 0
boundaries:
  default: {type: slip}
time: {end: 2}
adapt: {every: 20, max_refine: 2, max_cells: 8e5}
output: {interval: 0.25}
