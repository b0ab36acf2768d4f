# The lid-driven square at Re 1000. Botella and Peyret give the least u on the line `vertical` as -0.38857,
# and the extrema of v on `horizontal` as 0.37694 and -0.52708.
constants: {Re: 1000}
mesh:
  degree: 4
  box:
    cells: [12, 12]
    grading:
      x: {ratio: 2.3, towards: both}
      y: {ratio: 2.3, towards: both}
fluid: {viscosity: 1/Re}
boundaries:
  ymax: {type: velocity, velocity: [1, 0]}
  default: {type: wall}
time: {end: 100, steady: 3e-5}
monitors:
  lines:
    vertical: {from: [0.5, 0], to: [0.5, 1], points: 257}
    horizontal: {from: [0, 0.5], to: [1, 0.5], points: 257}
