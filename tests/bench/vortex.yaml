# Taylor's decaying vortex, an exact solution, carried once across a periodic box. Its distance from
# the centre along x is x - t less the nearest whole number.
constants: {a: 0.0016, nu: 1e-5, strength: 6.4e-5}
mesh:
  box: {min: [-0.5, -0.5, 0], max: [0.5, 0.5, 0.125], cells: [64, 64, 8], periodic: [x, y, z]}
fluid: {viscosity: nu}
initial: &vortex
  velocity:
    - 1 - y * strength / (a + 4*nu*t)^2 * exp(-((x - t - round(x - t))^2 + y^2) / (a + 4*nu*t))
    - (x - t - round(x - t)) * strength / (a + 4*nu*t)^2
      * exp(-((x - t - round(x - t))^2 + y^2) / (a + 4*nu*t))
    - 0
exact: *vortex
time: {end: 1}
adapt: {every: 20, max_refine: 2}
output: {format: none}
