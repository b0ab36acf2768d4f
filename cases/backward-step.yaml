# Laminar flow over a backward-facing step in a duct, at Re 200 on twice the inlet's height.
# The flow reattaches where the velocity on the line `floor` turns positive.
# The mesh comes from ../meshes/backward-step.geo.
constants: {Re: 200}
mesh:
  file: ../meshes/backward-step.msh
  refine: 3
fluid: {viscosity: 2/Re}
boundaries:
  inlet: {type: velocity, velocity: ["6*y*(1 - y)", 0, 0]}
  outlet: {type: outflow}
  sides: {type: wall} # slip makes the flow two-dimensional
  walls: {type: wall}
time: {end: 100, steady: 1e-4}
monitors:
  lines:
    floor: {from: [0, -0.99, 0], to: [16, -0.99, 0], points: 321}
output: {interval: 20}
