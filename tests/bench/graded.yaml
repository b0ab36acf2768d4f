# A channel whose cells at the walls are 1000 times as long as thick, with eddies in it.
constants: {n: 48, steps: 100}
mesh:
  box:
    min: [0, -1, 0]
    max: [12, 1, 12]
    cells: [n, n, n]
    periodic: [x, z]
    grading: {y: {ratio: 1000, towards: both}}
fluid: {viscosity: 0.001, force: [0.002, 0, 0]}
initial:
  velocity: ["(1 - y^2)*(1 + 0.3*sin(pi*x/6)*cos(pi*z/3))", 0,
             "-0.15*(1 - y^2)*cos(pi*x/6)*sin(pi*z/3)"]
boundaries: {default: {type: wall}}
time: {scheme: imex, step: 4/n, end: steps*4/n}
output: {format: none}
