# The flow of cylinder-shedding.yaml, on a coarser mesh that adapts to the vortices.
# The drag coefficient is 2 Fx/0.1.
constants: {H: 0.41, peak: 1.5}
mesh:
  file: ../meshes/cylinder-shedding.msh
  dimensions: 2
  refine: 2
  shapes:
    - {boundary: cylinder, cylinder: {centre: [0.2, 0.2], radius: 0.05}}
  regions:
    # The cells on the cylinder stay at the finest level, since the force depends on their size.
    - {boundary: cylinder, refine: 1}
fluid: {viscosity: 0.001}
initial:
  velocity: ["4*peak*y*(H - y)/H^2", "exp(-((x - 0.35)^2 + (y - 0.2)^2)/0.005)"]
boundaries:
  inlet: {type: velocity, velocity: ["4*peak*y*(H - y)/H^2", 0]}
  outlet: {type: outflow}
  default: {type: wall}
time: {end: 5}
adapt: {every: 20, max_refine: 1, tolerance: 0.02}
monitors:
  forces: [cylinder]
output: {interval: 0.25}
