# A layer of air that is heated from below. Above Ra 1708 it turns over, here in a pair of rolls.
# The units are the depth, the difference in temperature and the time of diffusion. So the Nusselt
# number is what enters through ymin, over the width. Clever and Busse give 2.116 at Ra 5000.
constants: {Ra: 5000, Pr: 0.71, width: 2*pi/3.117}
mesh:
  degree: 4
  box: {cells: [8, 4], max: [width, 1], periodic: [x]}
fluid: {viscosity: Pr}
scalars:
  T:
    diffusivity: 1
    initial: 1 - y + 1e-3*cos(2*pi*x/width)*sin(pi*y)
    buoyancy: [0, Ra*Pr]
    reference: 0.5
boundaries:
  ymin: {type: wall, scalars: {T: {value: 1}}}
  ymax: {type: wall, scalars: {T: {value: 0}}}
time: {end: 20, steady: 1e-4}
monitors:
  probes: {updraught: [0, 0.5]}
  lines:
    middle: {from: [0, 0.5], to: [width, 0.5]}
