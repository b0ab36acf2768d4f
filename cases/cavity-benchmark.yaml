# The steady cubic cavity at Re 1000 of Albensoeder and Kuhlmann: the half on one side of its plane of
# symmetry, with finer cells at the walls. The lines lie in that plane. Two layers along z are within
# 1% for a ratio of 1.8 to 2.1 there; take four for another flow.
mesh:
  degree: 4
  block: 2
  box:
    max: [1, 1, 0.5]
    cells: [8, 8, 2]
    grading:
      x: {ratio: 2.5, towards: both}
      y: {ratio: 2.5, towards: both}
      z: {ratio: 2, towards: min}
fluid: {viscosity: 0.001}
boundaries:
  ymax: {type: velocity, velocity: [1, 0, 0]}
  zmax: {type: slip}
  default: {type: wall}
time: {end: 40, step: longest}
monitors:
  lines:
    vertical: {from: [0.5, 0, 0.5], to: [0.5, 1, 0.5], points: 257}
    horizontal: {from: [0, 0.5, 0.5], to: [1, 0.5, 0.5], points: 257}
