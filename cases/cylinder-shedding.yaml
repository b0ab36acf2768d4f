# Vortex shedding behind a cylinder at Re 100, in 2D: Schaefer and Turek's benchmark 2D-2.
# The drag coefficient is 2 Fx/0.1; its reference peak is 3.227.
# The mesh comes from ../meshes/cylinder-shedding.geo and ../meshes/cylinder-section.geo.
constants: {H: 0.41, peak: 1.5}
mesh:
  file: ../meshes/cylinder-shedding.msh
  dimensions: 2
  degree: 4
  shapes:
    - {boundary: cylinder, cylinder: {centre: [0.2, 0.2], radius: 0.05}}
fluid: {viscosity: 0.001}
initial:
  # A puff across the wake starts the shedding sooner.
  velocity: ["4*peak*y*(H - y)/H^2", "exp(-((x - 0.35)^2 + (y - 0.2)^2)/0.005)"]
boundaries:
  inlet: {type: velocity, velocity: ["4*peak*y*(H - y)/H^2", 0]}
  outlet: {type: outflow}
  default: {type: wall}
time: {end: 5}
monitors:
  probes: {front: [0.15, 0.2], back: [0.25, 0.2]}
  forces: [cylinder]
output: {interval: 0.25}
