# Flow in a pipe of diameter 1 at Re 100. It starts as a plug and settles to Poiseuille's parabola.
# The mesh comes from ../meshes/pipe.geo.
constants: {Re: 100, length: 4}
mesh:
  file: ../meshes/pipe.msh
  degree: 4
  shapes:
    - {boundary: wall, cylinder: {centre: [0, 0, 0], axis: [1, 0, 0], radius: 0.5}}
fluid: {viscosity: 1/Re}
initial: {velocity: [1, 0, 0]}
boundaries:
  inlet: {type: velocity, velocity: ["2*(1 - 4*(y^2 + z^2))", 0, 0]}
  outlet: {type: outflow}
  wall: {type: wall}
time: {end: 20, steady: 1e-4}
exact:
  velocity: ["2*(1 - 4*(y^2 + z^2))", 0, 0]
  pressure: 32/Re*(length - x)
monitors:
  probes: {inlet: [0, 0, 0], outlet: [length, 0, 0]}
  lines:
    diameter: {from: [3, -0.5, 0], to: [3, 0.5, 0]}
  forces: [wall]
