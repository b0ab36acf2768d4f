# Circular Couette flow in 2D: the inner cylinder turns, with a torque of -16 pi nu/3 per unit depth.
# The mesh comes from ../meshes/annulus.geo.
constants: {nu: 0.1}
mesh:
  file: ../meshes/annulus.msh
  dimensions: 2
  degree: 4
  shapes:
    - {boundary: inner, cylinder: {centre: [0, 0], radius: 1}}
    - {boundary: outer, cylinder: {centre: [0, 0], radius: 2}}
fluid: {viscosity: nu}
boundaries:
  inner: {type: velocity, velocity: [-y, x]}
  outer: {type: wall}
time: {end: 20, steady: 1e-6}
exact:
  velocity: ["-y*(4/(x^2 + y^2) - 1)/3", "x*(4/(x^2 + y^2) - 1)/3"]
  pressure: ((x^2 + y^2)/2 - 4*log(x^2 + y^2) - 8/(x^2 + y^2))/9
monitors:
  lines:
    gap: {from: [1, 0], to: [2, 0]}
  forces: [inner, outer]
