# Turbulent flow between two walls at Re_tau 180. The half height and the bulk velocity are 1.
# The wall's shear stress, u_tau^2, is the mean driving force in summary.json.
# The damping of degree 4 serves it better than a turbulence model.
# Streaks and vortices on top of a laminar profile break down into turbulence by about time 40.
constants: {Re: 2792.5}
mesh:
  box:
    min: [0, -1, 0]
    max: [2*pi, 1, pi]
    cells: [10, 10, 10]
    periodic: [x, z]
    grading: {y: {ratio: 6, towards: both}}
  degree: 4
fluid: {viscosity: 1/Re, bulk_velocity: [1, 0, 0]}
initial:
  velocity:
    - 1.25*(1 - y^4) + (1 - y^2)*(0.3*y^2*cos(6*z + sin(x)) + 0.1*noise(1))
    - (1 - y^2)^2*(0.1*cos(4*z)*sin(2*x) + 0.1*noise(2))
    - (1 - y^2)*(0.2*sin(3*x + y) + 0.1*noise(3))
boundaries:
  default: {type: wall}
time: {end: 400}
statistics: {start: 100, average: [x, z]}
output: {interval: 100, surfaces: [ymin, ymax]}
