# The Taylor-Green vortex at Re 1600: one octant of the periodic box, between slip walls.
# The vortex breaks down into turbulence. Its rate of dissipation, the decay of kinetic_energy in
# history.csv, peaks near time 9.
constants: {Re: 1600}
mesh:
  box: {min: [0, 0, 0], max: [pi, pi, pi], cells: [16, 16, 16]}
  degree: 4
fluid: {viscosity: 1/Re}
initial:
  velocity:
    - sin(x) * cos(y) * cos(z)
    - -cos(x) * sin(y) * cos(z)
    - 0
  pressure: (cos(2*x) + cos(2*y)) * (cos(2*z) + 2) / 16
boundaries:
  default: {type: slip}
time: {end: 20, step: longest}
output: {interval: 2}
