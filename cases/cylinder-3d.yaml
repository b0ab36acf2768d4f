# Steady flow past a cylinder in a square channel at Re 20: Schaefer and Turek's benchmark 3D-1Z.
# The drag coefficient is 2 Fx/(0.2^2 * 0.1 * 0.41); the reference value is 6.1853.
# The mesh comes from ../meshes/cylinder-3d.geo and ../meshes/cylinder-section.geo.
constants: {H: 0.41, peak: 0.45}
mesh:
  file: ../meshes/cylinder-3d.msh
  degree: 4
  shapes:
    - {boundary: cylinder, cylinder: {centre: [0.5, 0.2, 0], axis: [0, 0, 1], radius: 0.05}}
fluid: {viscosity: 0.001}
initial: {velocity: ["16*peak*y*z*(H - y)*(H - z)/H^4", 0, 0]}
boundaries:
  inlet: {type: velocity, velocity: ["16*peak*y*z*(H - y)*(H - z)/H^4", 0, 0]}
  outlet: {type: outflow}
  default: {type: wall}
time: {end: 20, steady: 4e-3}
monitors:
  probes: {front: [0.45, 0.2, 0.205], back: [0.55, 0.2, 0.205]}
  forces: [cylinder]
