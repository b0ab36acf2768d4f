# A square of air between a hot and a cold wall, at Ra 1e6. Le Quere gives its Nusselt number as 8.8252.
# The units are the side, the difference in temperature and the time of a free fall. So Nu is what
# enters through xmin, times sqrt(Ra*Pr).
constants: {Ra: 1e6, Pr: 0.71}
mesh:
  degree: 4
  box:
    cells: [8, 8]
    grading:
      x: {ratio: 4, towards: both}
      y: {ratio: 3, towards: both}
fluid: {viscosity: sqrt(Pr/Ra)}
scalars:
  T: {diffusivity: 1/sqrt(Ra*Pr), initial: 1 - x, buoyancy: [0, 1], reference: 0.5}
boundaries:
  xmin: {type: wall, scalars: {T: {value: 1}}}
  xmax: {type: wall, scalars: {T: {value: 0}}}
  default: {type: wall}
time: {end: 400, steady: 1e-5}
monitors:
  lines:
    vertical: {from: [0.5, 0], to: [0.5, 1], points: 257}
    horizontal: {from: [0, 0.5], to: [1, 0.5], points: 257}
