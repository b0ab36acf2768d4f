# Two streams shear past each other, roll up and pair. A dye marks the upper one. It stays between
# 0 and 1, and its mean stays as it began.
constants: {Re: 5000, thickness: 0.02}
mesh:
  degree: 4
  box: {cells: [64, 32], min: [0, -0.5], max: [2, 0.5], periodic: [x]}
fluid: {viscosity: 1/Re}
initial:
  velocity:
    - tanh(y/thickness)
    - 0.01*(sin(4*pi*x) + 0.5*cos(2*pi*x) + 0.2*sin(pi*x))*exp(-(y/0.1)^2)
scalars:
  dye: {diffusivity: 0, initial: (1 + sign(y))/2, bounded: true}
boundaries:
  default: {type: slip}
time: {end: 3}
monitors:
  lines:
    across: {from: [0.75, -0.5], to: [0.75, 0.5], points: 257}
output: {interval: 0.25}
