# Flow past a cylinder at Re 400, on a mesh from unstructured.geo.
constants: {step: 5e-4, steps: 100}
mesh: {file: unstructured.msh}
fluid: {viscosity: 0.001}
initial: {velocity: &inflow ["16*y*(1 - y)*z*(1 - z)", 0, 0]}
boundaries:
  inlet: {type: velocity, velocity: *inflow}
  outlet: {type: outflow}
  default: {type: wall}
time: {scheme: explicit-star, step: step, end: steps*step}
output: {format: none}
