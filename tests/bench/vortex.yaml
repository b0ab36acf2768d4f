# Taylor's decaying vortex, an exact solution, carried across a periodic box.
constants: {radius: 0.04, nu: 1e-5}
mesh:
  box: {max: [2, 2, 0.125], cells: [128, 128, 8], periodic: [x, y, z]}
fluid: {viscosity: nu}
initial: &vortex
  velocity:
    - 1 - (y - 0.5 - t/2) * radius^3 / (radius^2 + 4*nu*t)^2 * exp(-((x - 0.5 - t)^2 + (y - 0.5 - t/2)^2) / (radius^2 + 4*nu*t))
    - 0.5 + (x - 0.5 - t) * radius^3 / (radius^2 + 4*nu*t)^2 * exp(-((x - 0.5 - t)^2 + (y - 0.5 - t/2)^2) / (radius^2 + 4*nu*t))
    - 0
exact: *vortex
time: {end: 1}
adapt: {every: 20, max_refine: 2}
output: {format: none}
