# The steady cubic cavity at Re 1000 of Albensoeder and Kuhlmann: the half on one side of its plane of
# symmetry, with finer cells at the walls. The lines lie in that plane.
mesh:
  box: {max: [1, 1, 0.5], cells: [16, 16, 8]}
  refine: 1
  block: 4
  regions:
    - {where: "min(x, 1 - x, y, 1 - y, z) < 0.1", refine: 1}
fluid: {viscosity: 0.001}
boundaries:
  ymax: {type: velocity, velocity: [1, 0, 0]}
  zmax: {type: slip}
  default: {type: wall}
time: {end: 40}
monitors:
  lines:
    vertical: {from: [0.5, 0, 0.5], to: [0.5, 1, 0.5], points: 65}
    horizontal: {from: [0, 0.5, 0.5], to: [1, 0.5, 0.5], points: 65}
