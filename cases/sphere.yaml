# Steady flow past a sphere of diameter 1 at Re 100. The drag coefficient is 8 Fx/pi.
# The mesh comes from ../meshes/sphere.geo.
constants: {Re: 100}
mesh:
  file: ../meshes/sphere.msh
  degree: 4
  shapes:
    - {boundary: sphere, sphere: {centre: [0, 0, 0], radius: 0.5}}
fluid: {viscosity: 1/Re}
initial: {velocity: [1, 0, 0]}
boundaries:
  inlet: {type: velocity, velocity: [1, 0, 0]}
  outlet: {type: outflow}
  sides: {type: slip}
  sphere: {type: wall}
time: {end: 20, steady: 1e-3}
monitors:
  lines:
    wake: {from: [0.5, 0, 0], to: [5, 0, 0], points: 181}
  forces: [sphere]
output: {interval: 5}
