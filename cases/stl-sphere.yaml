# A sphere from an STL file at Re 100, with no mesh to make. The drag coefficient is 8 Fx/pi.
# The file comes from ../meshes/ball.py, and is in millimetres.
constants: {Re: 100}
mesh:
  box: {min: [-6, -6, -6], max: [10, 6, 6], cells: [16, 12, 12]}
  block: 4
  regions:
    - {where: "x > -1.5 && x < 5 && y^2 + z^2 < 2", refine: 2}
    - {where: "x > -1 && x < 2.5 && y^2 + z^2 < 0.8", refine: 4}
bodies:
  ball: {file: ../meshes/ball.stl, scale: 0.001, refine: 5}
fluid: {viscosity: 1/Re}
initial: {velocity: [1, 0, 0]}
boundaries:
  xmin: {type: velocity, velocity: [1, 0, 0]}
  xmax: {type: outflow}
  default: {type: slip}
time: {end: 20, steady: 3e-4}
monitors:
  forces: [ball]
output: {surfaces: [ball]}
