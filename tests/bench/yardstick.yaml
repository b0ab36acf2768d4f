# The speed yardstick: the cavity at Re 1000 from rest, with no field output.
constants: {n: 64, steps: 200}
mesh:
  box: {cells: [n, n, n]}
fluid: {viscosity: 0.001}
boundaries:
  ymax: {type: velocity, velocity: [1, 0, 0]}
  default: {type: wall}
time: {step: 0.32/n, end: steps*0.32/n}
output: {format: none}
