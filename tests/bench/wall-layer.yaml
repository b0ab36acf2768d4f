# A stream that starts past a cylinder, on the mesh of wall-layer.geo.
mesh: {file: wall-layer.msh, refine: 3}
fluid: {viscosity: 0.001}
initial:
  velocity: &stream [0, "1 - (y^2 - z^2)/(y^2 + z^2)^2", "-2*y*z/(y^2 + z^2)^2"]
boundaries:
  inner: {type: wall}
  outer: {type: velocity, velocity: *stream}
  ends: {type: slip}
time: {scheme: imex, end: 0.3}
output: {format: none}
