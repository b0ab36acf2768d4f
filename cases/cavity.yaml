# The lid-driven cube at Re 1000, with finer cells under the lid.
constants: {Re: 1000}
mesh:
  box: {min: [0, 0, 0], max: [1, 1, 1], cells: [48, 48, 48]}
  regions:
    - {boundary: ymax, refine: 1}
fluid: {viscosity: 1/Re}
boundaries:
  ymax: {type: velocity, velocity: [1, 0, 0]}
  default: {type: wall}
time: {end: 40}
monitors:
  probes: {centre: [0.5, 0.5, 0.5]}
  lines:
    vertical: {from: [0.5, 0, 0.5], to: [0.5, 1, 0.5], points: 129}
    horizontal: {from: [0, 0.5, 0.5], to: [1, 0.5, 0.5], points: 129}
output: {interval: 4}
