# A stream that starts past a cylinder, on the mesh of wall-layer.geo.
constants: {steps: 100}
mesh: {file: wall-layer.msh, refine: 3}
fluid: {viscosity: 0.001}
initial: {velocity: ["1 - (x^2 - y^2)/(x^2 + y^2)^2", "-2*x*y/(x^2 + y^2)^2", 0]}
boundaries:
  inner: {type: wall}
  outer: {type: velocity, velocity: ["1 - (x^2 - y^2)/(x^2 + y^2)^2", "-2*x*y/(x^2 + y^2)^2", 0]}
  ends: {type: slip}
time: {scheme: imex, step: 0.008, end: steps*0.008}
output: {format: none}
